"""Keeps the empty __init__.py files that Bazel makes up from hiding anything."""

import os
import sys

from . import RUNFILES, VENV, config, find_plainly, find_spec, in_runfiles, is_blank, is_ours

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, PathFinder
    from importlib.util import spec_from_file_location
    from typing import Any
else:
    # The same objects, with no module to load.
    from _frozen_importlib import ModuleSpec
    from _frozen_importlib_external import FileFinder, PathFinder, spec_from_file_location

ALIASES = {name.decode(): key for name, key in config["aliases"]}
# A plan lists the files that Bazel was given, which a copy of the tree no longer shows.
GIVEN = None
if config["lists_given"]:
    with open(os.path.dirname(__file__) + "/given.txt", "rb") as listing:
        GIVEN = listing.read()
IS_UNSURE = config["is_copy"] and GIVEN is None


def look_past(blank: ModuleSpec) -> ModuleSpec:
    """Says what a package with an empty __init__.py is, given all else of its name."""
    if not _is_made_up(blank):
        return blank
    name = blank.name
    parent = name.rpartition(".")[0]
    own = list(blank.submodule_search_locations or [])
    path = getattr(sys.modules.get(parent), "__path__", []) if parent else sys.path
    entries = [entry for entry in path if isinstance(entry, str)]
    # A program may ask the finder of a folder that no import would search.
    if os.path.dirname(os.path.normpath(own[0])) not in [os.path.normpath(e) for e in entries]:
        return blank
    portions: "list[str]" = []
    for entry in entries:
        spec = _find_in(entry, name)
        if spec is None:
            continue
        folders = list(spec.submodule_search_locations or [])
        if spec.loader is None or _is_made_up(spec):
            portions += [folder for folder in folders if folder not in portions]
            spec = _module_beside(name, entry) if spec.loader and not IS_UNSURE else None
            folders = []
        if spec and IS_UNSURE and own[0] in portions and not _is_namespace_shim(spec):
            # Somebody may have written the empty file, so it wins as under the stock stub.
            blank.submodule_search_locations = portions[portions.index(own[0]) :]
            return blank
        if spec:
            # A __path__ would make a module its own parent, which breaks relative imports.
            if folders or not parent:
                # pkgutil.extend_path asks every entry, also those behind the real package.
                behind = [folder for folder in own if folder not in portions]
                spec.submodule_search_locations = portions + folders + behind
            return spec
    in_wheel = any(folder.startswith(VENV + "/") for folder in portions)
    if in_wheel and (not IS_UNSURE or portions != own):
        return _portion(name, own)
    # First-party code keeps the regular package that Bazel gave it.
    blank.submodule_search_locations = portions if own[0] in portions else own
    return blank


def add_aliases() -> None:
    def find_with_aliases(self: FileFinder, name: str, target: "Any" = None) -> "ModuleSpec | None":
        alias = _find_alias(self.path, name)
        return look_past(alias) if alias else find_spec(self, name, target)

    setattr(FileFinder, "find_spec", find_with_aliases)


def _is_made_up(spec: ModuleSpec) -> bool:
    init = spec.origin
    if not (spec.submodule_search_locations and init and is_blank(init)):
        return False
    if GIVEN is None:
        return is_ours(os.path.realpath(init))
    key = os.fsencode(init[len(RUNFILES) + 1 :])
    return init.startswith(RUNFILES + "/") and b"\n%s\n" % key not in GIVEN


def _is_namespace_shim(spec: ModuleSpec) -> bool:
    try:
        with open(spec.origin or "", "rb") as source:
            start = source.read(8192)
    except OSError:
        return False
    return b"extend_path" in start or b"declare_namespace" in start


def _find_alias(entry: str, name: str) -> "ModuleSpec | None":
    if entry != RUNFILES or name not in ALIASES:
        return None
    repository = in_runfiles(ALIASES[name])
    init = repository + "/__init__.py"
    if os.path.exists(init):
        return spec_from_file_location(name, init)
    return _portion(name, [repository])


def _finder_for(entry: str) -> "Any":
    return PathFinder._path_importer_cache(entry)  # type: ignore[attr-defined]


def _find_in(entry: str, name: str) -> "ModuleSpec | None":
    finder = _finder_for(entry)
    if isinstance(finder, FileFinder):
        return _find_alias(entry, name) or find_plainly(finder, name)
    return finder.find_spec(name) if hasattr(finder, "find_spec") else None


def _module_beside(name: str, entry: str) -> "ModuleSpec | None":
    for suffix, loader in getattr(_finder_for(entry), "_loaders", []):
        file = f"{entry}/{name.rpartition('.')[2]}{suffix}"
        if os.path.isfile(file):
            return spec_from_file_location(name, file, loader=loader(name, file))
    return None


def _portion(name: str, folders: "list[str]") -> ModuleSpec:
    spec = ModuleSpec(name, None)
    spec.submodule_search_locations = folders
    return spec
