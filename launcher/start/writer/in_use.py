"""Removes a cache entry for prune.py, unless a process uses it or is just about to."""

import fcntl
import glob
import os
import re
from contextlib import ExitStack, suppress
from functools import lru_cache

from .cache import Cache
from .files import read
from .cache_entries import StoredEntry, last_use_of
from .removal import remove

LAUNCHER_OR_PYTHON = re.compile(r"/(python[^/]*|pypy[^/]*|[bd]?a?sh|busybox)$")


def discard_unless_used(cache: Cache, entry: StoredEntry) -> bool:
    """Returns whether the entry is gone."""
    sentinel = entry.path + b"/.pylaunch/canary"
    if entry.holds_written_files():
        return False
    if entry.path + b"/" in describe_processes() or is_last_user_running(entry.path):
        return False
    with ExitStack() as cleanup:
        if not lock_out_pythons(entry.path, cleanup):
            return False
        # A warm launch records its use and then looks for the sentinel file, and this does the
        # reverse. So either this sees that launch, or the launch turns cold and waits for the lock.
        with suppress(OSError):
            os.rename(sentinel, sentinel + b".hidden")
            cleanup.callback(restore, sentinel)
        has_use_time = os.path.exists(entry.path + b"/.pylaunch/used")
        was_just_used = has_use_time and last_use_of(entry.path) != entry.used_at
        if was_just_used or is_last_user_running(entry.path):
            return False
        # Rename it first, so that a kill cannot leave half of the entry in use.
        doomed = cache.staging_path()
        os.rename(entry.path, doomed)
    remove(doomed)
    return True


def restore(sentinel: bytes) -> None:
    with suppress(OSError):
        os.rename(sentinel + b".hidden", sentinel)


def lock_out_pythons(entry: bytes, cleanup: ExitStack) -> bool:
    """Fails while a Python of the venv runs, in whichever sandbox: see hook/lock.py."""
    return try_lock(entry + b"/.pylaunch/used", os.O_RDWR, cleanup)


def lock_out_unpackers(cache: Cache, cleanup: ExitStack) -> bool:
    """Fails while a zip app unpacks, and has yet to record which components it uses."""
    return try_lock(cache.root + b"/parts", os.O_RDONLY, cleanup)


def try_lock(path: bytes, flags: int, cleanup: ExitStack) -> bool:
    try:
        descriptor = os.open(path, flags)
        cleanup.callback(os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        pass  # The file is lost, or the file system has no locks.
    return True


@lru_cache(maxsize=None)
def describe_processes() -> bytes:
    """Returns the command lines and environments of all other processes.

    A program names its venv in its command, and in PATH, which its children inherit.
    """
    if not os.path.exists("/proc/self/cmdline"):
        import subprocess

        return subprocess.run(["/bin/ps", "-axwwE", "-o", "command"], stdout=subprocess.PIPE).stdout
    texts = []
    # This very process may be the Python of a venv, which it needs no longer.
    for process in set(glob.glob(b"/proc/[0-9]*")) - {b"/proc/%d" % os.getpid()}:
        for file in (b"/cmdline", b"/environ"):
            with suppress(OSError):
                texts.append(read(process + file))
    return b"\0".join(texts)


def is_last_user_running(entry: bytes) -> bool:
    """Finds a head that has yet to exec, or a Python of an older release, which takes no lock."""
    with suppress(OSError, ValueError, IndexError):
        pid = int(read(entry + b"/.pylaunch/used").split()[0])
        if not os.path.exists("/proc/self/exe"):
            return is_alive(pid)
        return bool(LAUNCHER_OR_PYTHON.search(os.readlink(f"/proc/{pid}/exe")))
    return False


def is_alive(pid: int) -> bool:
    # In a container with no init, a killed process stays as a zombie.
    with suppress(OSError):
        return not read(b"/proc/%d/stat" % pid).rpartition(b") ")[2].startswith(b"Z")
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True
