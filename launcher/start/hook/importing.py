"""Wraps three methods of Python's import system, in each interpreter of the venv.

Through them the hook expands deferred packages, looks past implicit `__init__.py` files, and
supplies bytecode. It adds no path hook, finder or loader, because some packages inspect those.
"""

import sys

from . import config, is_interruption
from .places import RUNFILES, SITE, is_ours, to_text
from .plain import find_plainly, may_be_implicit, read_plainly, write_plainly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, SourceFileLoader
    from typing import Any
else:
    from _frozen_importlib_external import FileFinder, SourceFileLoader

# The packages whose import expands a deferred symlink tree. Each path ends in a slash.
EXPANDING_PACKAGES = tuple(
    [f"{SITE}/{to_text(path)}" for each in config["expand_for"].values() for path in each]
)

# What a signal handler raised while a loader read bytecode, by the id of that loader.
interruptions: "dict[int, OSError]" = {}


def wrap_import_methods() -> None:
    setattr(FileFinder, "find_spec", find_spec)
    setattr(SourceFileLoader, "get_data", get_data)
    setattr(SourceFileLoader, "set_data", set_data)


def find_spec(self: FileFinder, fullname: str, target: "Any" = None) -> "ModuleSpec | None":
    """Replaces FileFinder.find_spec."""
    if EXPANDING_PACKAGES:
        wanted = f"{self.path}/{fullname.rpartition('.')[2]}/"
        if wanted.startswith(EXPANDING_PACKAGES):
            from .expanding import expand_for_import

            expand_for_import(wanted)
    spec = find_plainly(self, fullname, target)
    if config["protects_site"] and ("pip._internal" in sys.modules or "installer" in sys.modules):
        from .installers import watch_writes

        watch_writes()
    if config["aliases"] and self.path == RUNFILES:
        from .namespaces import find_alias, look_past

        alias = find_alias(self.path, fullname)
        if alias:
            return look_past(alias, self)
    if spec and spec.submodule_search_locations and spec.origin and may_be_implicit(spec.origin):
        from .namespaces import look_past

        return look_past(spec, self)
    return spec


def get_data(self: SourceFileLoader, path: str) -> bytes:
    """Replaces SourceFileLoader.get_data. If a .pyc is missing, it looks in other places."""
    if interruptions and id(self) in interruptions:
        raise interruptions.pop(id(self))
    try:
        return read_plainly(self, path)
    except OSError:
        if not is_bytecode(self, path):
            raise
    try:
        return read_other_bytecode(self, path)
    except OSError as error:
        # Python ignores any OSError from here, and asks for the source next.
        if is_interruption(error):
            interruptions[id(self)] = error
        raise


def read_other_bytecode(self: SourceFileLoader, path: str) -> bytes:
    if config["packs"] or self.path.startswith(RUNFILES + "/"):
        from .packs import find_in_packs

        packed = find_in_packs(self, path)
        if packed:
            return packed
    from .bytecode import find_elsewhere

    return read_plainly(self, find_elsewhere(self, path))


def set_data(self: SourceFileLoader, path: str, data: "Any", *, _mode: int = 0o666) -> None:
    """Replaces SourceFileLoader.set_data, so that no .pyc lands in the source tree."""
    if is_bytecode(self, path) and (is_ours(path) or is_ours(self.path)):
        from .bytecode import store

        store(self, path, bytes(data), _mode)
    else:
        write_plainly(self, path, data, _mode=_mode)


def is_bytecode(loader: SourceFileLoader, path: object) -> bool:
    has_source = isinstance(getattr(loader, "path", None), str)
    return has_source and isinstance(path, str) and path.endswith(".pyc")
