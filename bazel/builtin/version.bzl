"""Tells Bazel 7, which has Python rules of its own, from later versions."""

# `config.none` came with Bazel 8. `native.py_binary` would not tell, since a stub of it outlives the rule.
IS_BAZEL_7 = not hasattr(config, "none")
