"""Writes NAME.launch.json from attributes."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load(":cc.bzl", "shared_libraries")
load(":common.bzl", "PYTHON_TOOLCHAIN", "runfiles_path")
load(":helpers.bzl", "configured_rule")
load(":lock.bzl", "LOCK_ATTRS", "add_pins")

def _pylaunch_settings_impl(ctx):
    libraries = shared_libraries(ctx.attr.libraries)
    directories = ctx.attr.library_paths + [runfiles_path(ctx, file).rpartition("/")[0] for file in libraries]
    settings = {
        "bytecode": ctx.attr.bytecode,
        "copy": ctx.attr.copy,
        "env": ctx.attr.env,
        "interpreter": ctx.attr.interpreter,
        "interpreterArgs": ctx.attr.interpreter_args,
        "isolated": ctx.attr.isolated,
        "libraryPaths": {directory: None for directory in directories}.keys(),
        "mainModule": ctx.attr.main_module,
        "onConflict": ctx.attr.on_conflict,
        "pins": ctx.attr.pins,
        "repoAliases": ctx.attr.repo_aliases,
        "requiresPython": ctx.attr.requires_python,
    }
    output = ctx.actions.declare_file(ctx.attr.binary + ".launch.json")
    written = ctx.actions.declare_file(ctx.label.name + ".unlocked.json") if ctx.file.lock else output
    ctx.actions.write(written, json.encode_indent({key: value for key, value in settings.items() if value}) + "\n")
    if ctx.file.lock:
        add_pins(ctx, written, output)
    runfiles = ctx.runfiles([output] + libraries)
    return [DefaultInfo(
        files = depset([output]),
        runfiles = runfiles.merge_all([target[DefaultInfo].default_runfiles for target in ctx.attr.libraries]),
    )]

_DEFINITION = dict(
    doc = """Writes the [settings](settings.md#settings) of a binary that is loaded from rules_python.

Put this target into the `data` of that binary. An attribute that is empty leaves its setting at the default.
""",
    implementation = _pylaunch_settings_impl,
    attrs = LOCK_ATTRS | {
        "binary": attr.string(doc = "This is the name of the `py_binary` or `py_test`, which must be in the same package.", mandatory = True),
        "bytecode": attr.string(doc = "With `\"cache\"`, all `.pyc` files go into pylaunch's cache, and with `\"off\"` none is written.", values = ["", "default", "cache", "off"]),
        "copy": attr.string_list(doc = "The files of these distributions are copied into the venv, in place of symlinks."),
        "env": attr.string_dict(doc = "The program gets these environment variables, also when it runs outside Bazel."),
        "interpreter": attr.string(doc = "This interpreter replaces the toolchain's. It is an absolute path, a runfiles path or a name on `PATH`."),
        "interpreter_args": attr.string_list(doc = "The interpreter gets these arguments after the binary's own."),
        "isolated": attr.bool(doc = "If true, the program sees neither the system's nor the user's packages, and ignores `PYTHONPATH`."),
        "libraries": attr.label_list(doc = "The shared libraries of these `cc_import` and `cc_library` targets go into the runfiles, and their directories into `libraryPaths` in link order. Bazel 7's built-in rules leave a `cc_import` in `deps` out of the runfiles, so name it here.", providers = [CcInfo]),
        "library_paths": attr.string_list(doc = "These runfiles directories are searched for shared libraries. They come before the directories of `libraries`."),
        "main_module": attr.string(doc = "This module runs in place of the main file, as with `python -m`."),
        "on_conflict": attr.string(doc = "When wheels conflict, `\"warn\"` takes the first and says so, `\"ignore\"` takes it in silence, and `\"error\"` fails.", values = ["", "warn", "error", "ignore"]),
        "pins": attr.string_dict(doc = "This maps a distribution to the version that wins when the dependencies hold several. These versions win over those of `lock`."),
        "repo_aliases": attr.bool(doc = "If true, `import apparent_name.pkg` finds a repository by its apparent name."),
        "requires_python": attr.string(doc = "The binary refuses an interpreter outside this range, such as `\">=3.9,<3.14\"`."),
    },
    toolchains = [PYTHON_TOOLCHAIN],
)

pylaunch_settings = rule(**_DEFINITION)
configured_settings = configured_rule(**_DEFINITION)
