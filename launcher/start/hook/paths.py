"""What the hook needs of os.path, which a program may have mocked by the time of an import."""

import posix

from . import raise_if_interruption

FILE_TYPE, DIRECTORY, REGULAR = 0o170000, 0o040000, 0o100000
MAX_SYMLINK_HOPS = 40


def parent(path: str) -> str:
    return path.rpartition("/")[0]


def type_of(path: str) -> int:
    """Returns the file type bits after following symlinks, or 0 if there is no such file."""
    try:
        return posix.stat(path).st_mode & FILE_TYPE
    except OSError as error:
        raise_if_interruption(error)
        return 0


def symlink_target(path: str) -> str:
    """Returns an empty string for anything but a symlink."""
    try:
        return posix.readlink(path)
    except OSError as error:
        raise_if_interruption(error)
        return ""


def real_path(absolute: str) -> str:
    real, waiting, hops = "", absolute.split("/"), 0
    while waiting:
        name = waiting.pop(0)
        if name in ("", ".", ".."):
            real = parent(real) if name == ".." else real
            continue
        target = symlink_target(real + "/" + name) if hops < MAX_SYMLINK_HOPS else ""
        if target:
            real = "" if target.startswith("/") else real
            waiting[:0] = target.split("/")
            hops += 1
        else:
            real += "/" + name
    return real
