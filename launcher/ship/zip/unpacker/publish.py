"""Puts a zip app and its shared components into the cache, when the app unpacks.

Only what the cache lacks is read from the archive.
"""

import json
import os
import shutil
from collections import Counter
from contextlib import closing, suppress
from functools import partial
from typing import Dict, List, Optional

from writer.cache import Cache
from writer.entry import Entry
from writer.files import checksum, name_of, type_of, write
from writer.cache_entries import read_record
from writer.python import Python
from writer.removal import remove
from writer.repair import claim
from writer.venv import Venv

from .archive import Archive
from .extract import extract
from .inspection import RECORD, State, find_losses, inspect_component
from .symlink_trees import SharedSymlinkTrees, inspect_symlink_trees
from .store import Inspect, Store, is_shared
from .units import Unit
from .venvs import open_venv, write_venv

# The cache's names have this many digits.
IDENTITY_DIGITS = 16


class Unpacking:
    def __init__(self, cache: Cache, archive: Archive, host: Python, app: bytes) -> None:
        self.cache, self.archive, self.host, self.app = cache, archive, host, app
        self.store = Store(cache, app)
        self.scratch = cache.staging_path()
        # The cache entry of each shared component.
        self.components: Dict[Unit, bytes] = {}
        # Each shared cache entry that the app uses, with the function that inspects it.
        self.inspections: Dict[bytes, Inspect] = {}
        # The same entries, for the app's entry.json. Writing the venvs adds their symlink trees.
        self.uses: List[bytes] = []
        # The scratch directory of each unit that is not whole in the cache.
        self.fresh: Dict[Unit, bytes] = {}
        self.own_losses: List[bytes] = []

    def publish(self) -> None:
        with closing(self.store):
            is_own_whole = self.is_own_whole()
            self.choose_copies()
            if not is_own_whole:
                self.unpack_later(self.archive.own)
            os.mkdir(self.scratch, 0o700)
            try:
                self.publish_fresh()
            finally:
                remove(self.scratch)

    def find_settled_time(self) -> Optional[int]:
        """Returns a time at which all shared entries were as packed, or None if one has changed."""
        mtime = self.store.now()
        shared = [pair for pair in self.inspections.items() if is_shared(pair[0])]
        return mtime if all(self.store.check(*pair) is State.EXACT for pair in shared) else None

    def is_own_whole(self) -> bool:
        """Whether the app's own files are all in the cache. It also keeps cache pruning away."""
        is_sound = bool(type_of(self.app)) and claim(self.app, self.cache.launcher_pid)
        self.own_losses = find_losses(self.archive.own, self.app) if type_of(self.app) else []
        return is_sound and not self.own_losses

    def choose_copies(self) -> None:
        """Finds a usable cache entry for each shared component, or plans to unpack a new one."""
        seen: "Counter[str]" = Counter()
        for component in self.archive.components:
            identity = component.identity[:IDENTITY_DIGITS].encode()
            # Two components with equal content get an entry each, or a write to one would show in
            # both.
            if seen[component.identity]:
                identity = checksum(b"%s %d" % (identity, seen[component.identity]))
            seen[component.identity] += 1
            inspect = partial(inspect_component, self.archive, component)
            found = self.store.find(identity, inspect)
            self.components[component] = found or self.store.name_new_copy(identity)
            self.use(self.components[component], inspect)
            if not found or found in self.store.damaged:
                self.unpack_later(component)

    def keeps_copy(self, component: Unit) -> bool:
        return (
            name_of(self.components[component]) in self.store.used_before
            and component not in self.fresh
        )

    def use(self, entry: bytes, inspect: Inspect) -> None:
        self.inspections[entry] = inspect
        self.uses[:] = self.inspections

    def unpack_later(self, unit: Unit) -> None:
        self.fresh[unit] = b"%s/%d" % (self.scratch, len(self.fresh))

    def publish_fresh(self) -> None:
        self.started = os.stat(self.scratch).st_mtime_ns
        # All members are verified before anything is published.
        extract(self.archive, self.fresh)
        for component, entry in self.components.items():
            if component in self.fresh:
                self.store.add(entry, runfiles_path_of(component), partial(self.move_in, component))
        target = self.archive.binary["target"].encode()
        Entry(self.app, target, b"", self.uses).publish(self.cache, self.fill_app)
        if not self.store.is_new_app and {*map(name_of, self.uses)} != self.store.used_before:
            self.record_uses()

    def move_in(self, unit: Unit, staging: bytes) -> int:
        """Moves an extracted unit into the entry that is being written, and returns its size."""
        for name in os.listdir(self.fresh[unit]):
            os.rename(self.fresh[unit] + b"/" + name, staging + b"/" + name)
        # The sentinel file has to be the oldest, so that a cleaner that goes by age takes it first.
        os.utime(staging + b"/.pylaunch/canary", ns=(self.started, self.started))
        return unit.size()

    def fill_app(self, staging: bytes) -> int:
        own = self.archive.own
        # The venvs are always written anew, since a repair compares the old ones with them.
        unpacked = staging if own in self.fresh else self.app
        if own in self.fresh:
            self.move_in(own, staging)
            # Publishing mends an entry only where a file is missing or empty.
            for path in self.own_losses:
                with suppress(OSError):
                    os.unlink(path)
        for directory in {unpacked} if self.store.is_new_app else {unpacked, self.app}:
            self.symlink_components(directory)
        return own.size() + self.write_venvs(unpacked, staging)

    def symlink_components(self, app: bytes) -> None:
        for component, entry in self.components.items():
            path, fresh = self.archive.own.path_of(component.root, app), self.scratch + b"/link"
            if self.keeps_copy(component) and type_of(path) and os.lstat(path).st_size:
                continue
            # A large file stays a file, so that its real path lies in the runfiles.
            if component.is_one_file():
                link_or_copy(component.top(entry), fresh)
            else:
                os.symlink(component.top(entry), fresh)
            os.makedirs(os.path.dirname(path), exist_ok=True)
            os.rename(fresh, path)
            # A rename does nothing if both names are of one file.
            with suppress(FileNotFoundError):
                os.unlink(fresh)

    def write_venvs(self, unpacked: bytes, staging: bytes) -> int:
        size = 0
        for binary in self.archive.app["binaries"]:
            venv = open_venv(self.archive, binary, self.host, unpacked, self.app)
            shared = self.share_symlink_trees(venv)
            size += write_venv(self.archive, binary, shared, self.host, staging, self.app)
        return size

    def share_symlink_trees(self, venv: Venv) -> Venv:
        directories = {
            runfiles_path_of(p): entry
            for p, entry in self.components.items()
            if not p.is_one_file()
        }
        symlink_trees = SharedSymlinkTrees(venv, directories)
        if not symlink_trees.packages:
            return venv
        identity = symlink_trees.identity()
        entry = self.store.find(identity, inspect_symlink_trees) or self.store.name_new_copy(
            identity
        )
        description = b"the links of " + b", ".join(sorted(symlink_trees.packages))
        self.store.add(entry, description, partial(symlink_trees.write, entry))
        self.use(entry, inspect_symlink_trees)
        return Venv(symlink_trees.plan_of_app(entry), venv.python, venv.runfiles, venv.present[:-1])

    def record_uses(self) -> None:
        """Updates entry.json and keeps its mtime, since a newer file counts as edited."""
        before, fresh = os.stat(self.app + RECORD), self.scratch + b"/record"
        record = {**read_record(self.app + RECORD), "uses": [*map(os.fsdecode, self.uses)]}
        write(fresh, os.fsencode(json.dumps(record, ensure_ascii=False)))
        os.utime(fresh, ns=(before.st_atime_ns, before.st_mtime_ns))
        os.rename(fresh, self.app + RECORD)


def link_or_copy(original: bytes, path: bytes) -> None:
    try:
        os.link(original, path)
    except OSError:
        shutil.copy(original, path)  # The file system has no hard links, or no more for this file.


def runfiles_path_of(component: Unit) -> bytes:
    return component.root.partition("/")[2].encode()
