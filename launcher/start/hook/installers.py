"""Stops an installer from changing the venv, whose links lead into the runfiles and the sources."""

import os
import sys

from . import SITE, config

HINT = 'hint: add the package to deps, use --target, or install into a venv of "pylaunch venv"'


def refuse_writes() -> None:
    config["guards_site"] = False
    sys.addaudithook(_audit)


def _audit(event: str, arguments: "tuple[object, ...]") -> None:
    if event == "open":
        flags = arguments[2]
        if not (isinstance(flags, int) and flags & (os.O_WRONLY | os.O_RDWR)):
            return
    elif event not in ("os.remove", "os.rename", "os.mkdir", "shutil.move", "shutil.rmtree"):
        return
    for path in arguments[: 2 if event in ("os.rename", "shutil.move") else 1]:
        name = os.fsdecode(path) if isinstance(path, (str, bytes, os.PathLike)) else ""
        if name.startswith(SITE + "/") and "/__pycache__" not in name:
            message = f"pylaunch: error: a launch's venv is not to be changed: {name}\n{HINT}\n"
            os.write(2, os.fsencode(message))
            # pip answers any exception with a traceback, and with writes of its own to undo it.
            os._exit(1)
