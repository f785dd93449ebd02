"""Adds the freshness checks to a zip app's saved launch, after the app has unpacked.

A warm launch cannot look at every file, so for most it trusts each cache entry's sentinel file.
"""

import os
from contextlib import suppress
from typing import Iterable, List

from writer.files import name_of, read
from writer.location import IS_SHARING
from writer.saved import SavedLaunch, shallowest

from .publish import Unpacking
from .store import BOOT_ID
from .units import CONTENT, is_file
from .venvs import open_venv

# A warm launch takes some microseconds for each.
MAX_WATCHED_DIRECTORIES = MAX_WATCHED_FILES = 100
SENTINEL = b"/.pylaunch/canary"


def watch_app(saved: SavedLaunch, unpacking: Unpacking) -> None:
    archive, app = unpacking.archive, unpacking.app
    units = [archive.own, *archive.components]
    directories = [
        name for unit in units for name in unit.directories() if "/__pycache__" not in name
    ]
    directories += [os.path.dirname(component.root) for component in archive.components]
    files = [
        member.filename
        for unit in units
        for member in unit.members
        if is_file(member) and member.file_size
    ]
    binary = f"{archive.app['runfiles']}/{archive.binary['key']}"
    saved.watch(app, [b"venvs"], nearest(directories, binary)[:MAX_WATCHED_DIRECTORIES])
    saved.require(b"_pl_have_contents", app, *nearest(files, binary)[:MAX_WATCHED_FILES])
    watch_components(saved, unpacking)
    watch_venvs(saved, unpacking)
    if not IS_SHARING:
        watch_boot(saved, app)


def nearest(names: Iterable[str], binary: str) -> List[bytes]:
    """Sorts what is beside the binary first, and then what is near the top."""
    package = os.path.dirname(binary)
    ordered = sorted(
        set(names),
        key=lambda name: (
            package not in (name, os.path.dirname(name)),
            name.count("/"),
            name,
        ),
    )
    return [name.encode() for name in ordered]


def watch_components(saved: SavedLaunch, unpacking: Unpacking) -> None:
    directory, names = unpacking.store.directory, [*map(name_of, unpacking.uses)]
    contents = [name + inner for name in names for inner in (CONTENT, SENTINEL)]
    saved.require(b"_pl_have_contents", directory, *contents)
    saved.entries += unpacking.uses
    mtime = unpacking.find_settled_time()
    if mtime is None:
        saved.is_worth_saving = False
    elif names:
        saved.require(b"_pl_are_untouched", saved.stamp(mtime), directory, *names)


def watch_venvs(saved: SavedLaunch, unpacking: Unpacking) -> None:
    archive, app = unpacking.archive, unpacking.app
    for binary in archive.app["binaries"]:
        venv = open_venv(archive, binary, unpacking.host, app, app)
        paths = [b".", b".pylaunch", b".pylaunch/launch.sh", *venv.own_files()]
        paths += shallowest(venv.own_directories())
        saved.require(b"_pl_are_unchanged", archive.own.path_of(binary["venv"], app), *paths)


def watch_boot(saved: SavedLaunch, app: bytes) -> None:
    """Nothing is synced, so a power cut can leave any file empty. A reboot therefore checks all."""
    with suppress(OSError):
        saved.require(b"_pl_is_same_boot", BOOT_ID, read(BOOT_ID).strip(), app)
