"""Reads what rules_python's own rules would, in any release."""

load("@rules_python//python:defs.bzl", "PyInfo")
load("//bazel/builtin:version.bzl", "IS_BAZEL_7")
load(":common.bzl", "runfiles_path")

# Bazel 7 has a PyInfo of its own, which rules that load none still give.
PYTHON_INFO_ATTRS = {"_builtin": attr.label(default = Label("//bazel/builtin:py_info"))} if IS_BAZEL_7 else {}

def python_infos(ctx, targets):
    """Finds the PyInfo, of either kind, of those Targets that have one.

    Args:
        ctx: Of a rule or aspect with PYTHON_INFO_ATTRS.
        targets: A list of any Targets.

    Returns:
        A list of providers.
    """
    builtin = ctx.attr._builtin[platform_common.ToolchainInfo].provider if IS_BAZEL_7 else PyInfo
    return [each[PyInfo] if PyInfo in each else each[builtin] for each in targets if PyInfo in each or builtin in each]

def python_files(infos, collects_pyc):
    """Finds the modules that rules_python takes from a binary's dependencies for its runfiles.

    Args:
        infos: The PyInfo of each.
        collects_pyc: Whether the binary's pyc_collection is on. With precompile_source_retention =
            "omit_source", it then has `.pyc` files in place of the sources.

    Returns:
        A list of depsets of Files.
    """
    optional = "transitive_implicit_pyc_files" if collects_pyc else "transitive_implicit_pyc_source_files"
    files = [info.transitive_sources for info in infos]
    for info in infos:
        if hasattr(info, optional):
            files += [info.transitive_pyc_files, getattr(info, optional)]
    return files

def import_roots(ctx, imports):
    """The runfiles paths, not yet normalised, of the current target's `imports`."""
    package = runfiles_path(ctx, struct(short_path = short_package(ctx.label)))
    return [package + "/" + path for path in imports if not path.startswith("/")]

def short_package(label):
    """What File.short_path would be for the directory of a label's package."""
    repository = label.repo_name if hasattr(label, "repo_name") else label.workspace_name
    return "../{}/{}".format(repository, label.package).rstrip("/") if repository else label.package

def repository_directory(file):
    """How the short paths of a File's repository start, or "" for the main one."""
    parts = file.short_path.split("/")
    return "../{}/".format(parts[1]) if parts[0] == ".." else ""

def main_of(ctx):
    """The File that rules_python takes for the main one, or None where it reports an error."""
    name = "/" + (ctx.attr.main.label.name if ctx.attr.main else ctx.attr.binary + ".py")
    found = [file for file in ctx.files.srcs if ("/" + file.short_path).endswith(name)]
    return found[0] if len(found) == 1 else None
