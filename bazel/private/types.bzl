"""Finds the files that only type checkers read, for `pylaunch venv`. They are in no runfiles."""

load(":python_info.bzl", "PYTHON_INFO_ATTRS", "python_infos")
load(":requests.bzl", "add_files")
load(":wheel_index.bzl", "runfiles_of")
load(":wheels.bzl", "DEPS_EDGES", "targets_in")

TypesInfo = provider(
    doc = "What `pyi_srcs` and `pyi_deps` add to a target and its dependencies.",
    fields = {
        "files": "A depset of Files.",
        "imports": "A depset of import roots.",
    },
)

_EDGES = DEPS_EDGES + ["pyi_deps"]

def _types_impl(target, ctx):
    beneath = [each[TypesInfo] for each in targets_in(ctx, _EDGES) if TypesInfo in each]
    typed = targets_in(ctx, ["pyi_deps"])
    typed_infos = python_infos(ctx, typed)
    files = depset(transitive = (
        [each.files for each in beneath] +
        [each[DefaultInfo].files for each in targets_in(ctx, ["pyi_srcs"])] +
        # Rules for protobuf name their stubs only here.
        [getattr(info, "transitive_pyi_files", depset()) for info in python_infos(ctx, [target])] +
        [info.transitive_sources for info in typed_infos] +
        [runfiles_of(typed)]
    ))
    imports = depset(transitive = [each.imports for each in beneath + typed_infos])
    file_list = ctx.actions.declare_file(ctx.label.name + ".pylaunch-types")
    lines = ctx.actions.args().set_param_file_format("multiline").add_all(imports, format_each = "import=%s")
    add_files(ctx, lines, "file", files)
    ctx.actions.write(file_list, lines)
    return [
        TypesInfo(files = files, imports = imports),
        OutputGroupInfo(pylaunch_types = depset([file_list]), pylaunch_type_files = files),
    ]

types_aspect = aspect(implementation = _types_impl, attr_aspects = _EDGES, attrs = PYTHON_INFO_ATTRS)
