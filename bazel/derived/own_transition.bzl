"""The transition of a py_binary, as rules_python's rule builder has it."""

# buildifier: disable=bzl-visibility
load("@rules_python//python/private:py_binary_rule.bzl", "create_py_binary_rule_builder")

like_binary = create_py_binary_rule_builder().cfg.build()
