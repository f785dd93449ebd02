"""Runs dist/actions.cjs, which does all of the build's work that needs Node."""

load("//bazel/node:rules.bzl", "ONE_EXEC_PLATFORM_ATTRS")
load(":common.bzl", "action_node")
load(":wheel_files.bzl", "runfiles_and_exec_path")

REQUEST_ATTRS = ONE_EXEC_PLATFORM_ATTRS | {"_actions": attr.label(default = Label("//:actions"), allow_single_file = True)}

# For rules and aspects that act only under pylaunch's toolchain: without it, no Node is fetched.
# The Node suits the first exec platform that has Python, so give such targets no exec_compatible_with.
OPTIONAL_REQUEST_ATTRS = REQUEST_ATTRS | {"_node": attr.label(default = Label("//bazel/node:unless_off"))}

# The execution_requirements of an action that is short, and needs no environment. A multiplex worker
# would make all plans of a build on one core.
AS_WORKER = {"requires-worker-protocol": "json", "supports-workers": "1", "worker-key-mnemonic": "Pylaunch"}

_NODE_ON_PATH = """
command -v node >/dev/null && exec node "$@"
echo "pylaunch: error: cannot find Node on the action's PATH: $PATH" >&2
echo 'hint: install Node 20.15 or later, or set exec_node in pylaunch_toolchain' >&2
exit 1
"""

def new_request(ctx, action, outputs, options = {}, components = []):
    """Starts a request, each of whose lines is KIND=VALUE.

    Args:
        ctx: Of a rule or aspect.
        action: One of launcher/actions/perform.ts.
        outputs: The main Files that it writes.
        options: A dict, which it gets as JSON.
        components: Depsets of Files, each those of a wheel or of the interpreter.

    Returns:
        Args.
    """

    # Bazel would copy the lines of an @FILE into its message to the worker, and fail on any that is not UTF-8.
    request = ctx.actions.args().set_param_file_format("multiline").use_param_file("--flagfile=%s", use_always = True)
    request.add("action=" + action).add_all(outputs, format_each = "output=%s").add("options=" + json.encode(options))
    for number, files in enumerate(components):
        add_files(ctx, request.add("component=%d" % number), "component-%d" % number, files)
    return request

def add_files(ctx, request, kind, files):
    """Adds two lines for each File: its runfiles path, and its path in the action."""
    request.add_all(files, map_each = runfiles_and_exec_path(ctx), format_each = kind + "=%s", allow_closure = True, expand_directories = False)

def run_request(ctx, request, tools = [], worker_key = [], **kwargs):
    """Declares the action of a request. It runs on action_node(ctx), or if that is None, on the Node on PATH.

    Args:
        ctx: As for action_node, and with REQUEST_ATTRS.
        request: From new_request.
        tools: For ctx.actions.run.
        worker_key: Words that the action ignores. Only actions with the same ones share a worker.
        **kwargs: For ctx.actions.run. The environment is empty unless they say otherwise.
    """
    node = action_node(ctx)
    kwargs |= {"arguments": [ctx.file._actions.path] + worker_key + [request], "tools": tools + [ctx.file._actions]}
    if node:
        ctx.actions.run(executable = node, **kwargs)
    else:
        ctx.actions.run_shell(command = _NODE_ON_PATH, **(kwargs | {"use_default_shell_env": True}))
