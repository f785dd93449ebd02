"""A Python toolchain that is the user's own with the launcher for a stub."""

load("@pylaunch//bazel/derived:chosen.bzl", "CHOSEN_API")
load(":common.bzl", "PYTHON_TOOLCHAIN", "node_of", "runfiles_path")
load(":compiler.bzl", "compiler_of")
load(":runtime.bzl", "UNWRAPPED_ATTRS", "copy_runtime", "fields_of", "unwrapped_toolchain")
load(":runtime_files.bzl", "version_of")
load(":stock_stub.bzl", "STOCK_STUB_ATTRS", "may_use_node", "with_stock_stub")

# launcher/read/platform.ts knows the same names.
_SYSTEMS = ["linux", "macos"]
_CPUS = ["aarch64", "arm", "ppc64le", "riscv64", "s390x", "x86_32", "x86_64"]

def _wrap_impl(ctx):
    toolchain = unwrapped_toolchain(ctx)
    runtime = toolchain.py3_runtime
    node = node_of(ctx.attr.node) if may_use_node(ctx) else None
    substitutions = {"#!/bin/bash -p\n": "#!{}\n".format(ctx.attr.shell)} if ctx.attr.shell else {}
    platform = ",".join([_constraint_of(ctx, _SYSTEMS, ctx.attr._systems), _constraint_of(ctx, _CPUS, ctx.attr._cpus), version_of(runtime)])
    substitutions["%pylaunch_platform%"] = platform
    substitutions["%pylaunch_rules_python_api%"] = CHOSEN_API
    changes = {}
    compiler = compiler_of(ctx.attr._compiler)
    packs = [compiler.stdlib_pack] if compiler and compiler.stdlib_pack else []
    if packs:
        substitutions["%pylaunch_bytecode%"] = runfiles_path(ctx, packs[0])

    # Only a runtime with files can give all binaries one planner, in place of a copy in each stub.
    planners = [ctx.file._planner] if runtime.interpreter else []
    if planners:
        substitutions["%pylaunch_planner%"] = runfiles_path(ctx, planners[0])
        changes["files"] = depset(packs + planners, transitive = [runtime.files or depset()])
    if type(node) == "File":
        # Under a name of our own, so that a zip app can leave it out.
        symlink = ctx.actions.declare_file(ctx.label.name + ".pylaunch-node")
        ctx.actions.symlink(output = symlink, target_file = node, is_executable = True)
        substitutions["%pylaunch_node%"] = runfiles_path(ctx, symlink)
        changes["files"] = depset([symlink] + packs + planners, transitive = [runtime.files or depset()])
        if runtime.interpreter_path:
            # Only an in-build runtime may have files. The launcher itself skips the script.
            script = _forwarding_script(ctx, runtime.interpreter_path)
            changes = {"files": depset([symlink, script]), "interpreter": script, "interpreter_path": None}
            substitutions["%python_binary%"] = runtime.interpreter_path
            substitutions["%python_binary_actual%"] = runtime.interpreter_path
    elif node:
        substitutions["%pylaunch_node%"] = node

    launcher = ctx.file._launcher_without_planner if planners else ctx.file._launcher
    stub = getattr(runtime, "bootstrap_template", None)
    changes["bootstrap_template"] = with_stock_stub(ctx, launcher, substitutions, None if stub == ctx.file._launcher else stub)
    wrapped = copy_runtime(runtime, changes)
    return [platform_common.ToolchainInfo(**(fields_of(toolchain) | {
        "py3_runtime": wrapped,
        "pylaunch": True,
        "pylaunch_bytecode": substitutions.get("%pylaunch_bytecode%", ""),
        "pylaunch_compiler": compiler,
        "pylaunch_landmarks": _landmarks(ctx, wrapped),
        "pylaunch_platform": platform,
        "pylaunch_runtime": runtime,
    }))]

def _constraint_of(ctx, names, targets):
    """The name of the one among these constraint values that the target platform has, or ""."""
    values = [target[platform_common.ConstraintValueInfo] for target in targets]
    return "".join([name for name, value in zip(names, values) if ctx.target_platform_has_constraint(value)])

def _landmarks(ctx, runtime):
    """One File of each repository that the runtime adds to the runfiles, and so to sys.path."""
    files = [runtime.interpreter] + (runtime.files or depset()).to_list() if runtime.interpreter else []
    if ctx.configuration.coverage_enabled and runtime.coverage_tool:
        files += runtime.coverage_files.to_list()
    return depset({runfiles_path(ctx, file).partition("/")[0]: file for file in reversed(files)}.values())

def _forwarding_script(ctx, python):
    script = ctx.actions.declare_file("{}.bin/{}".format(ctx.label.name, python.rpartition("/")[2]))
    quoted = python.replace("'", "'\\''")
    ctx.actions.write(script, "#!/bin/sh\nexec '{}' \"$@\"\n".format(quoted), is_executable = True)
    return script

_wrap = rule(
    implementation = _wrap_impl,
    attrs = UNWRAPPED_ATTRS | STOCK_STUB_ATTRS | {
        "node": attr.label(allow_files = True),
        "shell": attr.string(),
        "_compiler": attr.label(default = Label(":compiler")),
        "_cpus": attr.label_list(default = [Label("@platforms//cpu:" + name) for name in _CPUS]),
        "_systems": attr.label_list(default = [Label("@platforms//os:" + name) for name in _SYSTEMS]),
        "_launcher": attr.label(default = Label("//:launcher"), allow_single_file = True),
        "_launcher_without_planner": attr.label(default = Label("//:launcher_without_planner"), allow_single_file = True),
        "_planner": attr.label(default = Label("//:planner"), allow_single_file = True),
    },
)

def _with_exec_node_impl(ctx):
    fields = fields_of(ctx.attr.wrapped[platform_common.ToolchainInfo])
    return [platform_common.ToolchainInfo(**(fields | {"pylaunch_exec_node": node_of(ctx.attr.exec_node)}))]

# Bazel analyses a toolchain's own target once for each exec platform, with one output directory. Its
# actions would conflict, so they belong to `wrapped`.
_with_exec_node = rule(
    implementation = _with_exec_node_impl,
    attrs = {
        "exec_node": attr.label(allow_files = True, cfg = "exec"),
        "wrapped": attr.label(),
    },
)

def pylaunch_toolchain(name, node = None, exec_node = None, shell = None, **kwargs):
    """Declares a toolchain like `@pylaunch//:toolchain`, with your choice of Node or shell.

    Register it in place of that one, before any other Python toolchain. It takes the Python toolchain
    that Bazel would have chosen without it, and makes pylaunch its `bootstrap_template`. It does not
    match Windows, or a platform that has no Python 3 runtime.

    Args:
        name: The target to give to `register_toolchains`.
        node: This Node goes into the runfiles of every binary, for those that are loaded from
            rules_python. It is a file, an executable or a [rules_nodejs toolchain](build.md#rules_nodejs).
        exec_node: pylaunch's build actions run on this Node. The default is `node`, or else one that
            the build [finds by itself](build.md#node).
        shell: This follows `#!` in each binary. Set it for systems that have no `/bin/bash`.
        **kwargs: All other attributes, such as `target_compatible_with`, go to Bazel's `toolchain` rule.
    """
    _wrap(name = name + "_runtime", node = node, shell = shell, tags = ["manual"])
    _with_exec_node(
        name = name + "_with_exec_node",
        exec_node = exec_node or node,
        wrapped = name + "_runtime",
        tags = ["manual"],
    )
    native.toolchain(
        name = name,
        toolchain = name + "_with_exec_node",
        toolchain_type = PYTHON_TOOLCHAIN,
        target_settings = [Label("//bazel:is_usable")] + kwargs.pop("target_settings", []),
        **kwargs
    )
