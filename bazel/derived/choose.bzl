"""Chooses the files that suit this Bazel and this rules_python, since a `load` cannot have a condition.

MODULE.bazel calls the repository `pylaunch`. A WORKSPACE build has no such repository, and takes
that name for this module, which has the same files with the choices that suit every release.
"""

load("//bazel/builtin:version.bzl", "IS_BAZEL_7")

# rules_python calls its rule builders volatile. So a file that uses them takes the place of the
# usual one only if rules_python's own files have these texts. It loads them from where they are
# defined, since no public bzl_library has api/executables.bzl.
_CHOICES = [
    struct(usual = ":stock_test.bzl", better = ":lean_test.bzl", texts = {
        "api/executables.bzl": "py_test_rule_builder = create_py_test_rule_builder,",
        "private/py_executable_info.bzl": '"app_runfiles":',
        "private/py_test_macro.bzl": "def py_test(**kwargs):\n    py_test_macro(py_test_rule, **kwargs)\n",
        "private/py_test_rule.bzl": "\npy_test = create_py_test_rule_builder().build()\n",
        "private/rule_builders.bzl": " set_implementation = ",
    }),
    struct(usual = ":version_transition.bzl", better = ":own_transition.bzl", texts = {
        "api/executables.bzl": "py_binary_rule_builder = create_py_binary_rule_builder,",
        "private/py_binary_rule.bzl": "def create_py_binary_rule_builder(",
        "private/py_executable.bzl": "implementation = _transition_executable_impl,",
        "private/rule_builders.bzl": "def _RuleCfg_build(",
    }),
]

_BUILD = 'filegroup(name = "chosen", srcs = {}, visibility = ["//visibility:public"])\n'
_NO_BUILTIN = "builtin_py_info = rule(implementation = lambda _ctx: [])\n"

def _choose_impl(ctx):
    python = ctx.path(ctx.attr._rules_python).dirname
    builtin = ctx.read(ctx.attr._builtin)
    text = ctx.read(ctx.attr._chosen)
    loaded = ["chosen.bzl"]
    for choice in _CHOICES:
        is_better = all([_has_text(ctx, ctx.path("{}/{}".format(python, path)), part) for path, part in choice.texts.items()])
        file = str(Label(choice.better if is_better else choice.usual))
        text = text.replace(repr(choice.usual), repr(file))
        loaded.append(file)
    if _has_text(ctx, ctx.workspace_root.get_child("MODULE.bazel"), ".explicit_init_py("):
        text = text.replace("ROOT_CONFIGURES_INITS = False", "ROOT_CONFIGURES_INITS = True")
    ctx.file("bazel/derived/chosen.bzl", text)
    ctx.file("bazel/derived/BUILD.bazel", _BUILD.format(loaded))
    ctx.file("bazel/builtin/py_info.bzl", builtin if IS_BAZEL_7 else _NO_BUILTIN)
    ctx.file("bazel/builtin/BUILD.bazel")

def _has_text(ctx, file, text):
    return file.exists and text in ctx.read(file)

choose = repository_rule(
    implementation = _choose_impl,
    attrs = {
        "_builtin": attr.label(default = Label("//bazel/builtin:py_info.bzl")),
        "_chosen": attr.label(default = Label(":chosen.bzl")),
        "_rules_python": attr.label(default = Label("@rules_python//python:defs.bzl")),
    },
    # It depends on the version of Bazel, so vendor mode must not store it.
    configure = True,
)
