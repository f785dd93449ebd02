"""Asks dist/actions.cjs for facts or a plan, as a persistent worker where Bazel allows one."""

load(":common.bzl", "CLI_ATTRS", "run_cli")

REQUEST_ATTRS = CLI_ATTRS | {"_actions": attr.label(default = Label("//:actions"), allow_single_file = True)}

# Not multiplex: a worker that dies then takes only one action with it.
_WORKER = {"requires-worker-protocol": "json", "supports-workers": "1", "worker-key-mnemonic": "Pylaunch"}

def new_request(ctx, action, output):
    """Starts a request, each of whose lines is KIND=VALUE.

    Args:
        ctx: Of a rule or aspect.
        action: "facts" or "plan".
        output: The File that it writes.

    Returns:
        Args.
    """

    # Bazel would copy the lines of an @FILE into its message to the worker, and fail on any that is not UTF-8.
    request = ctx.actions.args().set_param_file_format("multiline").use_param_file("--flagfile=%s", use_always = True)
    return request.add("action=" + action).add(output, format = "output=%s")

def run_request(ctx, request, **kwargs):
    """Declares the action of a request.

    Args:
        ctx: Of a rule or aspect with REQUEST_ATTRS.
        request: From new_request.
        **kwargs: For ctx.actions.run.
    """
    script = ctx.file._actions
    run_cli(ctx, [request], script = script, tools = [script], execution_requirements = _WORKER, **kwargs)
