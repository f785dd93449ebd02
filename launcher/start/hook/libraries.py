"""Checks the dynamic loader's search path as a Python of the venv starts.

A child that was started with a clean environment lacks the directories that its extension modules
need. The loader reads the variable only once, so such a Python restarts itself.
"""

import os
import sys

from . import config
from .places import VENV, in_built_runfiles, to_text

VARIABLE = to_text(config["library_variable"])
FALLBACK = "DYLD_FALLBACK_LIBRARY_PATH"
# What dyld and ctypes search while that variable is not set.
USUAL_FALLBACK = "~/lib:/usr/local/lib:/usr/lib"
ADDED = "PYLAUNCH_ADDED_LIBRARY_PATH"
RESTARTED = "PYLAUNCH_RESTARTED"


def settle_library_path() -> None:
    """Restarts if directories are missing, and then hides those that children must not inherit."""
    lost = lost_from(VARIABLE, config["libraries"])
    is_mac = sys.platform == "darwin"
    lost_fallback = lost_from(FALLBACK, config["fallback_libraries"]) if is_mac else []
    # Restart only once: for a setuid interpreter, the loader removes the variable every time.
    has_restarted = os.environ.pop(RESTARTED, "") == str(os.getpid())
    if (lost or lost_fallback) and not has_restarted:
        restart_with(lost, lost_fallback)
    private = {path_of(place) for place in config["private_libraries"]} & set(directories_in(ADDED))
    for name in (VARIABLE, ADDED) if private else ():
        set_directories(
            name, [directory for directory in directories_in(name) if directory not in private]
        )


def lost_from(variable: str, places: "list[list[bytes]]") -> "list[str]":
    """Returns those of these directories that the variable lacks."""
    present = directories_in(variable)
    return [directory for directory in map(path_of, places) if directory not in present]


def restart_with(lost: "list[str]", lost_fallback: "list[str]") -> None:
    command = python_command()
    if not command:
        return
    present = directories_in(VARIABLE)
    set_directories(
        ADDED, [directory for directory in directories_in(ADDED) if directory in present] + lost
    )
    set_directories(VARIABLE, present + lost)
    if lost_fallback:
        given = os.environ.get(FALLBACK) or os.path.expanduser(USUAL_FALLBACK)
        set_directories(FALLBACK, [*lost_fallback, given])
    os.environ[RESTARTED] = str(os.getpid())
    python = VENV + "/bin/python3" if config["isolated"] else sys.executable
    os.execv(python, [python, *command[1:]])


def python_command() -> "list[str]":
    """Returns nothing if Python is embedded in a program that is not ours to restart."""
    command = command_line()
    is_python = command and os.path.basename(command[0]).lower().startswith(("python", "pypy"))
    return command if is_python else []


def command_line() -> "list[str]":
    if hasattr(sys, "orig_argv") or not os.path.exists("/proc/self/cmdline"):
        return list(getattr(sys, "orig_argv", []))
    with open("/proc/self/cmdline", "rb") as words:
        return [to_text(word) for word in words.read().split(b"\0")[:-1]]


def path_of(place: "list[bytes]") -> str:
    """A place is a base, which is `venv` or `runfiles`, and a path from there."""
    base, path = place
    return VENV + "/" + to_text(path) if base == b"venv" else in_built_runfiles(path)


def directories_in(name: str) -> "list[str]":
    return [directory for directory in os.environ.get(name, "").split(":") if directory]


def set_directories(name: str, directories: "list[str]") -> None:
    if directories:
        os.environ[name] = ":".join(directories)
    else:
        os.environ.pop(name, None)
