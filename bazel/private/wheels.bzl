"""Reads and compiles each wheel once, for all the binaries that depend on it."""

load("@rules_cc//cc:defs.bzl", "CcInfo")
load(":bytecode.bzl", "BYTECODE_ATTRS", "compile_pack")
load(":common.bzl", "CLI_ATTRS", "OPTIONAL_PYTHON_TOOLCHAIN", "PYTHON_TOOLCHAIN", "action_node", "run_cli")
load(":python_info.bzl", "PYTHON_INFO_ATTRS", "import_roots", "python_info")
load(":settings.bzl", "shared_libraries")

WheelsInfo = provider(
    doc = "What a plan needs beyond the names of files. Each field is a depset.",
    fields = {
        "facts": "Files, each about one target's wheel or shared libraries.",
        "roots": "Import roots that venvs_site_packages keeps out of PyInfo.",
        "runfiles": "Packs of bytecode, and the shared libraries of C++ targets.",
        "settings": "Files called NAME.launch.json.",
    },
)

READER_ATTRS = CLI_ATTRS | PYTHON_INFO_ATTRS | {
    "_actions": attr.label(default = Label("//:actions"), allow_single_file = True),
}

def read_target(ctx, deps, data, own = [], wheel = [], **direct):
    """Declares the facts of one target, and joins them to those of its dependencies.

    Args:
        ctx: Of a rule or aspect with READER_ATTRS.
        deps: Its Targets.
        data: Its Targets.
        own: Its other Files, of which only shared libraries are read.
        wheel: Files to read, whatever they are.
        **direct: Lists to add to the fields of the same names.

    Returns:
        A WheelsInfo.
    """
    infos = [dep[WheelsInfo] for dep in deps if WheelsInfo in dep]
    linked = shared_libraries([dep for dep in deps if CcInfo in dep and WheelsInfo not in dep])
    files = own + [file for target in data for file in _runfiles_of(target)]

    # Those of a wheel are read with it.
    libraries = [file for file in files if _is_library(file.basename) and "/site-packages/" not in file.short_path]
    inputs = wheel + linked + libraries
    direct["runfiles"] = direct.get("runfiles", []) + linked
    direct["settings"] = [file for file in files if file.basename.endswith(".launch.json")]
    direct["facts"] = [_read_facts(ctx, inputs)] if inputs else []
    return WheelsInfo(**{
        name: depset(direct.get(name, []), transitive = [getattr(info, name) for info in infos])
        for name in ("facts", "roots", "runfiles", "settings")
    })

def _wheels_impl(target, ctx):
    info = python_info(ctx, target) if action_node(ctx) else None
    if not info or not hasattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch"):
        return []
    deps, srcs, data = [_targets(ctx, name) for name in ("deps", "srcs", "data")]
    imports = getattr(ctx.rule.attr, "imports", [])
    if ctx.rule.kind in ("py_library", "py_binary", "py_test"):
        own = [file for each in srcs + data if each not in deps for file in each.files.to_list()]
    else:
        own, imports = _files_of_other_rule(ctx, target, info, deps), ["."]
    wheel = own if [file for file in own if _is_of_wheel(file, imports)] else []
    runtime = ctx.toolchains[PYTHON_TOOLCHAIN].pylaunch_runtime
    packs = compile_pack(ctx, runtime, _listing(ctx, wheel), wheel) if wheel else []
    roots = import_roots(ctx, imports) if _has_venv_links(ctx, info) else []
    return [read_target(ctx, deps, data, own, wheel, runfiles = packs, roots = roots)]

wheels_aspect = aspect(
    implementation = _wheels_impl,
    attr_aspects = ["deps"],
    attrs = READER_ATTRS | BYTECODE_ATTRS,
    toolchains = [OPTIONAL_PYTHON_TOOLCHAIN],
)

def _targets(ctx, name):
    value = getattr(ctx.rule.attr, name, [])
    return [each for each in value if type(each) == "Target"] if type(value) == "list" else []

def _runfiles_of(target):
    info = target[DefaultInfo]
    return depset(transitive = [info.files, info.default_runfiles.files if info.default_runfiles else depset()]).to_list()

def _files_of_other_rule(ctx, target, info, deps):
    """Such a rule may bring in a wheel by an attribute that the aspect does not follow."""
    known = depset(transitive = [python_info(ctx, dep).imports for dep in deps if WheelsInfo in dep])
    known = {root: None for root in known.to_list()}
    roots = [root.partition("/")[0] for root in info.imports.to_list() if root not in known and root.endswith("/site-packages")]
    prefixes = tuple(["../{}/".format(root) if root != ctx.workspace_name else ctx.label.package for root in roots])
    files = _runfiles_of(target) + info.transitive_sources.to_list() if roots else []
    return target.files.to_list() + [file for file in files if file.short_path.startswith(prefixes)]

def _is_of_wheel(file, imports):
    path = "/" + file.short_path + "/"
    return "/site-packages/" in path or ".dist-info/" in path or (file.is_directory and imports)

def _is_library(name):
    return name.endswith((".so", ".dylib")) or ".so." in name

def _has_venv_links(ctx, info):
    links = getattr(info, "venv_symlinks", None) or getattr(info, "site_packages_symlinks", None)
    return links and getattr(ctx.rule.attr, "experimental_venvs_site_packages", None)

def _read_facts(ctx, files):
    facts = ctx.actions.declare_file(ctx.label.name + ".pylaunch-facts")
    run_cli(
        ctx,
        ["facts", facts.path, str(ctx.label), _listing(ctx, files)],
        inputs = depset(files),
        outputs = [facts],
        script = ctx.file._actions,
        mnemonic = "PylaunchFacts",
        progress_message = "Reading the wheel or libraries of %{label}",
    )
    return facts

def _listing(ctx, files):
    """Two lines for each file: its runfiles path, and its path in the action."""
    prefix = ctx.workspace_name + "/"
    listing = ctx.actions.args().set_param_file_format("multiline").use_param_file("%s", use_always = True)
    return listing.add_all(
        depset(files),
        map_each = lambda file: [file.short_path[3:] if file.short_path.startswith("../") else prefix + file.short_path, file.path],
        allow_closure = True,
        expand_directories = False,
    )
