"""Creates and checks the directory that holds the cache, if other users may have access to it.

A cold launch needs this only for a shared directory, or for one in the temp directory.
"""

import posix

from .files import SEALED_PRIVATE, SEALED_READABLE, STICKY, USER
from .files import ensure_private_directory, exists, is_private_directory, parent

GROUP_MAY_WRITE, ALL_MAY_WRITE = 0o020, 0o002


def ensure_shared_base(base: bytes) -> None:
    """Accepts a directory of this user or of root, in which others cannot replace our files."""
    missing = []
    nearest = base.rstrip(b"/") or b"/"
    while not exists(nearest):
        missing.append(nearest)
        nearest = parent(nearest)
    # Under sudo, HOME may still be the other user's.
    if has_trusted_owner(nearest):
        for directory in reversed(missing):
            try:
                posix.mkdir(directory, SEALED_READABLE if directory == missing[0] else 0o755)
            except FileExistsError:
                pass  # Another launch was first.
    if not (exists(base) and has_trusted_owner(base)) or is_open_to_others(base):
        raise OSError(0, "another user owns it or can write to it", base)


def has_trusted_owner(path: bytes) -> bool:
    # Inside a sandbox's user namespace, root's files belong to some other number.
    return posix.stat(path).st_uid in (USER, 0, posix.stat(b"/").st_uid)


def is_open_to_others(path: bytes) -> bool:
    status = posix.stat(path)
    is_own_group = status.st_gid == posix.getegid() == USER == status.st_uid
    writers = ALL_MAY_WRITE if is_own_group else ALL_MAY_WRITE | GROUP_MAY_WRITE
    return bool(status.st_mode & writers) and not status.st_mode & STICKY


def ensure_temp_base(temp: bytes) -> bytes:
    """Returns this user's private directory in the temp directory."""
    usual = usual_temp_base(temp)
    try:
        ensure_private_directory(usual, SEALED_PRIVATE)
        return usual
    except OSError:
        # Anybody can take the usual name first.
        [base, *_] = own_temp_bases(temp) or [usual + b"-" + posix.urandom(4).hex().encode()]
    ensure_private_directory(base, SEALED_PRIVATE)
    return base


def own_temp_bases(temp: bytes) -> "list[bytes]":
    usual = usual_temp_base(temp)
    if is_private_directory(usual):
        return [usual]
    paths = [temp.rstrip(b"/") + b"/" + name for name in sorted(posix.listdir(temp))]
    return [path for path in paths if path.startswith(usual + b"-") and is_private_directory(path)]


def usual_temp_base(temp: bytes) -> bytes:
    return b"%s/pylaunch-%d" % (temp.rstrip(b"/"), USER)
