"""A Python toolchain that is the user's own with the launcher for a stub."""

load(":bytecode.bzl", "BYTECODE_ATTRS", "compile_pack")
load(":common.bzl", "PYTHON_TOOLCHAIN", "node_of", "runfiles_path")
load(":runtime.bzl", "UNWRAPPED_ATTRS", "copy_runtime", "fields_of", "unwrapped_toolchain")

def _wrap_impl(ctx):
    toolchain = unwrapped_toolchain(ctx)
    runtime = toolchain.py3_runtime
    node = node_of(ctx.attr.node)
    substitutions = {"#!/bin/bash -p\n": "#!{}\n".format(ctx.attr.shell)} if ctx.attr.shell else {}
    changes = {}
    packs = compile_pack(ctx, runtime) if _has_standard_library(runtime) else []
    if packs:
        substitutions["%pylaunch_bytecode%"] = runfiles_path(ctx, packs[0])
        changes["files"] = depset(packs, transitive = [runtime.files])
    if type(node) == "File":
        # Under a name of our own, so that a zip app can leave it out.
        link = ctx.actions.declare_file(ctx.label.name + ".pylaunch-node")
        ctx.actions.symlink(output = link, target_file = node, is_executable = True)
        substitutions["%pylaunch_node%"] = runfiles_path(ctx, link)
        changes["files"] = depset([link] + packs, transitive = [runtime.files or depset()])
        if runtime.interpreter_path:
            # Only an in-build runtime may have files. The launcher itself skips the script.
            script = _forwarding_script(ctx, runtime.interpreter_path)
            changes = {"files": depset([link, script]), "interpreter": script, "interpreter_path": None}
            substitutions["%python_binary%"] = runtime.interpreter_path
            substitutions["%python_binary_actual%"] = runtime.interpreter_path
    elif node:
        substitutions["%pylaunch_node%"] = node

    template = ctx.file._launcher
    if substitutions:
        template = ctx.actions.declare_file(ctx.label.name + ".launcher")
        ctx.actions.expand_template(template = ctx.file._launcher, output = template, substitutions = substitutions)
    changes["bootstrap_template"] = template
    wrapped = copy_runtime(runtime, changes)
    return [platform_common.ToolchainInfo(**(fields_of(toolchain) | {
        "py3_runtime": wrapped,
        "pylaunch": True,
        "pylaunch_bytecode": substitutions.get("%pylaunch_bytecode%", ""),
        "pylaunch_exec_node": node_of(ctx.attr.exec_node),
        "pylaunch_landmarks": _landmarks(ctx, wrapped),
        "pylaunch_runtime": runtime,
    }))]

def _landmarks(ctx, runtime):
    """One File of each repository that the runtime adds to the runfiles, and so to sys.path."""
    files = [runtime.interpreter] + (runtime.files or depset()).to_list() if runtime.interpreter else []
    if ctx.configuration.coverage_enabled and runtime.coverage_tool:
        files += runtime.coverage_files.to_list()
    return depset({runfiles_path(ctx, file).partition("/")[0]: file for file in reversed(files)}.values())

def _has_standard_library(runtime):
    files = runtime.files.to_list() if runtime.interpreter and runtime.files else []
    return [file for file in files if file.basename == "os.py" or file.is_directory]

def _forwarding_script(ctx, python):
    script = ctx.actions.declare_file("{}.bin/{}".format(ctx.label.name, python.rpartition("/")[2]))
    quoted = python.replace("'", "'\\''")
    ctx.actions.write(script, "#!/bin/sh\nexec '{}' \"$@\"\n".format(quoted), is_executable = True)
    return script

_wrap = rule(
    implementation = _wrap_impl,
    attrs = UNWRAPPED_ATTRS | BYTECODE_ATTRS | {
        "exec_node": attr.label(allow_files = True, cfg = "exec"),
        "node": attr.label(allow_files = True),
        "shell": attr.string(),
        "_launcher": attr.label(default = Label("//:launcher"), allow_single_file = True),
    },
)

def pylaunch_toolchain(name, node = None, exec_node = None, shell = None, **kwargs):
    """Declares a toolchain that wraps whichever Python toolchain would be chosen without it.

    It does not match Windows, nor a platform that has no Python 3 runtime.

    Args:
        name: The target to give to register_toolchains, ahead of other Python toolchains.
        node: Node to put into every binary's runfiles: a file or a rules_nodejs toolchain.
        exec_node: Node for the actions of pylaunch's rules, if not `node`.
        shell: What follows `#!` in the launcher, for systems with no /bin/bash.
        **kwargs: For the toolchain rule, such as target_compatible_with.
    """
    _wrap(
        name = name + "_runtime",
        node = node,
        exec_node = exec_node or node,
        shell = shell,
        tags = ["manual"],
    )
    native.toolchain(
        name = name,
        toolchain = name + "_runtime",
        toolchain_type = PYTHON_TOOLCHAIN,
        target_settings = [Label("//bazel:is_usable")] + kwargs.pop("target_settings", []),
        **kwargs
    )
