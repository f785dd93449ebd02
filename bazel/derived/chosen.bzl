"""What suits every rules_python. Under Bzlmod, a copy by choose.bzl is loaded instead."""

load(":stock_test.bzl", _CAN_LEAVE_OUT_PYTHON = "CAN_LEAVE_OUT_PYTHON", _declare_py_test = "declare_py_test")
load(":version_transition.bzl", _like_binary = "like_binary")

CAN_LEAVE_OUT_PYTHON = _CAN_LEAVE_OUT_PYTHON
declare_py_test = _declare_py_test
like_binary = _like_binary

# Whether the root module may have told rules_python to add no `__init__.py` files.
ROOT_CONFIGURES_INITS = False

# For `pylaunch explain`.
CHOSEN_API = "public rules"
