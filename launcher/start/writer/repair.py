"""Mends a cache entry that a cold launch finds in place, by comparing it with a fresh one.

A new entry cannot simply take its place: programs may be running from it, and an unpacked zip app
holds what the app has written.
"""

import errno
import fcntl
import posix
import time

from .files import DIRECTORY, SYMLINK, OTHERS_MAY_WRITE, USER
from .files import ensure_private_directory, exists, name_of, parent, read, type_of, write
from .symlink_trees import EXPANDED
from .removal import remove

PRUNING_WAIT_SECONDS, POLL_SECONDS = 10, 0.01
# The cache's file system may have a clock of its own.
CLOCK_SLACK_SECONDS = 0.5


def claim(entry: bytes, launcher_pid: bytes) -> bool:
    """Keeps cache pruning away from an entry. Returns whether its sentinel and record are sound."""
    ensure_private_directory(entry)
    own = entry + b"/.pylaunch"
    try:
        write(own + b"/used", launcher_pid + b"\n", flags=0)
        used = posix.open(own + b"/used", posix.O_RDONLY)
        wait_for_pruning(used)
        # An app may have more shared components than a process has descriptors.
        if name_of(parent(entry)) == b"parts":
            posix.close(used)
        now = posix.stat(own + b"/used").st_mtime
        sentinel, record = posix.stat(own + b"/canary"), posix.stat(own + b"/entry.json")
    except (FileNotFoundError, NotADirectoryError):
        return False
    if record.st_mtime > now + CLOCK_SLACK_SECONDS:
        clamp_mtimes(entry, now)
    return bool(sentinel.st_size and record.st_size)


def wait_for_pruning(used: int) -> None:
    """Takes a shared lock, and so waits while cache pruning removes the entry.

    The lock lasts until the writer ends. After that, the launcher's PID in the file protects it.
    """
    for _ in range(int(PRUNING_WAIT_SECONDS / POLL_SECONDS)):
        try:
            return fcntl.flock(used, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            time.sleep(POLL_SECONDS)
        except OSError:
            return  # The file system has no locks.


def clamp_mtimes(path: bytes, now: float) -> None:
    """After the clock was set back, every file would look newer than any saved launch."""
    if posix.lstat(path).st_mtime > now:
        posix.utime(path, (now, now), follow_symlinks=False)
    for name in posix.listdir(path) if type_of(path) == DIRECTORY else []:
        clamp_mtimes(path + b"/" + name, now)


def settle(staging: bytes, entry: bytes, error: BaseException) -> None:
    """Handles a failure to publish: mends the entry if it existed, and otherwise raises."""
    try:
        is_taken = getattr(error, "errno", 0) in (errno.ENOTEMPTY, errno.EEXIST, errno.ENOTDIR)
        if not (is_taken and getattr(error, "filename2", None) == entry):
            raise error
        ensure_private_directory(entry)
        Repair(entry).restore(staging, entry)
    finally:
        remove(staging)


class Repair:
    def __init__(self, entry: bytes) -> None:
        # A program may change the files of its unpacked app, but not its venv.
        self.keeps_changes = name_of(parent(entry)) in (b"apps", b"parts")
        self.venvs = entry + b"/venvs/"
        self.has_lost_sentinel = not exists(entry + b"/.pylaunch/canary")

    def restore(self, fresh: bytes, present: bytes) -> None:
        """Moves each file of `fresh` into `present`, where that lacks it or has it damaged."""
        wanted, found = type_of(fresh), type_of(present)
        if wanted == found == DIRECTORY:
            ensure_private_directory(present)
            for name in sorted(posix.listdir(fresh), key=is_own_directory):
                self.restore(fresh + b"/" + name, present + b"/" + name)
        elif wanted != found or not self.is_intact(fresh, present):
            replace(fresh, present)
        elif self.has_lost_sentinel and (self.keeps_changes or found == SYMLINK):
            # A cleaner that goes by age has to take the sentinel file first, so nothing may be
            # older.
            posix.utime(present, follow_symlinks=False)

    def is_intact(self, fresh: bytes, present: bytes) -> bool:
        # Never replace this file, since running programs have their locks on it.
        if present.endswith(b"/.pylaunch/used"):
            return True
        if type_of(fresh) == SYMLINK:
            target = posix.readlink(present)
            is_expanded = EXPANDED in target and not self.has_lost_sentinel
            may_differ = self.keeps_changes and not present.startswith(self.venvs)
            return may_differ or is_expanded or target == posix.readlink(fresh)
        status = posix.stat(present)
        if self.keeps_changes:
            # A power cut leaves files empty.
            return status.st_size > 0 or posix.stat(fresh).st_size == 0
        is_private = status.st_uid == USER and not status.st_mode & OTHERS_MAY_WRITE
        return is_private and read(fresh) == read(present)


def is_own_directory(name: bytes) -> bool:
    """Sorts the sentinel file last, so that a repair that was killed is done again."""
    return name == b".pylaunch"


def replace(fresh: bytes, present: bytes) -> None:
    wanted, found = type_of(fresh), type_of(present)
    if found and found != wanted and DIRECTORY in (wanted, found):
        remove(present)
    try:
        posix.rename(fresh, present)
    except OSError:
        # Another launch may have restored the same directory.
        if type_of(present) != wanted:
            raise
