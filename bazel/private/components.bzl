"""Finds the wheels and the interpreter of a binary, which zip apps and images ship apart from its own code."""

load(":common.bzl", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "runfiles_path")
load(":requests.bzl", "OPTIONAL_REQUEST_ATTRS", "new_request", "run_request")
load(":runtime_files.bzl", "has_standard_library")
load(":wheels.bzl", "OwnWheelInfo", "WHEEL_EDGES", "targets_in", "wheels_aspect")

ComponentsInfo = provider(
    doc = "Each shared component is a struct of a `name`, a depset of `files`, and Files that hold them `deflated` for a zip and as a `fragment` of a layer.",
    fields = {
        "python": "A list with the component of an in-build interpreter, or an empty one.",
        "wheels": "A depset of components. A wheel's files and its bytecode are two components of one name.",
    },
)

_LOCAL_TESTS = str(Label("//bazel:local_tests"))

# What is shipped has to be whole. Only a `testonly` target can ship a test, and the others stay in
# their configuration, so that their binaries are not built twice. Unless it is written out,
# `testonly` is an opaque object here.
without_local_tests = transition(
    implementation = lambda settings, attr: {_LOCAL_TESTS: settings[_LOCAL_TESTS] and attr.testonly != True},
    inputs = [_LOCAL_TESTS],
    outputs = [_LOCAL_TESTS],
)

def _components_impl(target, ctx):
    if OwnWheelInfo not in target:
        return []
    own = target[OwnWheelInfo]
    beneath = [each[ComponentsInfo].wheels for each in targets_in(ctx, WHEEL_EDGES) if ComponentsInfo in each]

    # Only a binary of pylaunch's rules has the packs, so they must not be inputs of the rest.
    kinds = {"bytecode": own.packs, "files": own.files}
    components = [_declare_component(ctx, own.homes[0], files, kind) for kind, files in kinds.items() if files]
    return [ComponentsInfo(python = ctx.attr._python_component[ComponentsInfo].python, wheels = depset(components, transitive = beneath))]

components_aspect = aspect(
    doc = "Declares each wheel's action once, for all the apps that have the wheel.",
    implementation = _components_impl,
    attr_aspects = WHEEL_EDGES,
    attrs = OPTIONAL_REQUEST_ATTRS | {"_python_component": attr.label(default = Label("//bazel/private:python_component"))},
    requires = [wheels_aspect],
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def _python_component_impl(ctx):
    runtime = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "py3_runtime", None)
    if not runtime or not has_standard_library(runtime):
        return [ComponentsInfo(python = [], wheels = depset())]
    files = depset([runtime.interpreter], transitive = [runtime.files]).to_list()
    shipped = [file for file in files if not file.basename.endswith(("pylaunch-node", "pylaunch-planner"))]
    return [ComponentsInfo(python = [_declare_component(ctx, "python", shipped, "files")], wheels = depset())]

python_component = rule(
    doc = "An aspect does not reach the toolchain, so this target stands for it.",
    implementation = _python_component_impl,
    attrs = OPTIONAL_REQUEST_ATTRS,
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def components_of(ctx, binary):
    """Picks the components that are in a binary's runfiles, and leaves each file in the `files` of only one.

    Args:
        ctx: Of a rule.
        binary: A Target that components_aspect has visited.

    Returns:
        A struct with the lists `python` and `wheels`.
    """
    if ComponentsInfo not in binary:
        return struct(python = [], wheels = [])
    runfiles = binary[DefaultInfo].default_runfiles
    by_runfiles_path, seen = {}, {}
    for file in runfiles.files.to_list():
        # Where two files claim one path, only the runfiles tree shows which has won.
        path = runfiles_path(ctx, file)
        by_runfiles_path[path] = file.path if by_runfiles_path.get(path, file.path) == file.path else None
    by_runfiles_path.update({ctx.workspace_name + "/" + symlink.path: None for symlink in runfiles.symlinks.to_list()})
    by_runfiles_path.update({symlink.path: None for symlink in runfiles.root_symlinks.to_list()})

    def take(components):
        taken = []
        for component in components:
            files = {runfiles_path(ctx, file): file for file in component.files.to_list()}
            fresh = {path: file for path, file in files.items() if path not in seen}
            if fresh and all([by_runfiles_path.get(path) == file.path for path, file in files.items()]):
                seen.update(fresh)
                fragment = component.fragment if len(fresh) == len(files) else None
                taken.append(struct(name = component.name, files = depset(fresh.values()), deflated = component.deflated, fragment = fragment))
        return taken

    return struct(python = take(binary[ComponentsInfo].python), wheels = take(binary[ComponentsInfo].wheels.to_list()))

def empty_files_of(binary):
    """The `__init__.py` files that Bazel adds to the runfiles of a Target, as a list of short paths."""
    return binary[DefaultInfo].default_runfiles.empty_filenames.to_list()

def _declare_component(ctx, name, files, kind):
    files = depset(files)
    deflated = ctx.actions.declare_file("{}.{}.pylaunch-deflated".format(ctx.label.name, kind))
    run_request(
        ctx,
        new_request(ctx, "deflate", [deflated], components = [files]),
        inputs = files,
        outputs = [deflated],
        mnemonic = "PylaunchDeflate",
        progress_message = "Deflating the " + kind + " of %{label}",
    )
    fragment = declare_fragment(ctx, "{}.{}".format(ctx.label.name, kind), files)
    return struct(name = name, files = files, deflated = deflated, fragment = fragment)

def declare_fragment(ctx, stem, files, root = ""):
    """Compresses the entries of a tar, from which a layer is later joined.

    Args:
        ctx: As for run_request.
        stem: The start of the output's name.
        files: A depset of Files.
        root: The program's directory in the image, unless it is the default one.

    Returns:
        A File.
    """
    fragment = ctx.actions.declare_file(stem + ".pylaunch-gzip")
    run_request(
        ctx,
        new_request(ctx, "fragment", [fragment], {"root": root}, [files]),
        inputs = files,
        outputs = [fragment],
        mnemonic = "PylaunchGzip",
        progress_message = "Compressing %{output}",
    )
    return fragment
