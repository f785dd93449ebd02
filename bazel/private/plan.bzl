"""Plans a binary from its attributes, since a runfile cannot depend on the binary itself."""

load("@pylaunch//bazel/derived:chosen.bzl", "ROOT_CONFIGURES_INITS")
load("@rules_python//python:defs.bzl", "PyInfo")
load(":common.bzl", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node", "runfiles_path")
load(":helpers.bzl", "configured_rule")
load(":lean.bzl", "join_lean", "runfiles_of_attrs")
load(":local_tests.bzl", "LOCAL_ATTRS", "local_test_of")
load(":python_info.bzl", "PYTHON_INFO_ATTRS", "import_roots", "main_of", "python_files", "python_infos", "short_package")
load(":requests.bzl", "AS_WORKER", "new_request", "run_request")
load(":stock.bzl", "STOCK_ATTRS", "StockInfo")
load(":wheel_files.bzl", "directory_of", "root_directory", "split_files")
load(":wheel_index.bzl", "READER_ATTRS", "files_of", "join_wheels", "libraries_of", "read_wheel")
load(":wheels.bzl", "wheels_aspect")

def _plan_impl(ctx):
    toolchain = ctx.toolchains[PYTHON_TOOLCHAIN]
    if not hasattr(toolchain, "pylaunch"):
        return []
    settings = [ctx.attr.settings] if ctx.attr.settings else []
    runfiles = ctx.runfiles().merge_all([target[DefaultInfo].default_runfiles for target in settings])
    main = None if ctx.attr.main_module else main_of(ctx)
    if not action_node(ctx) or not (main or ctx.attr.main_module):
        # With this PyInfo, a local test gets as far as rules_python's own error about its main file.
        return [DefaultInfo(runfiles = runfiles)] + ([PyInfo(transitive_sources = depset())] if local_test_of(ctx, depset()) else [])
    own = import_roots(ctx, [ctx.expand_make_variables("imports", path, {}) for path in ctx.attr.imports])
    deps = ctx.attr.deps + ctx.attr._stock[StockInfo].deps
    wheels = _read_binary(ctx, deps, ctx.attr.data + settings, own, main)
    plan = ctx.actions.declare_file(ctx.attr.binary + ".launch.plan")
    settings_path = plan.short_path.removesuffix("plan") + "json"
    inputs = {"settings": file for file in wheels.settings.to_list() if file.short_path == settings_path}
    mapping = inputs and ctx.attr.mapping and getattr(ctx.attr.mapping[DefaultInfo].files_to_run, "repo_mapping_manifest", None)
    if mapping:
        inputs["mapping"] = mapping

    lean = join_lean(ctx, deps, collects_pyc = _collects_pyc(ctx))
    imports = depset(transitive = [info.imports for info in python_infos(ctx, deps)] + [wheels.roots])
    runfiles = runfiles.merge(ctx.runfiles(transitive_files = depset(transitive = [wheels.runfiles, wheels.left_out])))
    named = _runfiles_of_binary(ctx, lean.modules).merge_all([lean.runfiles, runfiles])
    local = local_test_of(ctx, lean.wheels)

    # Every sandboxed run of a test is a cold launch.
    compiler = toolchain.pylaunch_compiler if ctx.attr.is_test else None
    writer_packs = [compiler.writer_pack] if compiler else []
    paths = {name: file.path for name, file in inputs.items()} | {"writerPack": runfiles_path(ctx, pack) for pack in writer_packs}

    # No set of files is flattened before the action runs, and only the wheel indexes are its inputs.
    request = new_request(ctx, "plan", [plan], _describe(ctx, toolchain, main) | paths)
    request.add_all(depset(own, transitive = [imports]), format_each = "import=%s")
    request.add_all(wheels.index, format_each = "index=%s")
    request.add_all(lean.wheels, map_each = _index_of, format_each = "whole=%s")
    request.add_all(local.file_lists if local else [], map_each = _short_path_of, format_each = "file-list=%s")
    request.add_all(toolchain.pylaunch_landmarks, map_each = _file_line, expand_directories = False)
    if _has_own_import_root(ctx, own + imports.to_list()):
        request.add_all(named.files, map_each = _file_line, expand_directories = False)
    else:
        request.add_all(named.files, map_each = _file_line_unless_own_module, expand_directories = False)
        request.add_all(wheels.module_directories, format_each = "file=%s").add_all([main] if main else [], map_each = _file_line)
    request.add_all(named.symlinks, map_each = _path_of, format_each = "file=%s")
    request.add_all(named.root_symlinks, map_each = _path_of, format_each = "file=../%s")
    run_request(
        ctx,
        request,
        inputs = depset(inputs.values(), transitive = [wheels.index]),
        outputs = [plan],
        execution_requirements = AS_WORKER,
        mnemonic = "PylaunchPlan",
        progress_message = "Planning %{output}",
    )
    runfiles = runfiles.merge(ctx.runfiles([plan] + writer_packs))
    if not local:
        return [DefaultInfo(files = depset([plan]), runfiles = runfiles)]

    # It tells the head and the command that the runfiles are not whole, even where Python cannot start.
    marker = ctx.actions.declare_file(ctx.attr.binary + ".launch.local")
    ctx.actions.write(marker, "")
    runfiles = runfiles.merge_all([lean.runfiles, ctx.runfiles([marker], depset(transitive = [local.runfiles, lean.modules]))])
    return [
        DefaultInfo(files = depset([plan]), runfiles = runfiles),
        PyInfo(transitive_sources = lean.modules, imports = imports),
        local.info,
    ]

def _read_binary(ctx, deps, data, roots, main):
    # The directory of the main file is never a wheel.
    program = directory_of(main.short_path) if main else ""
    directories = [directory for directory in [root_directory(ctx, root) for root in roots] if not program.startswith(directory)]
    wheel, _, others = split_files(files_of(ctx.attr.srcs + data), directories)
    found = libraries_of(deps, data, others)
    read = read_wheel(ctx, _binary_label(ctx), wheel, libraries = found.libraries)
    return join_wheels(deps, data, read, found)

def _binary_label(ctx):
    return "{}:{}".format(str(ctx.label).rpartition(":")[0], ctx.attr.binary)

def _describe(ctx, toolchain, main):
    coverage_tool = toolchain.py3_runtime.coverage_tool if ctx.configuration.coverage_enabled else None
    return {
        "conftest": _conftest_of(ctx) if ctx.attr.is_pytest else None,
        "fields": {
            "coverage_tool": runfiles_path(ctx, coverage_tool) if coverage_tool else "",
            "import_all": ctx.attr._stock[StockInfo].import_all,
            "interpreter_args": "\n".join(ctx.attr.interpreter_args),
            "main": runfiles_path(ctx, main) if main else "",
            "main_module": ctx.attr.main_module,
            "pylaunch_bytecode": toolchain.pylaunch_bytecode,
            "pylaunch_platform": toolchain.pylaunch_platform,
            "target": _binary_label(ctx),
            "workspace_name": ctx.workspace_name,
        },
        "isTestWithImplicitInits": ctx.attr.is_test and _adds_inits(ctx),
    }

def _conftest_of(ctx):
    path = "/".join([part for part in [ctx.label.workspace_root, ctx.label.package, "conftest.py"] if part])
    short_path = (short_package(ctx.label) + "/conftest.py").removeprefix("/")
    return {"path": path, "rlocation": runfiles_path(ctx, struct(short_path = short_path))}

def _adds_inits(ctx):
    if ctx.attr.adds_inits != "inherit":
        return ctx.attr.adds_inits == "yes"

    # Each module may have a default of its own, which only rules_python can read.
    follows_flag = not ctx.label.workspace_root and not ROOT_CONFIGURES_INITS
    return follows_flag and ctx.attr._stock[StockInfo].adds_inits

def _collects_pyc(ctx):
    if ctx.attr.pyc_collection == "inherit":
        return ctx.attr._stock[StockInfo].collects_pyc
    return ctx.attr.pyc_collection == "include_pyc"

def _runfiles_of_binary(ctx, modules):
    """All but the runfiles of its `deps`."""
    files = depset(transitive = [modules] + [target[DefaultInfo].files for target in ctx.attr.srcs])
    return ctx.runfiles(transitive_files = files).merge(runfiles_of_attrs(ctx, ctx.attr.srcs, ctx.attr.data))

def _index_of(wheel):
    return wheel.index.path

def _short_path_of(file):
    return file.short_path

def _file_line(file):
    return None if "/__pycache__/" in "/" + file.short_path else "file=" + file.short_path

def _file_line_unless_own_module(file):
    """With these names left out, a new module in an old directory runs no plan."""
    path = file.short_path
    is_own_module = file.is_source and file.extension == "py" and not path.startswith("../") and "site-packages/" not in path
    return None if is_own_module and file.basename not in ("__init__.py", "conftest.py") else _file_line(file)

def _has_own_import_root(ctx, roots):
    """Such a root may be a vendored wheel, or hide a wheel's module, so the planner needs its names."""
    return any([not root.endswith("/site-packages") for root in roots if root.partition("/")[0] == ctx.workspace_name])

def _path_of(symlink):
    return symlink.path

_FILE_ATTRS = {
    "data": attr.label_list(allow_files = True),
    "deps": attr.label_list(allow_files = True),
    "srcs": attr.label_list(allow_files = True),
}

_PLAN = dict(
    implementation = _plan_impl,
    attrs = READER_ATTRS | LOCAL_ATTRS | STOCK_ATTRS | _FILE_ATTRS | {
        "adds_inits": attr.string(default = "inherit", values = ["inherit", "no", "yes"]),
        "binary": attr.string(),
        "data": attr.label_list(allow_files = True, aspects = [wheels_aspect]),
        "deps": attr.label_list(allow_files = True, aspects = [wheels_aspect]),
        "imports": attr.string_list(),
        "interpreter_args": attr.string_list(),
        "is_pytest": attr.bool(),
        "is_test": attr.bool(),
        "main": attr.label(allow_files = True),
        "main_module": attr.string(),
        "mapping": attr.label(),
        "may_leave_out_python": attr.bool(),
        "pyc_collection": attr.string(default = "inherit"),
        "settings": attr.label(),
        "_notices": attr.label(default = Label(":notices")),
    },
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

pylaunch_plan = rule(**_PLAN)
configured_plan = configured_rule(**_PLAN)

def _mapping_impl(ctx):
    executable = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.write(executable, "", is_executable = True)
    modules = depset(transitive = python_files(python_infos(ctx, ctx.attr.deps), collects_pyc = False))
    runfiles = _runfiles_of_binary(ctx, modules).merge(runfiles_of_attrs(ctx, ctx.attr.deps, []))
    return [DefaultInfo(executable = executable, runfiles = runfiles)]

_MAPPING = dict(
    doc = "Has the binary's runfiles, since Bazel writes a repo mapping only for an executable.",
    implementation = _mapping_impl,
    attrs = PYTHON_INFO_ATTRS | _FILE_ATTRS,
    executable = True,
)

pylaunch_mapping = rule(**_MAPPING)
configured_mapping = configured_rule(**_MAPPING)
