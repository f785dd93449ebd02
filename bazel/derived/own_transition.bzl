"""The transition of a py_binary, as rules_python's rule builder has it."""

load("@rules_python//python/api:executables.bzl", "executables")

like_binary = executables.py_binary_rule_builder().cfg.build()
