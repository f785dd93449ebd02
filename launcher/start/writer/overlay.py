"""Shows the files of one directory inside another, for runfiles that have both at one path."""

import posix

from .files import DIRECTORY, exists, type_of


def overlay(path: bytes, source: bytes) -> None:
    """Makes `path` a symlink to `source`. If it is a real directory, it gets what it lacks."""
    try:
        return posix.symlink(source, path)
    except FileExistsError:
        if type_of(path) != DIRECTORY or not exists(source + b"/."):
            return
    for name in posix.listdir(source):
        # Python would write through a symlink to its cache.
        if name != b"__pycache__":
            overlay(path + b"/" + name, source + b"/" + name)
