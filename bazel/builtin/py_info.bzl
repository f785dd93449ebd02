"""Hands out Bazel 7's own PyInfo. Only that version may load this file."""

# buildifier: disable=native-py
builtin_py_info = rule(implementation = lambda _ctx: [platform_common.ToolchainInfo(provider = PyInfo)])
