"""The transition of a py_binary, for the releases in which only `python_version` has one."""

_VERSION = str(Label("@rules_python//python/config_settings:python_version"))

def _like_binary_impl(settings, attr):
    return settings if attr.python_version in ("", "PY2", "PY3") else {_VERSION: attr.python_version}

like_binary = transition(implementation = _like_binary_impl, inputs = [_VERSION], outputs = [_VERSION])
