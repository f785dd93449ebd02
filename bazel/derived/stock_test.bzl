"""rules_python's py_test, as it is."""

load("@rules_python//python:defs.bzl", "py_test")

declare_py_test = py_test

CAN_LEAVE_OUT_PYTHON = False
