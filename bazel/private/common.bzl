"""What the rules share: runfiles paths, finding Node, and running the pylaunch command."""

load("//bazel/node:rules.bzl", "NODE_TOOLCHAIN", "ONE_EXEC_PLATFORM_ATTRS", "toolchain_nodes")

PYTHON_TOOLCHAIN = Label("@rules_python//python:toolchain_type")
OPTIONAL_PYTHON_TOOLCHAIN = config_common.toolchain_type(PYTHON_TOOLCHAIN, mandatory = False)

FlagInfo = provider(doc = "The value of a flag.", fields = ["value"])

CLI_SCRIPT_ATTRS = ONE_EXEC_PLATFORM_ATTRS | {"_cli": attr.label(default = Label("//:cli"), allow_single_file = True)}

# For rules and aspects that act only under pylaunch's toolchain: without it, no Node is fetched.
# The Node suits the first exec platform that has Python, so give such targets no exec_compatible_with.
CLI_ATTRS = CLI_SCRIPT_ATTRS | {"_node": attr.label(default = Label("//bazel/node:unless_off"))}

# For rules that always need Node. It suits the target's own exec platform.
CLI_TOOLCHAINS = [PYTHON_TOOLCHAIN, NODE_TOOLCHAIN]

_NODE_ON_PATH = """
command -v node >/dev/null && exec node "$@"
echo "pylaunch: error: cannot find Node on the action's PATH: $PATH" >&2
echo 'hint: install Node 20.15 or later, or set exec_node in pylaunch_toolchain' >&2
exit 1
"""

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
        ctx: Of a rule or aspect with the Python toolchain, and CLI_ATTRS, LOCK_ATTRS or CLI_TOOLCHAINS.

    Returns:
        A File or an absolute path. None where the platform has no Node, and with CLI_ATTRS also
        where the Python toolchain is not pylaunch's.
    """
    given = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch_exec_node", None)
    if NODE_TOOLCHAIN.toolchain_type in ctx.toolchains:
        found = toolchain_nodes(ctx)
    else:
        found = getattr(ctx.files, "_node", []) + getattr(ctx.files, "_lock_node", [])
    return given or (found[0] if found else None)

def run_cli(ctx, arguments, inputs = depset(), script = None, **kwargs):
    """Runs the pylaunch command with action_node(ctx), or if that is None, with the Node on PATH.

    Args:
        ctx: As for action_node.
        arguments: A list of strings and Args.
        inputs: A depset of Files.
        script: A File to run instead of the command.
        **kwargs: For ctx.actions.run. The environment is empty unless they say otherwise.
    """
    node = action_node(ctx)
    script = script or ctx.file._cli
    kwargs |= {"arguments": [script.path] + arguments, "inputs": depset([script], transitive = [inputs])}
    if node:
        ctx.actions.run(executable = node, **kwargs)
    else:
        ctx.actions.run_shell(command = _NODE_ON_PATH, **(kwargs | {"use_default_shell_env": True}))
