"""Chooses between the stock py_test and that of rule.bzl, since a `load` cannot have a condition.

MODULE.bazel calls the repository `pylaunch`. A WORKSPACE build has no such repository, and takes
that name for this module, whose py_test.bzl has the stock rule.
"""

# rules_python calls its rule builders volatile. With these texts, the derived rule is the stock one.
_EXPECTED = {
    "api/executables.bzl": "py_test_rule_builder = create_py_test_rule_builder,",
    "private/py_executable_info.bzl": '"app_runfiles":',
    "private/py_test_macro.bzl": "def py_test(**kwargs):\n    py_test_macro(py_test_rule, **kwargs)\n",
    "private/py_test_rule.bzl": "\npy_test = create_py_test_rule_builder().build()\n",
    "private/rule_builders.bzl": " set_implementation = ",
}

_DERIVED = '''"""rules_python's py_test, as pylaunch derives it."""

load("{}", "declare_py_test")

py_test = declare_py_test

CAN_LEAVE_OUT_PYTHON = True
'''

_BUILD = 'filegroup(name = "py_test", srcs = {}, visibility = ["//visibility:public"])\n'

def _choose_py_test_impl(ctx):
    python = ctx.path(ctx.attr._rules_python).dirname
    stock = ctx.read(ctx.attr._stock)
    can_derive = all([_has_text(ctx, ctx.path("{}/{}".format(python, path)), text) for path, text in _EXPECTED.items()])
    loaded = [str(ctx.attr._derived), "@rules_python//python/api:executables.bzl"] if can_derive else []
    ctx.file("bazel/derived/py_test.bzl", _DERIVED.format(ctx.attr._derived) if can_derive else stock)
    ctx.file("bazel/derived/BUILD.bazel", _BUILD.format(["py_test.bzl"] + loaded))

def _has_text(ctx, file, text):
    return file.exists and text in ctx.read(file)

choose_py_test = repository_rule(
    implementation = _choose_py_test_impl,
    attrs = {
        "_derived": attr.label(default = Label(":rule.bzl")),
        "_rules_python": attr.label(default = Label("@rules_python//python:defs.bzl")),
        "_stock": attr.label(default = Label(":py_test.bzl")),
    },
)
