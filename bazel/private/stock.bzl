"""Learns what the build's flags do to every binary, by looking at a stock one.

Whether a flag exists, and whether Bazel or rules_python defines it, depends on both their versions.
"""

load("@bazel_skylib//rules:common_settings.bzl", "BuildSettingInfo")
load(":wheels.bzl", "wheels_aspect")

StockInfo = provider(
    doc = "What every py_binary of this configuration has, whatever its attributes.",
    fields = {
        "adds_inits": "Whether Bazel is known to add `__init__.py` files unless a binary says otherwise.",
        "collects_pyc": "Whether rules_python's precompile flag puts `.pyc` files into the runfiles.",
        "deps": "A list with the Target of --debugger, from rules_python 1.9 on.",
        "import_all": "What the stub is told of --experimental_python_import_all_repositories.",
    },
)

_DEBUGGER = "_debugger_flag"

def _stock_impl(target, ctx):
    told = [(action.substitutions or {}).get("%import_all%") for action in target.actions]
    debugger = getattr(ctx.rule.attr, _DEBUGGER, None)
    runfiles = target[DefaultInfo].default_runfiles.files.to_list()
    return [StockInfo(
        adds_inits = not _wants_explicit_inits(ctx),
        collects_pyc = any([file.extension == "pyc" and file.owner == ctx.label for file in runfiles]),
        deps = [debugger] if debugger else [],
        import_all = str("False" not in told),
    )]

def _wants_explicit_inits(ctx):
    """Bazel has the flag up to version 8, and rules_python after that."""
    flag = getattr(ctx.rule.attr, "_default_to_explicit_init_py_flag", None)
    of_rules_python = flag[BuildSettingInfo].value if flag else True
    return getattr(getattr(ctx.fragments, "py", None), "default_to_explicit_init_py", of_rules_python)

_stock_aspect = aspect(implementation = _stock_impl, attr_aspects = [_DEBUGGER], fragments = ["py"], requires = [wheels_aspect])

STOCK_ATTRS = {"_stock": attr.label(default = Label(":stock"), aspects = [_stock_aspect])}
