"""Tells a wheel's files from first-party ones, which no action may have as inputs."""

_SCHEMES = ["site-packages/", "bin/", "include/", "data/"]
_SCHEMES_OF_PREFIX = ["lib/", "bin/", "include/", "share/", "etc/"]

# Metadata that someone wrote for their own code has neither.
_OF_INSTALLED_WHEEL = ["RECORD", "WHEEL"]

# Analysis cannot tell a source directory from a file. These are the extensions that a wheel's directories have.
_OF_DIRECTORIES = ["", "libs"]

def split_files(files, roots):
    """Picks what the planner has to read of a target's files.

    Args:
        files: A list of Files.
        roots: The target's own import roots, as directory_of gives them.

    Returns:
        The Files of wheels; the directories that hold those wheels, as directory_of gives them; and the rest.
    """
    homes, tops = {}, {}
    paths = [directory_of(file.short_path) for file in files]
    for file, path in zip(files, paths):
        if "/site-packages/" in path:
            home = path[:path.find("/site-packages/") + 1]
            if home not in homes:
                homes[home] = None
                tops.update({top: None for top in _directories_of_wheel(home)})
        elif ".dist-info/" in path:
            info = path[:path.find(".dist-info/")]
            home = info[:info.rfind("/") + 1]
            is_wheel = home in roots and file.basename in _OF_INSTALLED_WHEEL
            tops[home if is_wheel else info + ".dist-info/"] = None
            homes[home] = None
        elif file.is_directory and [root for root in roots if root.startswith(path)]:
            tops[path] = None
            homes[path[:path.rfind("/", 0, -1) + 1]] = None
    tops = tuple(tops)
    wheel, others = [], []
    for file, path in zip(files, paths):
        (wheel if path.startswith(tops) else others).append(file)
    return wheel, homes.keys(), others

def _directories_of_wheel(home):
    """They lie beside site-packages, or around it as in `pip install --prefix`."""
    prefix, _, version = home.rpartition("/lib/python3.")
    if prefix and version.removesuffix("/").removesuffix("t").isdigit():
        return [prefix + "/" + scheme for scheme in _SCHEMES_OF_PREFIX]
    return [home + scheme for scheme in _SCHEMES]

def modules_to_compile(wheel, homes):
    """Picks the modules of wheels, less their test suites, which programs rarely import.

    Args:
        wheel: Files, as split_files gives them.
        homes: Their directories, as split_files gives them.

    Returns:
        A list of Files, some of which may be directories.
    """
    modules = [file for file in wheel if file.extension == "py" or file.is_directory]
    if not modules:
        return [file for file in wheel if file.extension in _OF_DIRECTORIES and "-info/" not in file.path]
    return [file for file in modules if "/tests/" not in file.path or not _is_in_test_suite(file, homes)]

def _is_in_test_suite(file, homes):
    path = directory_of(file.short_path)
    return any([path.startswith(home) and "/tests/" in "/" + path.removeprefix(home) for home in homes])

def runfiles_and_exec_path(ctx):
    """A function for map_each, which gives a File's runfiles path and its path in the action."""
    prefix = ctx.workspace_name + "/"
    return lambda file: [file.short_path[len("../"):] if file.short_path.startswith("../") else prefix + file.short_path, file.path]

def may_be_library(file):
    """Whether a File is a shared library, or a directory that may hold some."""
    name = file.basename
    return name.endswith((".so", ".dylib")) or ".so." in name or file.is_directory

def directory_of(short_path):
    """Puts a slash at both ends, so that one path is within another if it starts with it."""
    return "/" + short_path + "/" if short_path else "/"

def root_directory(ctx, root):
    """Gives an import root the same form.

    Args:
        ctx: Of a rule or aspect.
        root: A runfiles path, which need not be normalised.

    Returns:
        What directory_of would for its short path.
    """
    parts = []
    for part in root.split("/"):
        if part == "..":
            parts = parts[:-1]
        elif part not in ("", "."):
            parts.append(part)
    return directory_of("/".join(parts[1:] if parts[:1] == [ctx.workspace_name] else [".."] + parts))
