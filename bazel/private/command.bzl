"""The pylaunch command as a target, for those who have only the module."""

load("//bazel/node:rules.bzl", "ONE_EXEC_PLATFORM_ATTRS")
load(":common.bzl", "NODE_TOOLCHAINS", "action_node", "runfiles_path")

def _command_impl(ctx):
    node = action_node(ctx)
    nodes = [node] if type(node) == "File" else []
    script = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.expand_template(
        template = ctx.file._template,
        output = script,
        substitutions = {
            "%cli%": runfiles_path(ctx, ctx.file._cli),
            "%module%": str(Label("//:pylaunch")).partition("//")[0],
            "%node%": (runfiles_path(ctx, node) if nodes else node or "").replace("'", "'\\''"),
        },
        is_executable = True,
    )
    return [DefaultInfo(executable = script, runfiles = ctx.runfiles([ctx.file._cli, ctx.file._launcher] + nodes))]

pylaunch_command = rule(
    implementation = _command_impl,
    executable = True,
    attrs = ONE_EXEC_PLATFORM_ATTRS | {
        "_cli": attr.label(default = Label("//:cli"), allow_single_file = True),
        "_launcher": attr.label(default = Label("//:launcher"), allow_single_file = True),
        "_template": attr.label(default = Label(":command.sh"), allow_single_file = True),
    },
    toolchains = NODE_TOOLCHAINS,
)
