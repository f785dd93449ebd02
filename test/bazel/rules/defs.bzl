"""What the tests of py_binary and py_test build with."""

load("@pylaunch//bazel:defs.bzl", "py_test")
load("@pylaunch//bazel/builtin:version.bzl", "IS_BAZEL_7")

# buildifier: disable=bzl-visibility
load("@pylaunch//bazel/private:python_info.bzl", "python_files")
load("@rules_python//python:defs.bzl", "PyInfo", "py_library")

def check(name, code, **kwargs):
    """A test that runs `code` with the names of check.py."""
    py_test(**({
        "env": {"CODE": code},
        "main": "//rules:check.py",
        "name": name,
        "srcs": ["//rules:check.py"],
    } | kwargs))

def wheel(name, root = "site-packages", rule = py_library, **kwargs):
    """A wheel that is unpacked in NAME, as pip.parse would declare it."""
    rule(
        name = name,
        srcs = native.glob([name + "/**/*.py"]),
        data = native.glob([name + "/**"], exclude = ["**/*.py"]) + kwargs.pop("data", []),
        imports = [name + "/" + root],
        **kwargs
    )

def builtin_library(**kwargs):
    """Bazel 7's own rule, whose PyInfo is not that of rules_python. Later versions have none."""
    (native.py_library if IS_BAZEL_7 else py_library)(**kwargs)  # buildifier: disable=native-py

def _directory_impl(ctx):
    directory = ctx.actions.declare_directory(ctx.attr.out)
    ctx.actions.run_shell(
        command = 'for file in "${@:3}"; do copy=$1/${file#*"$2"}; mkdir -p "${copy%/*}"; install "$file" "$copy"; done',
        arguments = [directory.path, ctx.attr.strip] + [file.path for file in ctx.files.files],
        inputs = ctx.files.files,
        outputs = [directory],
        use_default_shell_env = True,
    )
    imports = depset([ctx.workspace_name + "/" + directory.short_path + root for root in ctx.attr.roots])
    python = [PyInfo(transitive_sources = depset(), imports = imports)] if ctx.attr.roots else []
    return [DefaultInfo(files = depset([directory]), runfiles = ctx.runfiles([directory]))] + python

directory = rule(
    doc = "Copies files into a directory artifact. With `roots`, it is a Python library.",
    implementation = _directory_impl,
    attrs = {
        "files": attr.label_list(allow_files = True),
        "out": attr.string(),
        "roots": attr.string_list(),
        "strip": attr.string(),
    },
)

def _forward_impl(ctx):
    target = ctx.attr.actual or ctx.attr.hidden
    return [DefaultInfo(runfiles = target[DefaultInfo].default_runfiles), target[PyInfo]]

forward = rule(
    doc = "Stands for a library, by an attribute with a usual name or an unusual one.",
    implementation = _forward_impl,
    attrs = {"actual": attr.label(), "hidden": attr.label()},
)

def modules_with_omit_source(collects_pyc):
    """What a plan expects of a library's PyInfo, as rules_python 0.37 and later fill it in."""
    info = struct(
        transitive_sources = depset(["plain.py"]),
        transitive_pyc_files = depset(["always.pyc"]),
        transitive_implicit_pyc_files = depset(["either.pyc"]),
        transitive_implicit_pyc_source_files = depset(["either.py"]),
    )
    return sorted(depset(transitive = python_files([info], collects_pyc)).to_list())
