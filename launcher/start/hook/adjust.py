"""The part of start-up that only some settings, variables and versions need."""

import os
import sys

from . import BYTECODE, SITE, VENV, config, in_runfiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

ADDED = "PYLAUNCH_ADDED_LIBRARY_PATH"
RESTARTED = "PYLAUNCH_RESTARTED"


def adjust(lost_libraries: "list[str]") -> None:
    for name, value in config["variables"]:
        os.environb.setdefault(name, value)
    if config["isolated"] and b"PYLAUNCH_PYTHONPATH" in os.environb:
        os.environb[b"PYTHONPATH"] = os.environb.pop(b"PYLAUNCH_PYTHONPATH")
    # The loader of a privileged interpreter removes the variable each time.
    if lost_libraries and os.environ.get(RESTARTED) != str(os.getpid()):
        _restart_with(lost_libraries)
    if config["aliases"]:
        from .namespaces import add_aliases

        add_aliases()
    if config["bytecode"] == b"off":
        sys.dont_write_bytecode = True
    if config["bytecode"] == b"cache":
        sys.pycache_prefix = BYTECODE
    if config["bytecode"] == b"cache" or config["isolated"]:
        # This script acts in time for a child's very first imports.
        sys.executable = VENV + "/bin/python3"
    if config["outer"] and not config["isolated"]:
        import site

        site.addsitedir(os.fsdecode(config["outer"]))
    _place_main_folder()


def start_own_hook() -> bool:
    """A parent's sys.path can come down as PYTHONPATH, and with it the parent's hook."""
    lib = "python%d.%d" % sys.version_info[:2] + "t" * ("t" in sys.abiflags)
    own, name = f"{sys.prefix}/lib/{lib}/site-packages", str(__package__)
    if not os.path.isdir(f"{own}/{name}") or os.path.samefile(own, SITE):
        return False
    del sys.modules[name], sys.modules[__name__]
    sys.path.insert(0, own)
    hook = __import__(name)
    del sys.path[0]
    hook.start()
    return True


def _restart_with(folders: "list[str]") -> None:
    """The dynamic loader reads its path once, so a child that lost the variable starts again."""
    command = getattr(sys, "orig_argv", None)
    if command is None and os.path.exists("/proc/self/cmdline"):
        with open("/proc/self/cmdline", "rb") as stream:
            command = stream.read().split(b"\0")[:-1]
    name = os.path.basename(os.fsdecode(command[0])).lower() if command else ""
    # Python may be embedded in a program that is not ours to restart.
    if not command or not name.startswith("python"):
        return
    variable = config["library_variable"].decode()
    present = [folder for folder in os.environ.get(variable, "").split(":") if folder]
    added = [folder for folder in os.environ.get(ADDED, "").split(":") if folder in present]
    changes = {
        variable: ":".join(present + folders),
        ADDED: ":".join(added + folders),
        RESTARTED: str(os.getpid()),
    }
    python = VENV + "/bin/python3" if config["isolated"] else sys.executable
    os.execve(python, [python, *command[1:]], {**os.environ, **changes})


def apply_pythonpath(ours: "list[str]") -> None:
    value = os.environ["PYTHONPATH"]
    if not value or sys.flags.ignore_environment:
        return
    given = {os.path.abspath(entry) for entry in value.split(":")}
    stdlib = os.path.dirname(os.__file__)
    archive = "%s/python%d%d.zip" % (os.path.dirname(stdlib), *sys.version_info[:2])
    count = next((at for at, entry in enumerate(sys.path) if entry not in given), len(sys.path))
    front, rest = sys.path[:count], sys.path[count:]
    extra = [entry for entry in front if entry not in (archive, stdlib, stdlib + "/lib-dynload")]
    # Another binary's imports, as a stock stub or a parent hands them down, must not beat ours.
    moved = [entry for entry in extra if config["isolated"] or _is_of_a_binary(entry)]
    if SITE in front and not config["isolated"]:
        # A parent of this venv passed on its whole sys.path, which is in order already.
        return
    if any(map(_is_of_a_binary, front)) and stdlib in front:
        # So must the interpreter's packages, which follow the standard library in a sys.path.
        moved += [entry for entry in front[front.index(stdlib) :] if entry in extra]
    last = [] if config["isolated"] else [each for each in front if each in moved + [SITE]]
    if SITE not in rest:
        rest.append(SITE)
    kept = [entry for entry in front if entry not in moved]
    sys.path[:] = kept + rest + [entry for entry in last if entry not in ours]


def _is_of_a_binary(entry: str) -> bool:
    return ".runfiles" in entry or os.path.isdir(entry + "/../../../.pylaunch")


def _place_main_folder() -> None:
    """Swaps the main file's real folder, with its undeclared files, for the one in runfiles."""
    if sys.flags.isolated:
        return
    main = in_runfiles(config["main"]) if config["main"] else ""
    # A reloader starts the main file again, with none of our flags.
    is_launch = "pylaunch" in sys._xoptions or _is_same_file(sys.argv[0], main)
    folder = os.path.dirname(main)
    if is_launch and folder and os.environ.get("PYTHONSAFEPATH") == "":
        sys.path.insert(0, folder)
    # Before 3.11, Bazel's stubs leave the declared neighbours importable.
    if sys.version_info < (3, 11) and folder and folder not in sys.path:
        sys.path.insert(sys.path.index(in_runfiles(b"")), folder)
    if is_launch and not (getattr(sys.flags, "safe_path", False) or sys.flags.no_site):
        sys.setprofile(_drop_first_entry)


def _is_same_file(one: str, other: str) -> bool:
    return os.path.exists(one) and os.path.exists(other) and os.path.samefile(one, other)


def _drop_first_entry(frame: "FrameType", event: str, argument: object) -> None:
    # Python adds the entry after site has run, and there is no later hook.
    if frame.f_globals.get("__name__") in ("__main__", "runpy") and _site_is_done(frame):
        sys.setprofile(None)
        del sys.path[0]


def _site_is_done(frame: "FrameType | None") -> bool:
    while frame and frame.f_globals.get("__name__") != "site":
        frame = frame.f_back
    return frame is None
