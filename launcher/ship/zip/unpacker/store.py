"""Keeps the components that zip apps share, such as wheels, in the cache's directory `parts`.

A component may have several copies there. One that several apps use is never mended or replaced,
since they may be running from it: an app that finds it changed makes a new one. A copy that only
its owner uses keeps that app's writes, and gets back the files that it has lost.
"""

import glob
import itertools
import os
from contextlib import suppress
from typing import Callable, Dict, List, Optional

from writer.cache import Cache
from writer.entry import Entry
from writer.files import ensure_private_directory, exists, name_of, read, type_of, write
from writer.cache_entries import StoredEntry
from writer.repair import claim, wait_for_pruning

from .inspection import Check, State

BOOT_ID = b"/proc/sys/kernel/random/boot_id"
# Stored in place of a boot's id once the files were read after a reboot, and so are on disk.
ON_DISK = b"on disk"
# The app that made the copy. It may change it until another app uses it too.
OWNER = b"/.pylaunch/owner"
SHARED = b"/.pylaunch/shared"
# Its mtime is that of the last check that found all as it was packed. It holds that boot's id.
CHECKED = b"/.pylaunch/checked"

Inspect = Callable[[bytes, Check], State]


class Store:
    def __init__(self, cache: Cache, app: bytes) -> None:
        self.cache, self.app = cache, name_of(app)
        self.directory = cache.root + b"/parts"
        self.boot = content_of(BOOT_ID).strip()
        ensure_private_directory(self.directory)
        # Until the app's entry.json names its components, this lock keeps cache pruning away from
        # all.
        self.lock = os.open(self.directory, os.O_RDONLY)
        wait_for_pruning(self.lock)
        self.is_new_app = not type_of(app)
        self.used_before = {name_of(entry) for entry in StoredEntry(app).uses}
        # The corrupt files of each copy that the last check found damaged.
        self.damaged: Dict[bytes, List[bytes]] = {}

    def close(self) -> None:
        os.close(self.lock)

    def find(self, identity: bytes, inspect: Inspect) -> Optional[bytes]:
        """Returns the cache entry of a copy that this app may use, if there is one."""
        for entry in self.candidates(identity):
            is_private = not self.is_new_app and self.is_owner(entry) and not is_shared(entry)
            is_usable = self.check(entry, inspect) is State.EXACT or is_private
            if is_usable and claim(entry, self.cache.launcher_pid):
                self.join(entry)
                return entry
        return None

    def candidates(self, identity: bytes) -> List[bytes]:
        """An app that has run before may write to its components, so it joins no further copy."""
        copies = sorted(glob.glob(glob.escape(self.directory) + b"/part.*-" + identity))
        return [
            entry
            for entry in copies
            if self.is_new_app or name_of(entry) in self.used_before or self.is_owner(entry)
        ]

    def name_new_copy(self, identity: bytes) -> bytes:
        """Apps that start at once choose the same name, and the slower takes the other's copy."""
        names = (self.cache.path_of(b"parts", b"part.%d" % n, identity) for n in itertools.count())
        return next(name for name in names if not type_of(name))

    def add(self, entry: bytes, description: bytes, fill: Callable[[bytes], int]) -> None:
        """Publishes a new copy, or mends a damaged one."""

        def fill_and_sign(staging: bytes) -> int:
            write(staging + OWNER, self.app)
            return fill(staging)

        is_new = not type_of(entry)
        if is_new or entry in self.damaged:
            # Publishing mends an entry only where a file is missing or empty.
            for path in self.damaged.pop(entry, []):
                with suppress(FileNotFoundError):
                    os.unlink(path)
            Entry(entry, description, b"", []).publish(self.cache, fill_and_sign)
        if is_new:
            self.note_check(entry, self.now(), self.boot)
        self.join(entry)

    def join(self, entry: bytes) -> None:
        """Records that this app uses the copy."""
        if not self.is_owner(entry):
            write(entry + SHARED, b"", flags=0)
        # The app that made it may have had no reason to let other users in.
        if self.cache.is_passable:
            os.chmod(entry, 0o755)

    def is_owner(self, entry: bytes) -> bool:
        return content_of(entry + OWNER) == self.app

    def check(self, entry: bytes, inspect: Inspect) -> State:
        started, boot = self.now(), content_of(entry + CHECKED)
        last = os.stat(entry + CHECKED).st_mtime_ns if exists(entry + CHECKED) else 0
        # Nothing is synced, so after a power cut any file may be wrong, whatever its mtimes.
        check = Check(since=last, reads_all=boot not in (self.boot, ON_DISK) or last > started)
        try:
            state = inspect(entry, check)
        except (FileNotFoundError, NotADirectoryError, PermissionError):
            state = State.DAMAGED
        if state is State.DAMAGED:
            self.damaged[entry] = check.corrupt
        if state is State.EXACT:
            is_on_disk = boot != self.boot and not check.has_seen_change
            self.note_check(entry, started, ON_DISK if is_on_disk else self.boot)
        return state

    def note_check(self, entry: bytes, mtime_ns: int, boot: bytes) -> None:
        with suppress(OSError):
            write(entry + CHECKED, boot, flags=os.O_TRUNC)
            os.utime(entry + CHECKED, ns=(mtime_ns, mtime_ns))

    def now(self) -> int:
        """Returns the time by the clock of the cache's file system, which may be a server's."""
        os.utime(self.cache.root + b"/tmp")
        return os.stat(self.cache.root + b"/tmp").st_mtime_ns


def is_shared(entry: bytes) -> bool:
    return exists(entry + SHARED)


def content_of(file: bytes) -> bytes:
    try:
        return read(file)
    except OSError:
        return b""
