"""Gives a test a few runfiles for each fetched wheel, under --@pylaunch//bazel:local_tests.

The test's helper target takes the place of its `deps`. The launcher symlinks the files that this
leaves out into the runfiles, from where Bazel fetched them.
"""

load(":common.bzl", "FlagInfo", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node")
load(":python_info.bzl", "repository_directory")
load(":runtime_files.bzl", "os_module_of")
load(":selects.bzl", "DEFAULT_CONDITION", "split_selects")
load(":wheel_index.bzl", "LocalTestInfo", "READER_ATTRS", "read_wheel")

LocalModeInfo = provider(
    doc = "Whether the tests of a configuration are local.",
    fields = {
        "is_on": "A bool.",
        "python": "The interpreter, as `read_wheel` gives it, or None if nothing of it can be left out.",
    },
)

LOCAL_ATTRS = {"_local_mode": attr.label(default = Label(":local_mode"))}

_IS_LOCAL = Label(":is_local")

def _local_mode_impl(ctx):
    toolchain = ctx.toolchains[PYTHON_TOOLCHAIN]
    can_plan = hasattr(toolchain, "pylaunch") and action_node(ctx) != None

    # A tool may run anywhere, and the zip of --build_python_zip has to hold all that a test needs.
    is_tool = "-exec" in ctx.bin_dir.path
    is_zipped = any([file.extension == "zip" for file in ctx.files._stock])
    is_on = ctx.attr._flag[FlagInfo].value and can_plan and not is_tool and not is_zipped
    return [
        config_common.FeatureFlagInfo(value = str(is_on)),
        LocalModeInfo(is_on = is_on, python = _read_python(ctx, toolchain.py3_runtime) if is_on else None),
    ]

def _read_python(ctx, runtime):
    """Python finds its standard library from its real path, if both were fetched together."""
    os_module = os_module_of(runtime)
    if not os_module or not os_module.is_source or not runtime.interpreter.is_source:
        return None
    home = repository_directory(os_module)
    if not home or repository_directory(runtime.interpreter) != home:
        return None
    files = [file for file in runtime.files.to_list() if file != runtime.interpreter]
    python = read_wheel(ctx, str(ctx.label), files, ["/" + home], home, kept = [runtime.interpreter])
    return python if python.file_list else None

local_mode = rule(
    implementation = _local_mode_impl,
    attrs = READER_ATTRS | {
        "_flag": attr.label(default = Label("//bazel:local_tests")),
        "_stock": attr.label(default = Label(":stock")),
    },
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def local_test_of(ctx, wheels):
    """Decides what the test of a helper leaves out.

    Args:
        ctx: Of the helper, with LOCAL_ATTRS.
        wheels: A depset of the wheels that are not among its other runfiles.

    Returns:
        None unless the test is local. Otherwise a struct of its `file_lists`, the `runfiles` that it
        needs in place of the wheels and the interpreter, and a LocalTestInfo, `info`.
    """
    mode = ctx.attr._local_mode[LocalModeInfo]
    if not (ctx.attr.is_test and mode.is_on):
        return None
    leaves_out_python = ctx.attr.may_leave_out_python and mode.python != None
    parts = wheels.to_list() + ([mode.python] if leaves_out_python else [])
    runfiles = [part.kept for part in parts]
    runtime = ctx.toolchains[PYTHON_TOOLCHAIN].py3_runtime
    if leaves_out_python and ctx.configuration.coverage_enabled and runtime.coverage_tool:
        runfiles.append(depset([runtime.coverage_tool], transitive = [runtime.coverage_files]))
    return struct(
        file_lists = [part.file_list for part in parts if part.file_list],
        runfiles = depset(transitive = runfiles),
        info = LocalTestInfo(
            leaves_out_python = leaves_out_python,
            left_out = depset(transitive = [part.fetched for part in parts]),
        ),
    )

def deps_of_test(deps, helper, expanded):
    """Puts the helper in the place of a test's `deps` if it is local, and otherwise changes nothing.

    Args:
        deps: A list of labels, which may have selects.
        helper: The label of the helper.
        expanded: The text in which `$(rootpath LABEL)` needs its label to stay among them.

    Returns:
        A value for the attribute. A select cannot hold another, so what only a branch names stays.
    """
    result = select({_IS_LOCAL: [helper], DEFAULT_CONDITION: []})
    for part in split_selects(deps):
        if type(part) == "list":
            named = [label for label in part if "$(" in expanded and _name_of(label) in expanded]
            result += select({_IS_LOCAL: named, DEFAULT_CONDITION: part})
        else:
            result += part
    return result

def _name_of(label):
    return str(label).replace(":", "/").rpartition("/")[2].lstrip("@")
