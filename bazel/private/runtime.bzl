"""Finds the runtime that a binary would get without pylaunch, and copies it with changes."""

load("@rules_python//python:py_runtime_info.bzl", "PyRuntimeInfo")
load(":common.bzl", "FlagInfo", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN")

_ENABLED = str(Label("//bazel:enabled"))

UnwrappedInfo = provider(
    doc = "The Python toolchain that is resolved when pylaunch's own does not match, or None.",
    fields = ["toolchain"],
)

# buildifier: disable=provider-params
BuiltinRuntimeInfo = provider(
    doc = "Stands in for Bazel 7's own PyRuntimeInfo, which later versions cannot even name.",
)

bool_flag = rule(
    implementation = lambda ctx: [FlagInfo(value = ctx.build_setting_value)],
    # Later versions of Bazel keep a flag from build tools unless this says "universal".
    attrs = {"scope": attr.string()},
    build_setting = config.bool(flag = True),
)

without_pylaunch = transition(
    implementation = lambda _settings, _attr: {_ENABLED: False},
    inputs = [],
    outputs = [_ENABLED],
)

unwrapped_runtime = rule(
    implementation = lambda ctx: [UnwrappedInfo(toolchain = ctx.toolchains[PYTHON_TOOLCHAIN])],
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

UNWRAPPED_ATTRS = {
    "_unwrapped": attr.label(default = Label("//bazel:unwrapped_runtime"), cfg = without_pylaunch),
}

def unwrapped_toolchain(ctx):
    """For a rule with UNWRAPPED_ATTRS: the ToolchainInfo that pylaunch hides, or None."""
    return ctx.attr._unwrapped[0][UnwrappedInfo].toolchain

def _runtime_probe_impl(ctx):
    runtime = getattr(unwrapped_toolchain(ctx), "py3_runtime", None)
    return [config_common.FeatureFlagInfo(value = "found" if runtime else "missing")]

runtime_probe = rule(
    doc = "Tells a config_setting whether there is a Python 3 runtime to wrap.",
    implementation = _runtime_probe_impl,
    attrs = UNWRAPPED_ATTRS,
)

def fields_of(value):
    """The fields of a struct or a provider, as a dict."""
    return {name: getattr(value, name) for name in dir(value) if name not in ("to_json", "to_proto")}

def copy_runtime(runtime, changes):
    """Copies a PyRuntimeInfo of any version, whatever fields it has.

    Args:
        runtime: Bazel's PyRuntimeInfo or rules_python's.
        changes: Fields to replace.

    Returns:
        A provider of the same shape.
    """
    fields = fields_of(runtime) | changes
    if not fields.get("coverage_tool"):
        fields["coverage_files"] = None
    if _is_from_rules_python(runtime) != _is_from_rules_python(PyRuntimeInfo(interpreter_path = "/", python_version = "PY3")):
        return BuiltinRuntimeInfo(**fields)
    if _is_from_rules_python(runtime):
        version = fields_of(runtime.interpreter_version_info) if runtime.interpreter_version_info else {}
        fields["interpreter_version_info"] = {name: part for name, part in version.items() if part != None}
    return PyRuntimeInfo(**fields)

def _is_from_rules_python(runtime):
    return hasattr(runtime, "interpreter_version_info")
