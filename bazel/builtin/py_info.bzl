"""Hands out Bazel 7's own PyInfo. Bazel 9 cannot load this, and gets a placeholder from choose.bzl."""

# buildifier: disable=native-py
builtin_py_info = rule(implementation = lambda _ctx: [platform_common.ToolchainInfo(provider = PyInfo)])
