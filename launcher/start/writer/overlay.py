import posix

from .files import FOLDER, LINK, exists, type_of


def overlay(path: bytes, source: bytes) -> "list[bytes]":
    # Makes `path` a link to `source`. If it is a real folder, it gets links to what it lacks.
    # Gives the plain files that were in the way.
    try:
        posix.symlink(source, path)
        return []
    except FileExistsError:
        if type_of(path) != FOLDER or not exists(source + b"/."):
            return [] if type_of(path) == LINK else [path]
    # Python would write through a link to its cache.
    names = [b"/" + name for name in posix.listdir(source) if name != b"__pycache__"]
    return [file for name in names for file in overlay(path + name, source + name)]
