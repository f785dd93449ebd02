"""The part of start-up that only some settings, variables and versions need."""

import os
import sys

from . import ALIASES, BYTECODE, SITE, VENV, config, in_runfiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

ADDED = "PYLAUNCH_ADDED_LIBRARY_PATH"


def adjust() -> None:
    for name, value in config["variables"]:
        os.environb.setdefault(name, value)
    if config["libraries"] and ADDED not in os.environ:
        _restart_with_libraries()
    ALIASES.update((name.decode(), key) for name, key in config["aliases"])
    if config["bytecode"] == b"off":
        sys.dont_write_bytecode = True
    if config["bytecode"] == b"cache":
        sys.pycache_prefix = BYTECODE
        # This script passes the prefix as a flag, in time for a child's very first imports.
        sys.executable = VENV + "/bin/python3"
    if not sys.flags.ignore_environment:
        _apply_pythonpath()
    _place_main_folder()


def _restart_with_libraries() -> None:
    """The dynamic loader reads its path once, so a child that lost the variable starts again."""
    command = getattr(sys, "orig_argv", None)
    if command is None and os.path.exists("/proc/self/cmdline"):
        with open("/proc/self/cmdline", "rb") as stream:
            command = stream.read().split(b"\0")[:-1]
    # Without these, Python is embedded in a program that is not ours to restart.
    if not command or not os.path.basename(os.fsdecode(command[0])).lower().startswith("python"):
        return
    variable = "DYLD_LIBRARY_PATH" if sys.platform == "darwin" else "LD_LIBRARY_PATH"
    present = [folder for folder in os.environ.get(variable, "").split(":") if folder]
    wanted = [
        VENV + "/" + os.fsdecode(path) if base == b"venv" else in_runfiles(path)
        for base, path in config["libraries"]
    ]
    added = [folder for folder in wanted if folder not in present]
    if added:
        changes = {variable: ":".join(present + added), ADDED: ":".join(added)}
        os.execve(sys.executable, [sys.executable, *command[1:]], {**os.environ, **changes})


def _apply_pythonpath() -> None:
    value = os.environ.get("PYTHONPATH")
    given = {os.path.abspath(entry) for entry in value.split(":")} if value else set()
    count = next((at for at, entry in enumerate(sys.path) if entry not in given), 0)
    front, rest = sys.path[:count], sys.path[count:]
    if SITE in front:
        # A parent passed on its whole sys.path, which is in order already.
        return
    stdlib = os.path.dirname(os.__file__)
    extra = [entry for entry in front if entry not in (stdlib, stdlib + "/lib-dynload")]
    # Bazel's own stub hands its imports down like this; they must not beat the binary's own.
    moved = [entry for entry in extra if config["isolated"] or ".runfiles" in entry]
    last = [entry for entry in moved if entry not in rest and not config["isolated"]]
    sys.path[:] = [entry for entry in front if entry not in moved] + rest + last


def _place_main_folder() -> None:
    """Swaps the main file's real folder, with its undeclared files, for the one in runfiles."""
    is_launch = "pylaunch" in sys._xoptions or sys.argv[0] == in_runfiles(config["main"])
    if sys.flags.isolated:
        return
    folder = in_runfiles(config["main"].rpartition(b"/")[0]) if config["main"] else None
    if is_launch and folder and os.environ.get("PYTHONSAFEPATH") == "":
        sys.path.insert(0, folder)
    if sys.version_info < (3, 11):
        # Before 3.11, Bazel's stubs leave the declared neighbours importable.
        if folder and folder not in sys.path:
            sys.path.insert(sys.path.index(in_runfiles(b"")), folder)
        if "pylaunch" in sys._xoptions:
            sys.setprofile(_drop_first_entry)


def _drop_first_entry(frame: "FrameType", event: str, argument: object) -> None:
    # Python adds the entry after site has run, and there is no -P yet and no later hook.
    if frame.f_globals.get("__name__") in ("__main__", "runpy") and _site_is_done(frame):
        sys.setprofile(None)
        del sys.path[0]


def _site_is_done(frame: "FrameType | None") -> bool:
    while frame and frame.f_globals.get("__name__") != "site":
        frame = frame.f_back
    return frame is None
