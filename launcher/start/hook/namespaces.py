"""Keeps an implicit `__init__.py` from hiding other packages of the same name.

Under legacy_create_init, Bazel adds an empty `__init__.py` to each directory above a Python file.
That would end Python's search at the first directory of a name. importing.py calls this when it has
found such a package, and the search goes on here.
"""

import sys

from . import config, read_file
from .paths import REGULAR, real_path, type_of
from .places import RUNFILES, VENV, in_runfiles, is_ours, to_bytes
from .plain import find_plainly, may_be_implicit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, PathFinder
    from importlib.util import spec_from_file_location
    from typing import Any
else:
    # The same objects, with no module to load.
    from _frozen_importlib import ModuleSpec
    from _frozen_importlib_external import FileFinder, PathFinder, spec_from_file_location

ALIASES = {name.decode(): runfiles_path for name, runfiles_path in config["aliases"]}
# In a copy of the runfiles, an implicit `__init__.py` looks like an empty source file. Only the
# list in a plan tells them apart.
IS_UNSURE = config["is_copy"] and not config["given_inits"]


def look_past(found: ModuleSpec, finder: FileFinder) -> ModuleSpec:
    """Returns the spec that the import would have found without implicit `__init__.py` files."""
    if not has_implicit_init(found):
        return found
    entries = search_path_of(found.name)
    # A program may ask the finder of a directory that no import would search.
    if not any(directory_of(finder_for(entry)) == directory_of(finder) for entry in entries):
        return found
    [own] = directories_of(found)
    portions, real = search(found.name, entries)
    if real and IS_UNSURE and own in portions and not is_namespace_shim(real):
        # Somebody may have written the empty file, so it wins as under the stock stub.
        return with_directories(found, portions[portions.index(own) :])
    if real:
        return join_portions(real, portions, own)
    is_in_wheel = any(directory.startswith(VENV + "/") for directory in portions)
    if is_in_wheel and (not IS_UNSURE or portions != [own]):
        return with_directories(ModuleSpec(found.name, None), [own])
    # First-party code keeps the regular package that Bazel gave it.
    return with_directories(found, portions if own in portions else [own])


def search(name: str, entries: "list[str]") -> "tuple[list[str], ModuleSpec | None]":
    """Returns the portions of a namespace package, and the real module that ends the search."""
    portions: "list[str]" = []
    for entry in entries:
        spec = find_in(entry, name)
        if spec is None:
            continue
        if spec.loader and not has_implicit_init(spec):
            return portions, spec
        portions += [directory for directory in directories_of(spec) if directory not in portions]
        hidden = module_beside(name, entry) if spec.loader and not IS_UNSURE else None
        if hidden:
            return portions, hidden
    return portions, None


def join_portions(real: ModuleSpec, ahead: "list[str]", own: str) -> ModuleSpec:
    """Lets a real package also import from the portions that come before it."""
    # A __path__ would make an inner module its own parent, which breaks its relative imports.
    if not directories_of(real) and "." in real.name:
        return real
    # pkgutil.extend_path asks every entry, also those behind the real package.
    behind = [] if own in ahead else [own]
    return with_directories(real, ahead + directories_of(real) + behind)


def find_alias(entry: str, name: str) -> "ModuleSpec | None":
    """Finds a repository by its apparent name, as in `import rules_python`."""
    if entry != RUNFILES or name not in ALIASES:
        return None
    repository = in_runfiles(ALIASES[name])
    if type_of(repository + "/__init__.py"):
        return spec_from_file_location(name, repository + "/__init__.py")
    return with_directories(ModuleSpec(name, None), [repository])


def has_implicit_init(spec: ModuleSpec) -> bool:
    init = spec.origin
    if not (spec.submodule_search_locations and init and may_be_implicit(init)):
        return False
    if not config["given_inits"]:
        return is_ours(real_path(init))
    return b"\n%s\n" % to_bytes(init[len(RUNFILES) + 1 :]) not in config["given_inits"]


def is_namespace_shim(spec: ModuleSpec) -> bool:
    """Whether an `__init__.py` may extend its `__path__` through pkgutil or pkg_resources."""
    source = read_file(spec.origin or "")
    return b"extend_path" in source or b"declare_namespace" in source


def search_path_of(name: str) -> "list[str]":
    package = name.rpartition(".")[0]
    path = getattr(sys.modules.get(package), "__path__", []) if package else sys.path
    return [entry for entry in path if isinstance(entry, str)]


def finder_for(entry: str) -> "Any":
    return PathFinder._path_importer_cache(entry)  # type: ignore[attr-defined]


def directory_of(finder: object) -> str:
    return str(getattr(finder, "path", "")).rstrip("/")


def find_in(entry: str, name: str) -> "ModuleSpec | None":
    finder = finder_for(entry)
    if isinstance(finder, FileFinder):
        return find_alias(entry, name) or find_plainly(finder, name)
    return finder.find_spec(name) if hasattr(finder, "find_spec") else None


def module_beside(name: str, entry: str) -> "ModuleSpec | None":
    """Finds NAME.py, which NAME/__init__.py hides."""
    for suffix, loader in getattr(finder_for(entry), "_loaders", []):
        file = f"{entry}/{name.rpartition('.')[2]}{suffix}"
        if type_of(file) == REGULAR:
            return spec_from_file_location(name, file, loader=loader(name, file))
    return None


def directories_of(spec: ModuleSpec) -> "list[str]":
    return list(spec.submodule_search_locations or [])


def with_directories(spec: ModuleSpec, directories: "list[str]") -> ModuleSpec:
    spec.submodule_search_locations = directories
    return spec
