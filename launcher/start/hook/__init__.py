# Runs as every interpreter of the venv starts, so it imports nothing that is not loaded already.
# Packages inspect path hooks, finders and loaders, so it adds none, and only wraps three methods.
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, SourceFileLoader
    from typing import Any
else:
    from _frozen_importlib_external import FileFinder, SourceFileLoader

# The launcher appends the values.
config: "dict[str, Any]" = {}
SITE = os.path.dirname(os.path.dirname(__file__))
VENV = SITE.rsplit("/", 3)[0]
BYTECODE = VENV + "/.pylaunch/bytecode"
RUNFILES = ""
find_plainly = FileFinder.find_spec
read_plainly = SourceFileLoader.get_data
write_plainly = SourceFileLoader.set_data


def load(module: str) -> "Any":
    """Imports a part of this package past the program's own path hooks, which would see it."""
    name = f"{__name__}.{module}"
    if name not in sys.modules:
        part = type(sys)(name)
        part.__package__, part.__file__ = __name__, f"{__path__[0]}/{module}.py"
        exec(SourceFileLoader(name, part.__file__).get_code(name) or "", vars(part))
        sys.modules.setdefault(name, part)
    return sys.modules[name]


def in_runfiles(key: bytes) -> str:
    return RUNFILES + "/" + os.fsdecode(key) if key else RUNFILES


def is_ours(path: str) -> bool:
    return (path + "/").startswith((RUNFILES + "/", VENV + "/"))


def is_blank(init: str) -> bool:
    # A venv that comes with a list has no made-up file of its own.
    if config["lists_given"] and not init.startswith(RUNFILES + "/"):
        return False
    try:
        return is_ours(init) and not os.stat(init, follow_symlinks=config["is_copy"]).st_size
    except OSError:
        return False


def find_spec(self: FileFinder, fullname: str, target: "Any" = None) -> "ModuleSpec | None":
    spec = find_plainly(self, fullname, target)
    is_installing = "pip._internal" in sys.modules or "installer.records" in sys.modules
    if is_installing and config["guards_site"]:
        load("installers").refuse_writes()
    if spec and spec.submodule_search_locations and spec.origin and is_blank(spec.origin):
        spec = load("namespaces").look_past(spec)
    return spec


def is_bytecode(loader: SourceFileLoader, path: object) -> bool:
    source = getattr(loader, "path", None)
    if not (isinstance(path, str) and isinstance(source, str) and path.endswith(".pyc")):
        return False
    return not source.startswith(__path__[0])


def get_data(self: SourceFileLoader, path: str) -> bytes:
    try:
        return read_plainly(self, path)
    except OSError:
        if not is_bytecode(self, path):
            raise
    packed = config["has_packs"] and load("packs").find(self, path)
    return bytes(packed or load("bytecode").read(self, path))


def set_data(self: SourceFileLoader, path: str, data: "Any", *, _mode: int = 0o666) -> None:
    if is_bytecode(self, path):
        path, data = load("bytecode").place(self, path, data)
    write_plainly(self, path, data, _mode=_mode)


def start() -> None:
    global RUNFILES
    if RUNFILES:
        return
    if sys.prefix != VENV:
        from .adjust import start_own_hook

        if start_own_hook():
            return
    RUNFILES = os.fsdecode(config["runfiles"])
    ours = [*map(in_runfiles, config["before"]), SITE, *map(in_runfiles, config["after"])]
    known = set(ours)
    if "PYTHONPATH" in os.environ:
        from .adjust import apply_pythonpath

        apply_pythonpath(ours)
    at = sys.path.index(SITE)
    ours = [entry for entry in ours if entry not in sys.path[:at]]
    sys.path[at:] = ours + [entry for entry in sys.path[at:] if entry not in known]
    setattr(FileFinder, "find_spec", find_spec)
    setattr(SourceFileLoader, "get_data", get_data)
    setattr(SourceFileLoader, "set_data", set_data)
    loaded = os.environ.get(config["library_variable"].decode(), "").split(":")
    lost = [folder for folder in map(place_of, config["libraries"]) if folder not in loaded]
    is_plain = getattr(sys.flags, "safe_path", False) and "PYTHONSAFEPATH" not in os.environ
    if config["adjust"] or config["outer"] or lost or not is_plain:
        from .adjust import adjust

        adjust(lost)
    os.environ.pop("PYLAUNCH_RESTARTED", None)


def place_of(place: "list[bytes]") -> str:
    return VENV + "/" + os.fsdecode(place[1]) if place[0] == b"venv" else in_runfiles(place[1])
