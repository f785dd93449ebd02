# Puts an app and its parts into the cache. Only what the cache lacks is read from the archive.
import os
from contextlib import suppress
from functools import partial
from typing import Dict, List

from writer.cache import Cache
from writer.entry import Entry
from writer.files import type_of
from writer.python import Python
from writer.removal import remove
from writer.repair import claim

from .archive import Archive
from .extract import extract
from .losses import find_losses, is_missing_or_empty
from .units import Unit
from .venvs import write_venvs

# The cache's names have this many digits.
IDENTITY_DIGITS = 16


class Unpacking:
    def __init__(self, cache: Cache, archive: Archive, host: Python, app: bytes) -> None:
        self.cache, self.archive, self.host, self.app = cache, archive, host, app
        self.parts = {
            part: cache.path_of(b"parts", b"part", part.identity[:IDENTITY_DIGITS].encode())
            for part in archive.parts
        }
        # An app may have the same content under two names.
        self.distinct_parts = {entry: part for part, entry in self.parts.items()}
        self.scratch = cache.staging_path()
        # Where in the scratch folder each unit goes that is not whole in the cache.
        self.fresh: Dict[Unit, bytes] = {}
        # What has to give way to its fresh copy.
        self.losses: Dict[Unit, List[bytes]] = {}

    def publish(self) -> None:
        own = self.archive.own
        # A program may change its unpacked files, but a new app gets them as they were packed.
        allows_edits = bool(type_of(self.app))
        for entry, unit in [(self.app, own), *self.distinct_parts.items()]:
            if not self.is_whole(unit, entry, allows_edits):
                self.fresh[unit] = b"%s/%d" % (self.scratch, len(self.fresh))
        os.mkdir(self.scratch, 0o700)
        try:
            self.started = os.stat(self.scratch).st_mtime_ns
            # All is checked before anything is published.
            extract(self.archive, self.fresh, self.find_single_files())
            for entry, part in self.distinct_parts.items():
                if part in self.fresh:
                    key = part.root.partition("/")[2].encode()
                    Entry(entry, key, b"", []).publish(self.cache, partial(self.move_in, part))
            target = self.archive.binary["target"].encode()
            Entry(self.app, target, b"", [*self.distinct_parts]).publish(self.cache, self.fill_app)
        finally:
            remove(self.scratch)

    def is_whole(self, unit: Unit, entry: bytes, allows_edits: bool) -> bool:
        # From here on, no sweep takes the entry.
        is_sound = bool(type_of(entry)) and claim(entry, self.cache.launcher_pid)
        if not type_of(entry):
            return False
        self.losses[unit] = find_losses(unit, entry, allows_edits)
        if unit is self.archive.own:
            links = [unit.path_of(part.root, entry) for part in self.parts]
            self.losses[unit] += [path for path in links if is_missing_or_empty(path)]
        return is_sound and not self.losses[unit]

    def find_single_files(self) -> Dict[Unit, bytes]:
        return {
            part: self.fresh.get(self.distinct_parts[entry], entry)
            for part, entry in self.parts.items()
            if part.is_one_file()
        }

    def move_in(self, unit: Unit, staging: bytes) -> int:
        for name in os.listdir(self.fresh[unit]):
            os.rename(self.fresh[unit] + b"/" + name, staging + b"/" + name)
        # A cleaner that goes by age has to take the canary first.
        os.utime(staging + b"/.pylaunch/canary", ns=(self.started, self.started))
        # Publishing mends an entry only where a file is missing or empty.
        for path in self.losses.get(unit, []):
            with suppress(OSError):
                os.unlink(path)
        return unit.size()

    def fill_app(self, staging: bytes) -> int:
        own = self.archive.own
        # Where the runfiles are whole, fresh venvs are cheap and show what else is lost.
        unpacked = staging if own in self.fresh else self.app
        if own in self.fresh:
            self.move_in(own, staging)
            for part, entry in self.parts.items():
                if not part.is_one_file():
                    link = own.path_of(part.root, staging)
                    os.makedirs(os.path.dirname(link), exist_ok=True)
                    os.symlink(part.top(entry), link)
        return own.size() + write_venvs(self.archive, self.host, unpacked, staging, self.app)
