"""Visits the Python targets beneath a binary, so that each wheel is read once, and all code is compiled once."""

load(":bytecode.bzl", "BYTECODE_ATTRS", "compile_library", "compile_wheel")
load(":common.bzl", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node")
load(":lean.bzl", "lean_library")
load(":python_info.bzl", "import_roots", "python_infos", "repository_directory", "short_package")
load(":wheel_files.bzl", "root_directory", "split_files")
load(":wheel_index.bzl", "READER_ATTRS", "WheelsInfo", "files_of", "join_wheels", "libraries_of", "read_wheel", "runfiles_of")

# The last two are what rules that wrap a library usually call it.
DEPS_EDGES = ["deps", "actual", "exports"]

OwnWheelInfo = provider(
    doc = "What one target adds, for an aspect that requires this one.",
    fields = {
        "files": "The Files of its wheels.",
        "homes": "Their directories, as split_files gives them.",
        "packs": "The Files with their bytecode.",
    },
)

def _wheels_impl(target, ctx):
    infos = python_infos(ctx, [target]) if action_node(ctx) else []
    if not infos or not hasattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch"):
        return []
    info = infos[0]
    deps, data = targets_in(ctx, DEPS_EDGES), targets_in(ctx, ["data"])

    # pip.parse names a wheel's library in `srcs` as well as in `deps`, where it is read already.
    visited = {dep.label: None for dep in deps if WheelsInfo in dep}
    srcs = [each for each in targets_in(ctx, ["srcs"]) if each.label not in visited]
    own = files_of(srcs + data)
    if ctx.rule.kind in ("py_library", "py_binary", "py_test"):
        roots, foreign = import_roots(ctx, ctx.rule.attr.imports), []
    else:
        roots, files = _beyond_deps(ctx, target, info, deps)
        own = depset(own + [file for file in files if file.owner == ctx.label]).to_list()
        foreign = files
    directories = [root_directory(ctx, root) for root in roots]
    wheel, homes, others = split_files(own, directories)
    compiler = ctx.toolchains[PYTHON_TOOLCHAIN].pylaunch_compiler
    packs = compile_wheel(ctx, compiler, wheel, homes) if compiler else []
    if foreign:
        # Many targets may bring the same one, as proto rules do their runtime, so none compiles it.
        wheel, homes, others = split_files(depset(own + foreign).to_list(), directories)
    roots = roots if _has_venv_symlinks(ctx, info) else []
    is_library = ctx.rule.kind == "py_library"
    repository = repository_directory(struct(short_path = short_package(ctx.label))) if is_library else ""
    found = libraries_of(deps, data, others)
    read = read_wheel(ctx, str(ctx.label), wheel, homes, repository, libraries = found.libraries)
    own_packs = compile_library(ctx, compiler, _without_wheel(files_of(srcs), wheel)) if compiler and is_library else []
    return [
        join_wheels(deps, data, read, found, packs + own_packs, roots),
        OwnWheelInfo(files = wheel, homes = homes, packs = packs),
    ] + (lean_library(ctx, info, srcs, read, wheel) if is_library else [])

WHEEL_EDGES = DEPS_EDGES + ["data"]

wheels_aspect = aspect(
    implementation = _wheels_impl,
    attr_aspects = WHEEL_EDGES,
    attrs = READER_ATTRS | BYTECODE_ATTRS,
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def targets_in(ctx, names):
    """The Targets in these attributes of the rule that an aspect visits."""
    values = [getattr(ctx.rule.attr, name, None) for name in names]
    return [each for value in values for each in (value if type(value) == "list" else [value]) if type(each) == "Target"]

def _beyond_deps(ctx, target, info, deps):
    """The import roots and the files that a rule of any kind adds to those of its visited deps."""
    visited = [dep for dep in deps if WheelsInfo in dep]
    infos = python_infos(ctx, visited)
    roots = _without(info.imports, [each.imports for each in infos])
    outputs = target[DefaultInfo].files
    if visited and not roots:
        # Flattening the runfiles of every such target would take quadratic time.
        return [], [file for file in outputs.to_list() if file.owner == ctx.label]
    files = depset(transitive = [outputs, runfiles_of([target]), info.transitive_sources])
    return roots, _without(files, [runfiles_of(visited)] + [each.transitive_sources for each in infos])

def _without_wheel(files, wheel):
    return _without(depset(files), [depset(wheel)]) if wheel else files

def _without(items, depsets):
    known = {item: None for each in depsets for item in each.to_list()}
    return [item for item in items.to_list() if item not in known]

def _has_venv_symlinks(ctx, info):
    symlinks = getattr(info, "venv_symlinks", None) or getattr(info, "site_packages_symlinks", None)
    return symlinks and getattr(ctx.rule.attr, "experimental_venvs_site_packages", None)
