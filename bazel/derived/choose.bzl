"""Chooses the files that suit this Bazel and this rules_python, since a `load` cannot have a condition.

MODULE.bazel calls the repository `pylaunch`. A WORKSPACE build has no such repository, and takes
that name for this module, which has the same files with the choices that suit every release.
"""

load("//bazel/builtin:version.bzl", "IS_BAZEL_7")

# rules_python calls its rule builders volatile, so they are used only in the releases that are known
# to have them. They are loaded from where they are defined, which a public bzl_library covers.
_NEWEST_KNOWN = (2, 3)
_CHOICES = [
    struct(usual = ":stock_test.bzl", better = ":lean_test.bzl", since = (1, 9), name = "py_test builder"),
    struct(usual = ":version_transition.bzl", better = ":own_transition.bzl", since = (1, 3), name = "py_binary transition"),
]

_BUILD = 'filegroup(name = "chosen", srcs = {}, visibility = ["//visibility:public"])\n'
_NO_BUILTIN = "builtin_py_info = rule(implementation = lambda _ctx: [])\n"

def _choose_impl(ctx):
    python = ctx.path(ctx.attr._rules_python).dirname
    builtin = ctx.read(ctx.attr._builtin)
    text = ctx.read(ctx.attr._chosen)
    loaded = ["chosen.bzl"]
    version = _read_version(ctx, python)
    release = tuple([int(part) for part in version.split(".")[:2] if part.isdigit()])
    better = [choice for choice in _CHOICES if choice.since <= release and release <= _NEWEST_KNOWN]
    for choice in _CHOICES:
        file = str(Label(choice.better if choice in better else choice.usual))
        text = text.replace(repr(choice.usual), repr(file))
        loaded.append(file)
    apis = " and ".join(["public rules"] + [choice.name for choice in better])
    text = text.replace('"public rules"', repr("{} of {}".format(apis, version or "an unknown release")))
    if _has_text(ctx, ctx.workspace_root.get_child("MODULE.bazel"), ".explicit_init_py("):
        text = text.replace("ROOT_CONFIGURES_INITS = False", "ROOT_CONFIGURES_INITS = True")
    ctx.file("bazel/derived/chosen.bzl", text)
    ctx.file("bazel/derived/BUILD.bazel", _BUILD.format(loaded))
    ctx.file("bazel/builtin/py_info.bzl", builtin if IS_BAZEL_7 else _NO_BUILTIN)
    ctx.file("bazel/builtin/BUILD.bazel")

def _read_version(ctx, python):
    """A release has its version stamped into `features.version`, which a repository rule cannot load."""
    features = python.get_child("features.bzl")
    lines = ctx.read(features).splitlines() if features.exists else []
    values = [line.split('"')[1] for line in lines if line.startswith("_VERSION") and '"' in line]
    return values[0] if values and values[0][:1].isdigit() else ""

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
