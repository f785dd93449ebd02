"""Plans a binary from its attributes, since a runfile cannot depend on the binary itself."""

load(":common.bzl", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node", "runfiles_path")
load(":facts.bzl", "READER_ATTRS", "files_of", "read_target")
load(":python_info.bzl", "PYTHON_INFO_ATTRS", "import_roots", "main_of", "python_files", "python_infos")
load(":requests.bzl", "new_request", "run_request")
load(":stock.bzl", "STOCK_ATTRS", "StockInfo")
load(":wheel_files.bzl", "folder_of", "root_folder", "split_files")
load(":wheels.bzl", "wheels_aspect")

def _plan_impl(ctx):
    toolchain = ctx.toolchains[PYTHON_TOOLCHAIN]
    if not hasattr(toolchain, "pylaunch"):
        return []
    settings = [ctx.attr.settings] if ctx.attr.settings else []
    runfiles = ctx.runfiles().merge_all([target[DefaultInfo].default_runfiles for target in settings])
    main = None if ctx.attr.main_module else main_of(ctx)
    if not action_node(ctx) or not (main or ctx.attr.main_module):
        return [DefaultInfo(runfiles = runfiles)]
    own = import_roots(ctx, [ctx.expand_make_variables("imports", path, {}) for path in ctx.attr.imports])
    implied = ctx.attr._stock[StockInfo].deps
    deps = ctx.attr.deps + implied
    wheels = _read_binary(ctx, deps, ctx.attr.data + settings, own, main)
    plan = ctx.actions.declare_file(ctx.attr.binary + ".launch.plan")
    settings_path = plan.short_path.removesuffix("plan") + "json"
    inputs = {"settings": file for file in wheels.settings.to_list() if file.short_path == settings_path}
    mapping = inputs and ctx.attr.mapping and getattr(ctx.attr.mapping[DefaultInfo].files_to_run, "repo_mapping_manifest", None)
    if mapping:
        inputs["mapping"] = mapping

    # Nothing here is flattened before the action runs, and only the facts are its inputs.
    request = new_request(ctx, "plan", plan)
    request.add("binary=" + json.encode(_describe(ctx, toolchain, main) | {name: file.path for name, file in inputs.items()}))
    infos = python_infos(ctx, deps)
    imports = [info.imports for info in infos]
    request.add_all(depset(own, transitive = imports + [wheels.roots]), format_each = "import=%s")
    request.add_all(wheels.facts, format_each = "facts=%s")
    modules = python_files(infos, _collects_pyc(ctx))
    named = _runfiles_of_binary(ctx, modules + [wheels.runfiles, runfiles.files], implied)
    request.add_all(toolchain.pylaunch_landmarks, map_each = _file_line, expand_directories = False)
    request.add_all(named.files, map_each = _file_line, expand_directories = False)
    request.add_all(named.symlinks, map_each = _path_of, format_each = "file=%s")
    request.add_all(named.root_symlinks, map_each = _path_of, format_each = "file=../%s")
    run_request(
        ctx,
        request,
        inputs = depset(inputs.values(), transitive = [wheels.facts]),
        outputs = [plan],
        mnemonic = "PylaunchPlan",
        progress_message = "Planning %{output}",
    )
    return [DefaultInfo(files = depset([plan]), runfiles = runfiles.merge(ctx.runfiles([plan], wheels.runfiles)))]

def _read_binary(ctx, deps, data, roots, main):
    # The folder of the main file is never a wheel.
    program = folder_of(main.short_path) if main else ""
    folders = [folder for folder in [root_folder(ctx, root) for root in roots] if not program.startswith(folder)]
    wheel, _, others = split_files(files_of(ctx.attr.srcs + data), folders)
    return read_target(ctx, _binary_label(ctx), deps, data, wheel, others)

def _binary_label(ctx):
    return "{}:{}".format(str(ctx.label).rpartition(":")[0], ctx.attr.binary)

def _describe(ctx, toolchain, main):
    coverage_tool = toolchain.py3_runtime.coverage_tool if ctx.configuration.coverage_enabled else None
    return {
        "fields": {
            "coverage_tool": runfiles_path(ctx, coverage_tool) if coverage_tool else "",
            "import_all": ctx.attr._stock[StockInfo].import_all,
            "interpreter_args": "\n".join(ctx.attr.interpreter_args),
            "main": runfiles_path(ctx, main) if main else "",
            "main_module": ctx.attr.main_module,
            "pylaunch_bytecode": toolchain.pylaunch_bytecode,
            "target": _binary_label(ctx),
            "workspace_name": ctx.workspace_name,
        },
        "isMac": ctx.target_platform_has_constraint(ctx.attr._macos[platform_common.ConstraintValueInfo]),
        "isTestWithAddedInits": ctx.attr.is_test and _adds_inits(ctx),
    }

def _adds_inits(ctx):
    return ctx.attr._stock[StockInfo].adds_inits if ctx.attr.adds_inits == "inherit" else ctx.attr.adds_inits == "yes"

def _collects_pyc(ctx):
    if ctx.attr.pyc_collection == "inherit":
        return ctx.attr._stock[StockInfo].collects_pyc
    return ctx.attr.pyc_collection == "include_pyc"

def _runfiles_of_binary(ctx, depsets, implied = []):
    files = [target[DefaultInfo].files for target in ctx.attr.srcs + ctx.attr.data]
    runfiles = ctx.runfiles(transitive_files = depset(transitive = depsets + files), collect_default = True)
    return runfiles.merge_all([dep[DefaultInfo].default_runfiles for dep in implied])

def _file_line(file):
    return None if "/__pycache__/" in file.short_path else "file=" + file.short_path

def _path_of(symlink):
    return symlink.path

_FILE_ATTRS = {
    "data": attr.label_list(allow_files = True),
    "deps": attr.label_list(allow_files = True),
    "srcs": attr.label_list(allow_files = True),
}

pylaunch_plan = rule(
    implementation = _plan_impl,
    attrs = READER_ATTRS | STOCK_ATTRS | _FILE_ATTRS | {
        "adds_inits": attr.string(default = "inherit", values = ["inherit", "no", "yes"]),
        "binary": attr.string(),
        "data": attr.label_list(allow_files = True, aspects = [wheels_aspect]),
        "deps": attr.label_list(allow_files = True, aspects = [wheels_aspect]),
        "imports": attr.string_list(),
        "interpreter_args": attr.string_list(),
        "is_test": attr.bool(),
        "main": attr.label(allow_files = True),
        "main_module": attr.string(),
        "mapping": attr.label(),
        "pyc_collection": attr.string(default = "inherit"),
        "settings": attr.label(),
        "_macos": attr.label(default = Label("@platforms//os:macos")),
        "_notices": attr.label(default = Label(":notices")),
    },
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def _mapping_impl(ctx):
    executable = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.write(executable, "", is_executable = True)
    modules = python_files(python_infos(ctx, ctx.attr.deps), collects_pyc = False)
    return [DefaultInfo(executable = executable, runfiles = _runfiles_of_binary(ctx, modules))]

pylaunch_mapping = rule(
    doc = "Has the binary's runfiles, since Bazel writes a repo mapping only for an executable.",
    implementation = _mapping_impl,
    attrs = PYTHON_INFO_ATTRS | _FILE_ATTRS,
    executable = True,
)
