"""Rules that report which Node their actions get."""

# buildifier: disable=bzl-visibility
load("@pylaunch//bazel/private:common.bzl", "PYTHON_TOOLCHAIN", "action_node")

# buildifier: disable=bzl-visibility
load("@pylaunch//bazel/private:requests.bzl", "OPTIONAL_REQUEST_ATTRS", "run_request")

def _report(ctx, name):
    output = ctx.actions.declare_file(name)
    if action_node(ctx):
        run_request(ctx, ctx.actions.args().add(output), outputs = [output])
    else:
        ctx.actions.write(output, "no Node")
    return depset([output])

_ATTRS = OPTIONAL_REQUEST_ATTRS | {"_actions": attr.label(default = Label(":report.cjs"), allow_single_file = True)}

_aspect = aspect(
    implementation = lambda _target, ctx: [OutputGroupInfo(report = _report(ctx, "by_aspect"))],
    attrs = _ATTRS,
    toolchains = [PYTHON_TOOLCHAIN],
)

report = rule(
    implementation = lambda ctx: [DefaultInfo(
        files = depset(transitive = [_report(ctx, "by_rule"), ctx.attr.dep[OutputGroupInfo].report]),
    )],
    attrs = _ATTRS | {"dep": attr.label(aspects = [_aspect])},
    toolchains = [PYTHON_TOOLCHAIN],
)

# The shape of rules_nodejs's current_node_runtime, without its deprecated fields.
node_runtime = rule(
    implementation = lambda ctx: [platform_common.ToolchainInfo(nodeinfo = struct(node = None, node_path = ctx.attr.path))],
    attrs = {"path": attr.string()},
)
