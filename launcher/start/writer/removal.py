"""Removes a directory tree of the cache, without the cost of importing shutil."""

import posix

from .files import DIRECTORY, type_of


def remove(path: bytes) -> None:
    try:
        if type_of(path) != DIRECTORY:
            return posix.unlink(path)
        for name in posix.listdir(path):
            remove(path + b"/" + name)
        posix.rmdir(path)
    except OSError:
        pass  # It is gone already, or is left to a later pruning.
