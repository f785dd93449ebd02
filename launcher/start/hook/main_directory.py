"""Keeps the main file's source directory off sys.path, where Python has no safe path option.

Python would resolve the main file's symlink and put that directory first, and with it files that
the build never declared. This runs before Python 3.11, or if PYTHONSAFEPATH is set.
"""

import os
import sys

from . import __path__ as hook_directories
from . import config
from .places import RUNFILES, in_runfiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

# Generated from constants.json.
FIRST_MINOR_WITH_SAFE_PATH = 11
MAIN = in_runfiles(config["main"]) if config["main"] else ""


def place_main_directory(is_main_interpreter: bool) -> None:
    """Adds the main file's directory in the runfiles wherever a stock stub would."""
    if sys.flags.isolated:
        return
    directory, script = os.path.dirname(MAIN), sys.argv[0]
    has_our_flag = "pylaunch" in sys._xoptions
    # A reloader starts the main file again, with none of our flags.
    is_main_file = all(map(os.path.exists, (script, MAIN))) and os.path.samefile(script, MAIN)
    if directory and (has_our_flag or is_main_file) and os.environ.get("PYTHONSAFEPATH") == "":
        sys.path.insert(0, directory)
    # Before 3.11, a stock stub lets a program import the declared files beside its main file.
    if directory and sys.version_info[1] < FIRST_MINOR_WITH_SAFE_PATH and directory not in sys.path:
        sys.path.insert(sys.path.index(RUNFILES), directory)
    # Any other script is a debugger, which needs its own directory.
    is_program = is_main_file or (
        has_our_flag and script in ("-m", hook_directories[0] + "/run.py")
    )
    adds_no_entry = getattr(sys.flags, "safe_path", False) or sys.flags.no_site
    if is_program and is_main_interpreter and not adds_no_entry:
        sys.setprofile(drop_first_entry)


def drop_first_entry(frame: "FrameType", event: str, argument: object) -> None:
    """A profile function, since Python adds that entry after site has run and has no later hook."""
    if frame.f_globals.get("__name__") in ("__main__", "runpy") and is_site_done(frame):
        sys.setprofile(None)
        del sys.path[0]


def is_site_done(frame: "FrameType | None") -> bool:
    while frame and frame.f_globals.get("__name__") != "site":
        frame = frame.f_back
    return frame is None
