# Makes the links of a unit, and the files that the archive holds as links to an equal one.
import os
import shutil
from typing import Dict
from zipfile import ZipInfo

from .units import Unit, is_copy

# Below this, a copy is cheap, and a program that writes to one does not change its twins.
HARD_LINK_BYTES = 1 << 16


def make_links(unit: Unit, folder: bytes, targets: Dict[ZipInfo, bytes]) -> None:
    inside = unit.top(folder) + b"/"
    links = {}
    for entry in sorted(targets, key=lambda entry: not is_copy(entry)):
        name, target = entry.filename, targets[entry]
        path = unit.path_of(name, folder)
        goal = os.path.normpath(os.path.join(os.path.dirname(path), target))
        if target.startswith(b"/") or not (goal + b"/").startswith(inside):
            raise ValueError(f"a link would leave the folder: {name!r}")
        if not is_copy(entry):
            os.symlink(target, path)
            links[name] = path
        elif not os.path.isfile(goal) or os.path.lexists(path):
            raise ValueError(f"a copy has no original: {name!r}")
        else:
            duplicate(goal, path)
    for name, path in links.items():
        if not (os.path.realpath(path) + b"/").startswith(inside):
            raise ValueError(f"a link would leave the folder: {name!r}")


def duplicate(original: bytes, path: bytes) -> None:
    if os.path.getsize(original) >= HARD_LINK_BYTES:
        try:
            os.link(original, path)
            return
        except OSError:
            pass  # The file system has no hard links, or no more for this file.
    shutil.copy(original, path)
