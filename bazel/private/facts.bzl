"""Reads one target's wheel and shared libraries, for all the binaries that depend on it."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load(":python_info.bzl", "PYTHON_INFO_ATTRS")
load(":requests.bzl", "REQUEST_ATTRS", "new_request", "run_request")
load(":settings.bzl", "shared_libraries")
load(":wheel_files.bzl", "key_and_path", "may_be_library", "split_by_reading")

WheelsInfo = provider(
    doc = "What a plan needs beyond the names of files. Each field is a depset.",
    fields = {
        "facts": "Files, each about one target's wheel or shared libraries.",
        "roots": "Import roots that venvs_site_packages keeps out of PyInfo.",
        "runfiles": "Packs of bytecode, and the shared libraries of C++ targets.",
        "settings": "Files called NAME.launch.json.",
    },
)

READER_ATTRS = REQUEST_ATTRS | PYTHON_INFO_ATTRS

def read_target(ctx, label, deps, data, wheel, others, packs = [], roots = []):
    """Declares the facts of one target, and joins them to those of its dependencies.

    Args:
        ctx: Of a rule or aspect with READER_ATTRS.
        label: What messages call the target.
        deps: Its Targets.
        data: Its Targets.
        wheel: The Files of its wheels.
        others: Files, of which only shared libraries are read.
        packs: Files for the runfiles.
        roots: For the field of that name.

    Returns:
        A WheelsInfo.
    """
    imported = [dep[WheelsInfo] for dep in deps if WheelsInfo in dep]
    carried = imported + [target[WheelsInfo] for target in data if WheelsInfo in target]
    linked = shared_libraries([dep for dep in deps if WheelsInfo not in dep and CcInfo in dep])
    brought = runfiles_of([target for target in data if WheelsInfo not in target]).to_list()

    # A wheel that some other program brings along is not this one's.
    others = others + [file for file in brought if "/site-packages/" not in file.short_path]
    libraries = linked + [file for file in others if may_be_library(file)]
    facts = [_read_facts(ctx, label, wheel, libraries)] if wheel or libraries else []
    settings = [file for file in others if file.basename.endswith(".launch.json")]
    return WheelsInfo(
        facts = depset(facts, transitive = [info.facts for info in carried]),
        roots = depset(roots, transitive = [info.roots for info in imported]),
        runfiles = depset(packs + linked, transitive = [info.runfiles for info in imported]),
        settings = depset(settings, transitive = [info.settings for info in carried]),
    )

def files_of(targets):
    """The outputs of those Targets that are not read on their own, as a list."""
    return depset(transitive = [each[DefaultInfo].files for each in targets if WheelsInfo not in each]).to_list()

def runfiles_of(targets):
    """A depset of the Files in the runfiles of some Targets."""
    found = [target[DefaultInfo].default_runfiles for target in targets]
    return depset(transitive = [runfiles.files for runfiles in found if runfiles])

def _read_facts(ctx, label, wheel, libraries):
    facts = ctx.actions.declare_file(ctx.label.name + ".pylaunch-facts")
    read, named = split_by_reading(wheel)
    request = new_request(ctx, "facts", facts).add(label, format = "label=%s")
    for kind, files in {"library": libraries, "named": named, "wheel": read}.items():
        request.add_all(files, map_each = key_and_path(ctx), format_each = kind + "=%s", allow_closure = True, expand_directories = False)
    run_request(
        ctx,
        request,
        inputs = depset(read + libraries),
        outputs = [facts],
        mnemonic = "PylaunchFacts",
        progress_message = "Reading the wheel or libraries of %{label}",
    )
    return facts
