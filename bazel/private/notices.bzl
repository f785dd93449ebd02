"""Says why binaries get no plan. They all depend on one such target, so it speaks once."""

load(":common.bzl", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node")
load(":requests.bzl", "OPTIONAL_REQUEST_ATTRS")

_OUTRANKED = """
pylaunch: warning: another Python toolchain comes before pylaunch's, so binaries keep the stock stub
hint: register @pylaunch//:toolchain first; where a Python toolchain is in --extra_toolchains, \
add --extra_toolchains=@pylaunch//:toolchain after it"""

_NO_NODE = """
pylaunch: warning: build actions have no Node, so binaries get no plan and wheels no bytecode
hint: set exec_node in pylaunch_toolchain, or see pylaunch's docs/reference/build.md"""

def _notices_impl(ctx):
    is_ours = hasattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch")
    if ctx.attr.is_expected and not is_ours:
        print(_OUTRANKED)  # buildifier: disable=print
    if is_ours and not action_node(ctx):
        print(_NO_NODE)  # buildifier: disable=print
    return []

notices = rule(
    implementation = _notices_impl,
    attrs = OPTIONAL_REQUEST_ATTRS | {"is_expected": attr.bool(doc = "Whether pylaunch's toolchain suits this build.")},
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)
