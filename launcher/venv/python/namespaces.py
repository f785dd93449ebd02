"""Keeps the empty __init__.py files that Bazel makes up from hiding anything."""

import os
import sys

from . import LOADERS, VENV, Finder, Loader, config, is_made_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec, PathFinder
    from importlib.util import spec_from_file_location
else:
    # The same objects, with no module to load.
    from _frozen_importlib import ModuleSpec
    from _frozen_importlib_external import PathFinder, spec_from_file_location


def look_past(made_up: ModuleSpec) -> ModuleSpec:
    """Says what a package with a made-up __init__.py is, given all else of its name."""
    name = made_up.name
    parent = name.rpartition(".")[0]
    own = list(made_up.submodule_search_locations or [])
    portions: "list[str]" = []
    for entry in list(getattr(sys.modules.get(parent), "__path__", []) if parent else sys.path):
        spec = _find_in(entry, name)
        if spec is None:
            continue
        folders = list(spec.submodule_search_locations or [])
        if spec.loader is None or (folders and spec.origin and is_made_up(spec.origin)):
            portions += [folder for folder in folders if folder not in portions]
            spec = _module_beside(name, folders[0]) if spec.loader else None
            folders = []
        if spec:
            # A __path__ would make a module its own parent, which breaks relative imports.
            if folders or not parent:
                # pkgutil.extend_path asks every entry, also those behind the real package.
                behind = [folder for folder in own if folder not in portions]
                spec.submodule_search_locations = portions + folders + behind
            return spec
    in_wheel = any(folder.startswith(VENV + "/") for folder in portions)
    if in_wheel and (config["keeps_links"] or portions != own):
        return _portion(name, own)
    # First-party code keeps the regular package that Bazel gave it.
    made_up.submodule_search_locations = portions if own[0] in portions else own
    return made_up


def find_alias(name: str, repository: str) -> "ModuleSpec | None":
    init = repository + "/__init__.py"
    if not os.path.exists(init):
        return _portion(name, [repository])
    return spec_from_file_location(name, init, loader=Loader(name, init))


def _find_in(entry: str, name: str) -> "ModuleSpec | None":
    finder = PathFinder._path_importer_cache(entry)  # type: ignore[attr-defined]
    find = finder.find_plainly if isinstance(finder, Finder) else getattr(finder, "find_spec", None)
    return find(name) if find else None


def _module_beside(name: str, folder: str) -> "ModuleSpec | None":
    for loader, suffixes in LOADERS:
        for file in (folder + suffix for suffix in suffixes):
            if os.path.isfile(file):
                return spec_from_file_location(name, file, loader=loader(name, file))
    return None


def _portion(name: str, folders: "list[str]") -> ModuleSpec:
    spec = ModuleSpec(name, None)
    spec.submodule_search_locations = folders
    return spec
