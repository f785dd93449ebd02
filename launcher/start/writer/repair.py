# Mends an entry in place from a fresh one, since programs may be running from it.
import errno
import posix

from .base import USER, exists, parent, read, write
from .cache import private_folder

FOLDER, LINK = 4, 10


def settle(staging: bytes, path: bytes, error: BaseException) -> None:
    try:
        is_taken = getattr(error, "errno", 0) in (errno.ENOTEMPTY, errno.EEXIST, errno.ENOTDIR)
        if not (is_taken and getattr(error, "filename2", None) == path):
            raise error
        private_folder(path)
        # A program may change the files of its unpacked app, but not its venv.
        keeps_changes = parent(path).endswith(b"/apps")
        restore(staging, path, keeps_changes, not exists(path + b"/.pylaunch/canary"))
        write(path + b"/.pylaunch/used", b"%d\n" % posix.getppid())
    finally:
        remove(staging)


def restore(fresh: bytes, final: bytes, keeps_changes: bool, is_aged: bool) -> None:
    for name in posix.listdir(fresh):
        source, goal = fresh + b"/" + name, final + b"/" + name
        wanted, found = kind_of(source), kind_of(goal)
        if wanted == found == FOLDER:
            private_folder(goal)
            restore(source, goal, keeps_changes, is_aged)
        elif wanted == found and (keeps_changes or name == b"used" or is_intact(source, goal)):
            if is_aged and keeps_changes:
                # Or it would be older than the new canary, and a cleaner would take it unnoticed.
                posix.utime(goal, follow_symlinks=False)
        else:
            if FOLDER in (wanted, found) and found:
                remove(goal)
            try:
                posix.rename(source, goal)
            except OSError:
                # Another launch may have restored the same folder.
                if kind_of(goal) != wanted:
                    raise


def is_intact(source: bytes, goal: bytes) -> bool:
    if kind_of(source) == LINK:
        return posix.readlink(source) == posix.readlink(goal)
    status = posix.stat(goal)
    return status.st_uid == USER and not status.st_mode & 0o022 and read(source) == read(goal)


def kind_of(path: bytes) -> int:
    try:
        return posix.lstat(path).st_mode >> 12
    except FileNotFoundError:
        return 0


def remove(path: bytes) -> None:
    try:
        if kind_of(path) != FOLDER:
            return posix.unlink(path)
        for name in posix.listdir(path):
            remove(path + b"/" + name)
        posix.rmdir(path)
    except OSError:
        pass  # It is gone already, or is left to a later sweep.
