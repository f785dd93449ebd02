"""Has first-party code imported from the workspace, where an editor is to find it too."""

import os
import sys
from posix import F_OK, access  # Bound now, so that a program's mocks never get our calls.

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec
    from typing import Any
else:
    from _frozen_importlib_external import FileFinder

with open(__file__.rsplit("/", 4)[0] + "/.pylaunch/sources", "rb") as listing:
    directories = os.fsdecode(listing.read()).split("\0")
SOURCE_OF_BUILT = list(zip(directories[::2], directories[1::2]))
BUILT_OF_SOURCE = [(source, built) for built, source in SOURCE_OF_BUILT]
find_before = FileFinder.find_spec


def counterparts(directory: str, pairs: "list[tuple[str, str]]") -> "list[str]":
    found = [
        to + directory[len(top) :] for top, to in pairs if (directory + "/").startswith(top + "/")
    ]
    return [each for each in found if access(each + "/", F_OK)]


def find_spec(self: FileFinder, fullname: str, target: "Any" = None) -> "ModuleSpec | None":
    """A package with an __init__.py would otherwise hide its generated modules."""
    spec = find_before(self, fullname, target)
    if spec and spec.origin and spec.submodule_search_locations:
        path = spec.submodule_search_locations
        path += counterparts(path[0], BUILT_OF_SOURCE)
    return spec


ordered = [each for entry in sys.path for each in [*counterparts(entry, SOURCE_OF_BUILT), entry]]
sys.path[:] = dict.fromkeys(ordered)
setattr(FileFinder, "find_spec", find_spec)
