"""Stops pip and `installer` from changing a launch's venv.

Its symlinks lead into the runfiles and the source tree, so an upgrade would delete files there.
importing.py calls `watch_writes` once one of those programs has been imported.
"""

import posix
import sys

from . import config
from .places import SITE, to_bytes, to_text

HINT = 'hint: add the package to deps, use --target, or see "bazel run @pylaunch -- venv"'
STDERR = 2
# The modules that are on the stack while a package is installed or removed.
INSTALLERS = (
    "pip._internal.operations.install.",
    "pip._internal.req.req_install",
    "pip._internal.req.req_uninstall",
    "installer.destinations",
)
# Each audit event that changes the disk, with how many of its first arguments are paths.
CHANGES = {
    "open": 1,
    "os.mkdir": 1,
    "os.remove": 1,
    "os.rename": 2,
    "shutil.move": 2,
    "shutil.rmtree": 1,
}


def watch_writes() -> None:
    config["protects_site"] = False
    sys.addaudithook(audit)


def audit(event: str, arguments: "tuple[object, ...]") -> None:
    if event not in CHANGES or (event == "open" and not is_for_writing(arguments[2])):
        return
    for path in map(name_of, arguments[: CHANGES[event]]):
        if path.startswith(SITE + "/") and "/__pycache__" not in path and is_installer_running():
            message = f"pylaunch: error: a launch's venv is not to be changed: {path}\n{HINT}\n"
            posix.write(STDERR, to_bytes(message))
            # Exit at once, because pip answers an exception with more writes, to undo its work.
            posix._exit(1)


def is_for_writing(flags: object) -> bool:
    return isinstance(flags, int) and bool(flags & (posix.O_WRONLY | posix.O_RDWR))


def name_of(path: object) -> str:
    name = path.__fspath__() if hasattr(path, "__fspath__") else path
    return to_text(name) if isinstance(name, bytes) else name if isinstance(name, str) else ""


def is_installer_running() -> bool:
    frame = sys._getframe().f_back
    while frame and not str(frame.f_globals.get("__name__")).startswith(INSTALLERS):
        frame = frame.f_back
    return frame is not None
