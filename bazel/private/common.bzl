"""What the rules share: runfiles paths, and finding Node."""

load("//bazel/node:rules.bzl", "NODE_TOOLCHAIN", "toolchain_nodes")

PYTHON_TOOLCHAIN = Label("@rules_python//python:toolchain_type")
OPTIONAL_PYTHON_TOOLCHAIN = config_common.toolchain_type(PYTHON_TOOLCHAIN, mandatory = False)

FlagInfo = provider(doc = "The value of a flag.", fields = ["value"])

# For rules that always need Node. It suits the target's own exec platform.
NODE_TOOLCHAINS = [PYTHON_TOOLCHAIN, NODE_TOOLCHAIN]

def runfiles_path(ctx, file):
    """The path of a File from the runfiles root."""
    path = file.short_path
    return path[len("../"):] if path.startswith("../") else ctx.workspace_name + "/" + path

def node_of(target):
    """Finds Node in a target.

    Args:
        target: One file, an executable, a rules_nodejs toolchain, or None.

    Returns:
        A File, an absolute path, or None.
    """
    if target == None:
        return None
    if platform_common.ToolchainInfo in target:
        info = target[platform_common.ToolchainInfo].nodeinfo
        files = getattr(info, "tool_files", [])
        path = getattr(info, "node_path", None) or getattr(info, "target_tool_path", None)
        return getattr(info, "node", None) or (files[0] if files else path)
    files = target[DefaultInfo].files.to_list()
    node = files[0] if len(files) == 1 else target[DefaultInfo].files_to_run.executable
    if not node:
        fail("node must be one file, an executable or a rules_nodejs toolchain: {}".format(target.label))
    return node

def action_node(ctx):
    """The Node for an action: the toolchain's exec_node, or else the host's, or else the pinned one.

    Args:
        ctx: Of a rule or aspect with the Python toolchain, and OPTIONAL_REQUEST_ATTRS, LOCK_ATTRS or NODE_TOOLCHAINS.

    Returns:
        A File or an absolute path. None where the platform has no Node, and with OPTIONAL_REQUEST_ATTRS also
        where the Python toolchain is not pylaunch's.
    """
    given = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch_exec_node", None)
    if NODE_TOOLCHAIN.toolchain_type in ctx.toolchains:
        found = toolchain_nodes(ctx)
    else:
        found = getattr(ctx.files, "_node", []) + getattr(ctx.files, "_lock_node", [])
    return given or (found[0] if found else None)
