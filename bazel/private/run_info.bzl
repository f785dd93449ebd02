"""Writes down the `args` and the `env` with which `bazel run` starts a binary."""

load(":wheels.bzl", "targets_in")

# In `args`, `location` is a path from the working directory.
_PLURALS = {
    "execpath": "execpaths",
    "location": "rootpaths",
    "locations": "rootpaths",
    "rlocationpath": "rlocationpaths",
    "rootpath": "rootpaths",
}

def _run_info_impl(target, ctx):
    args = [word for text in getattr(ctx.rule.attr, "args", []) for word in ctx.tokenize(_expand(ctx, text))]
    env = target[RunEnvironmentInfo].environment if RunEnvironmentInfo in target else {}
    file = ctx.actions.declare_file(ctx.label.name + ".pylaunch-run")
    ctx.actions.write(file, json.encode({"args": args, "env": env}))
    return [OutputGroupInfo(pylaunch_run_info = depset([file]))]

def _expand(ctx, text):
    """No provider has the expanded `args`, so this does what Bazel does."""
    variables = {}
    for toolchain in targets_in(ctx, ["toolchains"]):
        if platform_common.TemplateVariableInfo in toolchain:
            variables.update(toolchain[platform_common.TemplateVariableInfo].variables)
    between_dollars = []
    for piece in text.split("$$"):
        calls = piece.split("$(")
        located = calls[0] + "".join([_expand_call(ctx, call) for call in calls[1:]])
        between_dollars.append(ctx.expand_make_variables("args", located, variables))
    return "$".join(between_dollars)

def _expand_call(ctx, call):
    """Expands the location at the start of what follows a `$(`, and leaves a variable as it is."""
    inner, _, rest = call.partition(")")
    function, _, label = inner.partition(" ")
    if not label:
        return "$(" + call
    targets = {each.label: each for each in targets_in(ctx, ["data", "deps", "srcs"])}.values()
    paths = ctx.expand_location("$({} {})".format(_PLURALS.get(function, function), label), targets)

    # Of a program's files, Bazel means the executable. Starlark's expansion would refuse the label.
    programs = [each[DefaultInfo].files_to_run.executable for each in targets if each[DefaultInfo].files_to_run]
    ends = tuple(["/" + file.short_path.removeprefix("../") for file in programs if file and not file.is_source])
    executables = [path for path in paths.split(" ") if ("/" + path).endswith(ends)]
    chosen = executables[0] if executables and not function.endswith("s") else paths
    return chosen.replace("$", "$$") + rest

run_info_aspect = aspect(implementation = _run_info_impl)
