"""Reads one target's wheel and shared libraries, for all the binaries that depend on it."""

load("@rules_cc//cc/common:cc_info.bzl", "CcInfo")
load(":cc.bzl", "shared_libraries")
load(":common.bzl", "runfiles_path")
load(":python_info.bzl", "PYTHON_INFO_ATTRS")
load(":requests.bzl", "AS_WORKER", "OPTIONAL_REQUEST_ATTRS", "add_files", "new_request", "run_request")
load(":wheel_files.bzl", "may_be_library")

WheelsInfo = provider(
    doc = "What a plan needs beyond the names of files. Each field is a depset.",
    fields = {
        "index": "Files, each about one target's wheel or shared libraries.",
        "module_directories": "The short path DIRECTORY/*.py for each directory with a first-party module.",
        "left_out": "The Files that local tests among the targets lack, and that another binary has to have.",
        "roots": "Import roots that venvs_site_packages keeps out of PyInfo.",
        "runfiles": "Packs of bytecode, and the shared libraries of C++ targets.",
        "settings": "Files called NAME.launch.json.",
    },
)

LocalTestInfo = provider(
    doc = "What the helper of a local test leaves out of its runfiles.",
    fields = {
        "leaves_out_python": "Whether the test is to do without the files of its runtime too.",
        "left_out": "A depset of Files.",
    },
)

READER_ATTRS = OPTIONAL_REQUEST_ATTRS | PYTHON_INFO_ATTRS

def libraries_of(deps, data, others):
    """Finds the shared libraries of one target that are in no wheel.

    Args:
        deps: Its Targets.
        data: Its Targets.
        others: Its own Files outside wheels.

    Returns:
        A struct with lists of Files: the `libraries`, those of them that are `linked` and so need
        adding to the runfiles, and the files with `settings`. It also has its `module_directories`.
    """
    linked = shared_libraries([dep for dep in deps if WheelsInfo not in dep and CcInfo in dep])
    brought = runfiles_of([target for target in data if WheelsInfo not in target]).to_list()

    # A wheel that some other program brings along is not this one's.
    others = others + [file for file in brought if "/site-packages/" not in file.short_path]
    return struct(
        libraries = linked + [file for file in others if may_be_library(file)],
        linked = linked,
        module_directories = {file.short_path.removesuffix(file.basename) + "*.py": None for file in others if file.extension == "py"}.keys(),
        settings = [file for file in others if file.basename.endswith(".launch.json")],
    )

def join_wheels(deps, data, wheel, found, packs = [], roots = []):
    """Joins what is known of one target to that of its dependencies.

    Args:
        deps: Its Targets.
        data: Its Targets.
        wheel: From `read_wheel`.
        found: From `libraries_of`.
        packs: Files for the runfiles.
        roots: For the field of that name.

    Returns:
        A WheelsInfo.
    """
    imported = [dep[WheelsInfo] for dep in deps if WheelsInfo in dep]
    carried = imported + [target[WheelsInfo] for target in data if WheelsInfo in target]
    left_out = [dep[LocalTestInfo].left_out for dep in deps if LocalTestInfo in dep]
    return WheelsInfo(
        index = depset([wheel.index] if wheel else [], transitive = [info.index for info in carried]),
        left_out = depset(transitive = left_out + [info.left_out for info in carried]),
        module_directories = depset(found.module_directories, transitive = [info.module_directories for info in carried]),
        roots = depset(roots, transitive = [info.roots for info in imported]),
        runfiles = depset(packs + found.linked, transitive = [info.runfiles for info in imported]),
        settings = depset(found.settings, transitive = [info.settings for info in carried]),
    )

def files_of(targets):
    """The outputs of those Targets that are not read on their own, as a list."""
    return depset(transitive = [each[DefaultInfo].files for each in targets if WheelsInfo not in each]).to_list()

def runfiles_of(targets):
    """A depset of the Files in the runfiles of some Targets."""
    found = [target[DefaultInfo].default_runfiles for target in targets]
    return depset(transitive = [runfiles.files for runfiles in found if runfiles])

def read_wheel(ctx, label, files, homes = [], repository = "", kept = [], libraries = []):
    """Declares the wheel index of one target, and a file list that can stand for its fetched files.

    Args:
        ctx: Of a rule or aspect with READER_ATTRS.
        label: What messages call the target.
        files: The Files of its wheels.
        homes: Their directories, as split_files gives them.
        repository: From repository_directory. The source files there are those that Bazel fetched.
        kept: More Files, which no test may leave out.
        libraries: Files, of which only shared libraries are read.

    Returns:
        None if there is nothing to read. Otherwise a struct of the Files `index` and `file_list`, the
        depset of what a local test leaves out, `fetched`, and that of what it needs, `kept`.
    """
    if not files and not libraries:
        return None
    fetched = _may_be_left_out(files, repository)

    # Analysis cannot tell a source directory from a file, but no directory has such a name.
    anchorable = [file for file in fetched if file.extension == "py" or file.basename == "METADATA"]
    fetched = fetched if anchorable else {}
    kept = kept + [file for file in files if file not in fetched]
    index = ctx.actions.declare_file(ctx.label.name + ".pylaunch-index")
    request = new_request(ctx, "index", [index]).add(label, format = "label=%s")
    for kind, some in {"fetched": fetched.keys(), "library": libraries, "wheel": kept}.items():
        add_files(ctx, request, kind, some)
    file_list, in_their_place = None, []
    if fetched:
        file_list = ctx.actions.declare_file(ctx.label.name + ".pylaunch-listing")
        anchor = ctx.actions.declare_file(ctx.label.name + ".pylaunch-listing-anchor")
        ctx.actions.symlink(output = anchor, target_file = anchorable[0])
        in_their_place = [file_list, anchor]
        request.add(file_list, format = "file-list=%s").add(runfiles_path(ctx, anchorable[0]), format = "anchored=%s")
        request.add_all([home.strip("/").removeprefix("../") for home in homes], format_each = "home=%s")
    run_request(
        ctx,
        request,
        inputs = depset(kept + fetched.keys() + libraries),
        outputs = [index] + ([file_list] if file_list else []),
        execution_requirements = AS_WORKER,
        mnemonic = "PylaunchFacts",
        progress_message = "Reading the wheel or libraries of %{label}",
    )
    return struct(index = index, file_list = file_list, fetched = depset(fetched.keys()), kept = depset(kept + in_their_place))

def _may_be_left_out(files, repository):
    fetched = {file.short_path: file for file in files if repository and file.is_source and file.short_path.startswith(repository)}

    # Above a module that stays, Bazel would put an empty __init__.py in the place of the real one.
    for path in [file.short_path for file in files if fetched and file.short_path not in fetched]:
        names = path.split("/")
        for depth in range(1, len(names)):
            fetched.pop("/".join(names[:depth] + ["__init__.py"]), None)
    return {file: None for file in fetched.values()}
