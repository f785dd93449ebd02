# Runs as every interpreter of the venv starts, so it imports nothing that is not loaded already.
import os
import sys

import _frozen_importlib_external as machinery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, SourceFileLoader
    from typing import Any
else:
    FileFinder, SourceFileLoader = machinery.FileFinder, machinery.SourceFileLoader

# The launcher appends the settings and the call of start().
config: "dict[str, Any]" = {}
SITE = os.path.dirname(os.path.dirname(__file__))
VENV = SITE.rsplit("/", 3)[0]
BYTECODE = VENV + "/.pylaunch/bytecode"
RUNFILES = ""


def in_runfiles(key: bytes) -> str:
    return RUNFILES + "/" + os.fsdecode(key) if key else RUNFILES


def is_ours(path: str) -> bool:
    return (path + "/").startswith((RUNFILES + "/", VENV + "/"))


class Loader(SourceFileLoader):
    # Bytecode goes beside the file in runfiles, where it outlives the venv. If that folder is
    # read-only or a link into the source tree, it goes into the venv.
    def get_data(self, path: str) -> bytes:
        try:
            return super().get_data(path)
        except OSError:
            if not self._is_bytecode(path):
                raise
        try:
            return super().get_data(self._beside_runfile(path))
        except OSError:
            return super().get_data(BYTECODE + path)

    def set_data(self, path: str, data: "Any", *, _mode: int = 0o666) -> None:
        if self._is_bytecode(path):
            beside = self._beside_runfile(path)
            folder = os.path.realpath(beside.rsplit("/", 2)[0])
            path = beside if is_ours(folder) and os.access(folder, os.W_OK) else BYTECODE + path
        super().set_data(path, data, _mode=_mode)

    def _is_bytecode(self, path: str) -> bool:
        return path.startswith(self.path.rpartition("/")[0] + "/__pycache__/")

    def _beside_runfile(self, path: str) -> str:
        try:
            link = os.readlink(self.path)
        except OSError:
            return path
        if not link.startswith("/"):
            link = os.path.normpath(self.path + "/../" + link)
        if not (self.path.startswith(VENV) and is_ours(link)):
            return path
        return link.rpartition("/")[0] + "/__pycache__/" + path.rpartition("/")[2]


class Finder(FileFinder):
    def find_spec(self, fullname: str, target: "Any" = None) -> "ModuleSpec | None":
        spec = self.find_plainly(fullname)
        if spec and spec.submodule_search_locations and spec.origin and is_made_up(spec.origin):
            from .namespaces import look_past

            return look_past(spec)
        return spec

    def find_plainly(self, fullname: str) -> "ModuleSpec | None":
        if self.path == RUNFILES and fullname in ALIASES:
            from .namespaces import find_alias

            return find_alias(fullname, in_runfiles(ALIASES[fullname]))
        return super().find_spec(fullname)


def is_made_up(init: str) -> bool:
    try:
        status = os.stat(init, follow_symlinks=not config["keeps_links"])
    except OSError:
        return False
    if status.st_size or status.st_mode & config["given_mode"]:
        return False
    return is_ours(os.path.realpath(init))


def make_finder(path: str) -> Finder:
    if not (is_ours(path) and os.path.isdir(path)):
        raise ImportError("not in the runfiles or the venv", path=path)
    return Finder(path, *LOADERS)


ALIASES: "dict[str, bytes]" = {}
LOADERS = [
    (Loader if loader is SourceFileLoader else loader, suffixes)
    for loader, suffixes in machinery._get_supported_file_loaders()
]


def start(**settings: "Any") -> None:
    global RUNFILES
    config.update(settings)
    RUNFILES = os.path.normpath(os.path.join(VENV, os.fsdecode(config["runfiles"])))
    ours = [*map(in_runfiles, config["before"]), SITE, *map(in_runfiles, config["after"])]
    at = sys.path.index(SITE)
    known = set(ours)
    sys.path[at:] = ours + [entry for entry in sys.path[at:] if entry not in known]
    sys.path_hooks.insert(0, make_finder)
    sys.path_importer_cache.pop(SITE, None)
    variables = "PYTHONPATH" in os.environ or "PYTHONSAFEPATH" in os.environ
    unfinished = config["libraries"] and "PYLAUNCH_ADDED_LIBRARY_PATH" not in os.environ
    if config["adjust"] or variables or unfinished or sys.version_info < (3, 11):
        from .adjust import adjust

        adjust()
