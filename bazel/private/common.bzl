"""What the rules share: runfiles paths, finding Node, and running the pylaunch command."""

PYTHON_TOOLCHAIN = Label("@rules_python//python:toolchain_type")

CLI_ATTRS = {
    "_cli": attr.label(default = Label("//:cli"), allow_single_file = True),
}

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
        return getattr(info, "node", None) or (files[0] if files else info.target_tool_path)
    files = target[DefaultInfo].files.to_list()
    node = files[0] if len(files) == 1 else target[DefaultInfo].files_to_run.executable
    if not node:
        fail("node must be one file, an executable or a rules_nodejs toolchain: {}".format(target.label))
    return node

def run_cli(ctx, arguments, tools = [], inputs = depset(), **kwargs):
    """Runs the pylaunch command with the toolchain's Node, or else the one on PATH.

    Args:
        ctx: Of a rule with CLI_ATTRS and the Python toolchain.
        arguments: Strings for the command.
        tools: As for ctx.actions.run_shell.
        inputs: A depset of Files.
        **kwargs: For ctx.actions.run_shell.
    """
    node = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch_exec_node", None) or "node"
    is_file = type(node) == "File"
    ctx.actions.run_shell(
        command = """
            command -v "$1" >/dev/null || {
              echo "pylaunch: error: cannot find Node ($1) on the action's PATH: $PATH" >&2
              echo 'hint: install Node 20 or later, or set node in pylaunch_toolchain' >&2
              exit 1
            }
            exec "$@"
        """,
        arguments = ["./" + node.path if is_file else node, ctx.file._cli.path] + arguments,
        inputs = depset([ctx.file._cli] + ([node] if is_file else []), transitive = [inputs]),
        tools = tools,
        use_default_shell_env = True,
        **kwargs
    )
