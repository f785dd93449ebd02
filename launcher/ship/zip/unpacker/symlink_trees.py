"""Shares a zip app's symlink trees between its versions, when the app unpacks.

A package such as torch needs a symlink for each file. Those depend on the wheels alone, so they go
into a cache entry of their own, and each version of the app has one symlink for the package.
"""

import copy
import os
from typing import Dict, List, Set, Tuple

from writer.files import checksum, read, write
from writer.plan import Plan
from writer.python import Python
from writer.venv import Venv

from .inspection import Check, State
from .units import CONTENT

Records = List[Tuple[bytes, bytes]]

# A plan's paths are relative to site-packages.
OUTSIDE_SITE = b"../"
OWN_DIRECTORY = b"../../../.pylaunch"
TREE_RECORD_KINDS = (b"folder", b"link", b"absent")
COUNT = b"/.pylaunch/count"


class SharedSymlinkTrees:
    """`components` has the cache entry of each shared directory, by its runfiles path."""

    def __init__(self, venv: Venv, components: Dict[bytes, bytes]) -> None:
        self.plan: Plan = venv.plan
        self.python: Python = venv.python
        self.site, self.components = venv.site, components
        self.records = {
            kind: [each for each in self.plan[kind] if not each[0].startswith(OWN_DIRECTORY)]
            for kind in TREE_RECORD_KINDS
        }
        self.packages: Set[bytes] = set()
        # An rpath may lead to any other wheel, so all of them have to be there.
        roots = tuple(runfiles_path + b"/" for runfiles_path in components)
        if venv.symlink_trees and all(
            (runfiles_path + b"/").startswith(roots) for _, runfiles_path in self.records[b"link"]
        ):
            inside = [path for path in venv.symlink_trees if not path.startswith(OUTSIDE_SITE)]
            self.packages = set(map(top_of, inside))

    def identity(self) -> bytes:
        return checksum(repr((self.records, sorted(self.components.items()), self.site)).encode())

    def write(self, entry: bytes, staging: bytes) -> int:
        """Writes the trees into `staging`, which will be at `entry`. Returns their size."""
        runfiles = CONTENT + b"/runfiles"
        for runfiles_path, component in self.components.items():
            symlink = b"%s/%s" % (staging + runfiles, runfiles_path)
            os.makedirs(os.path.dirname(symlink), exist_ok=True)
            os.symlink(component + CONTENT, symlink)
        plan = with_records(self.plan, self.records)
        venv = Venv(plan, self.python, entry + runfiles, staging + runfiles)
        os.mkdir(staging + CONTENT + b"/venv")
        size = venv.write_packages(staging + CONTENT + b"/venv", b"")
        os.chdir(b"/")
        write(staging + COUNT, b"%d" % len(list_statuses(staging + CONTENT)))
        return size

    def plan_of_app(self, entry: bytes) -> Plan:
        """Returns the app's plan, with one symlink into `entry` for each of the packages."""
        records = dict(self.plan.records)
        for kind in TREE_RECORD_KINDS:
            given = self.plan[kind]
            records[kind] = [each for each in given if top_of(each[0]) not in self.packages]
        site = b"%s%s/venv/%s/" % (entry, CONTENT, self.site)
        records[b"alias"] = self.plan[b"alias"] + [(name, site + name) for name in self.packages]
        return with_records(self.plan, records)


def inspect_symlink_trees(entry: bytes, check: Check) -> State:
    statuses = list_statuses(entry + CONTENT)
    # A power cut can leave the count empty.
    written_count = read(entry + COUNT)
    if not written_count or len(statuses) < int(written_count):
        return State.DAMAGED
    has_changed = any(status.st_ctime_ns > check.since for status in statuses)
    return State.EDITED if has_changed else State.EXACT


def list_statuses(directory: bytes) -> List[os.stat_result]:
    statuses = [os.lstat(directory)]
    for each in os.scandir(directory):
        is_directory = each.is_dir(follow_symlinks=False)
        statuses += list_statuses(each.path) if is_directory else [each.stat(follow_symlinks=False)]
    return statuses


def with_records(plan: Plan, records: Dict[bytes, Records]) -> Plan:
    changed = copy.copy(plan)
    changed.records = records
    return changed


def top_of(path: bytes) -> bytes:
    return path.partition(b"/")[0]
