"""Tells a wheel's files from first-party ones, which no action may have as inputs."""

_SCHEMES = ["site-packages/", "bin/", "include/", "data/"]

def split_files(files, roots):
    """Picks what the planner has to read of a target's files.

    Args:
        files: A list of Files.
        roots: The target's own import roots, as folder_of gives them.

    Returns:
        The Files of wheels; the folders that hold those wheels, as folder_of gives them; and the rest.
    """
    homes, tops = {}, {}
    paths = [folder_of(file.short_path) for file in files]
    for file, path in zip(files, paths):
        if "/site-packages/" in path:
            home = path[:path.find("/site-packages/") + 1]
            if home not in homes:
                homes[home] = None
                tops.update({home + scheme: None for scheme in _SCHEMES})
        elif ".dist-info/" in path:
            info = path[:path.find(".dist-info/")]
            home = info[:info.rfind("/") + 1]
            tops[home if home in roots else info + ".dist-info/"] = None
            homes[home] = None
        elif file.is_directory and [root for root in roots if root.startswith(path)]:
            tops[path] = None
            homes[path[:path.rfind("/", 0, -1) + 1]] = None
    tops = tuple(tops)
    wheel, others = [], []
    for file, path in zip(files, paths):
        (wheel if path.startswith(tops) else others).append(file)
    return wheel, homes.keys(), others

def may_be_library(file):
    """Whether a File is a shared library, or a folder that may hold some."""
    name = file.basename
    return name.endswith((".so", ".dylib")) or ".so." in name or file.is_directory

def folder_of(short_path):
    """Puts a slash at both ends, so that one path is within another if it starts with it."""
    return "/" + short_path + "/" if short_path else "/"

def root_folder(ctx, root):
    """Gives an import root the same form.

    Args:
        ctx: Of a rule or aspect.
        root: A runfiles path, which need not be normalised.

    Returns:
        What folder_of would for its short path.
    """
    parts = []
    for part in root.split("/"):
        if part == "..":
            parts = parts[:-1]
        elif part not in ("", "."):
            parts.append(part)
    return folder_of("/".join(parts[1:] if parts[:1] == [ctx.workspace_name] else [".."] + parts))
