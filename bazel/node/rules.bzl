"""Hands the Node of the exec platform to actions, and tells whether any is wanted."""

# Optional, since a WORKSPACE build registers none.
NODE_TOOLCHAIN = config_common.toolchain_type(Label(":toolchain_type"), mandatory = False)

_PYTHON_TOOLCHAIN = config_common.toolchain_type(Label("@rules_python//python:toolchain_type"), mandatory = False)

# An action needs Node and Python on one platform, which --incompatible_auto_exec_groups would
# choose for each of them apart.
ONE_EXEC_PLATFORM_ATTRS = {"_use_auto_exec_groups": attr.bool(default = False)}

def toolchain_nodes(ctx):
    """A list with the File of NODE_TOOLCHAIN, or an empty one."""
    toolchain = ctx.toolchains[NODE_TOOLCHAIN.toolchain_type]
    return toolchain.nodes if toolchain else []

node_toolchain = rule(
    implementation = lambda ctx: [platform_common.ToolchainInfo(nodes = ctx.files.node)],
    attrs = {"node": attr.label(cfg = "exec")},
)

current_node = rule(
    implementation = lambda ctx: [DefaultInfo(files = depset(toolchain_nodes(ctx)))],
    attrs = ONE_EXEC_PLATFORM_ATTRS,
    # With Python's, it gets the exec platform of the rules that use it.
    toolchains = [NODE_TOOLCHAIN, _PYTHON_TOOLCHAIN],
)

def _node_demand_impl(ctx):
    toolchain = ctx.toolchains[_PYTHON_TOOLCHAIN.toolchain_type]
    if not hasattr(toolchain, "pylaunch_exec_node"):
        demand = "off"
    else:
        demand = "given" if toolchain.pylaunch_exec_node else "wanted"
    return [config_common.FeatureFlagInfo(value = demand)]

node_demand = rule(
    doc = "Lets a select ask whether the Python toolchain is pylaunch's, and whether it has a Node.",
    implementation = _node_demand_impl,
    toolchains = [_PYTHON_TOOLCHAIN],
)

bool_setting = rule(
    implementation = lambda _ctx: [],
    build_setting = config.bool(),
)
