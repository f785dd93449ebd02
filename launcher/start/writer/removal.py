import posix

from .files import FOLDER, type_of


def remove(path: bytes) -> None:
    try:
        if type_of(path) != FOLDER:
            return posix.unlink(path)
        for name in posix.listdir(path):
            remove(path + b"/" + name)
        posix.rmdir(path)
    except OSError:
        pass  # It is gone already, or is left to a later sweep.
