"""Says what a target puts into a binary's runfiles, apart from the files of its wheels.

The index of a wheel names its files, so a plan need not. A local test leaves most of them out.
"""

load(":python_info.bzl", "python_files", "python_infos")

LeanInfo = provider(
    doc = "A py_library less its wheels. A rule that we do not know keeps all that it has.",
    fields = {
        "modules": "A depset of what `python_files` gives for a binary that collects no bytecode.",
        "runfiles": "Its runfiles.",
        "wheels": "A depset of the wheels that are in neither, each as `read_wheel` gives it.",
    },
)

def lean_library(ctx, info, srcs, wheel, files):
    """Rebuilds the runfiles and modules of a py_library, and flattens only those of its own.

    Args:
        ctx: Of an aspect with PYTHON_INFO_ATTRS.
        info: The library's PyInfo.
        srcs: Those Targets in its `srcs` that are not in its `deps` too.
        wheel: Its own wheel, as `read_wheel` gives it, or None.
        files: The Files of that wheel.

    Returns:
        A list with a LeanInfo, or an empty one if there is no wheel to leave out.
    """
    beneath = join_lean(ctx, ctx.rule.attr.deps, pyi_deps = getattr(ctx.rule.attr, "pyi_deps", []))

    # rules_python's own bytecode lies among a wheel's files, and may have replaced some.
    bytecode = getattr(info, "transitive_pyc_files", depset())
    left_out = {} if bytecode else {file: None for file in files}
    if not left_out and not beneath.wheels:
        return []
    own = runfiles_of_attrs(ctx, srcs, ctx.rule.attr.data)
    if left_out:
        rest = [file for file in own.files.to_list() if file not in left_out]
        own = ctx.runfiles(rest, symlinks = own.symlinks, root_symlinks = own.root_symlinks)
    sources = [file for file in _modules_in(srcs) if file not in left_out]
    return [LeanInfo(
        modules = depset(sources, transitive = [beneath.modules, bytecode]),
        runfiles = own.merge(beneath.runfiles),
        wheels = depset([wheel] if left_out else [], transitive = [beneath.wheels]),
    )]

def join_lean(ctx, deps, pyi_deps = [], collects_pyc = False):
    """Joins what some dependencies bring.

    Args:
        ctx: Of a rule or aspect with PYTHON_INFO_ATTRS.
        deps: Targets that the aspect has visited.
        pyi_deps: Targets that bring only their modules.
        collects_pyc: As for `python_files`. Then every wheel has rules_python's bytecode, and stays.

    Returns:
        A LeanInfo.
    """
    leans = [dep[LeanInfo] for dep in deps if LeanInfo in dep and not collects_pyc]
    whole = [dep for dep in deps if LeanInfo not in dep or collects_pyc]
    modules = python_files(python_infos(ctx, whole + pyi_deps), collects_pyc)
    return LeanInfo(
        modules = depset(
            _modules_in([dep for dep in whole if not python_infos(ctx, [dep])]),
            transitive = modules + [lean.modules for lean in leans],
        ),
        runfiles = runfiles_of_attrs(ctx, whole, []).merge_all([lean.runfiles for lean in leans]),
        wheels = depset(transitive = [lean.wheels for lean in leans]),
    )

def _modules_in(targets):
    return [file for each in targets for file in each[DefaultInfo].files.to_list() if file.extension == "py"]

def runfiles_of_attrs(ctx, code, data):
    """What `collect_default` gives a rule, which an aspect cannot ask for.

    Args:
        ctx: Of a rule or aspect.
        code: Targets of `srcs` and `deps`.
        data: Targets of `data`.

    Returns:
        Runfiles.
    """
    data_infos = [each[DefaultInfo] for each in data]
    brought = [each[DefaultInfo].default_runfiles for each in code] + [each.data_runfiles for each in data_infos]
    files = depset(transitive = [each.files for each in data_infos])
    return ctx.runfiles(transitive_files = files).merge_all([each for each in brought if each])
