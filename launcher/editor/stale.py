"""Notices that a build has changed the wheels to which an editor venv symlinks."""

import os
import sys

VENV = __file__.rsplit("/", 4)[0]


def unlink_before_creating(event: str, arguments: "tuple[object, ...]") -> None:
    """pip takes a symlink that leads nowhere for no file, and would create one in the runfiles."""
    if event != "open":
        return
    path, _, flags = arguments
    if isinstance(path, str) and isinstance(flags, int) and flags & os.O_CREAT:
        is_in_venv = os.path.realpath(os.path.dirname(path)).startswith(VENV + "/")
        if is_in_venv and os.path.islink(path) and not os.path.exists(path):
            os.unlink(path)


with open(VENV + "/.pylaunch/wheels", "rb") as listing:
    gone = [wheel for wheel in listing.read().split(b"\0") if not os.path.exists(wheel)]
if gone:
    sys.addaudithook(unlink_before_creating)
    sys.stderr.write(
        f"pylaunch: warning: {VENV} is out of date, since the build no longer has "
        f'{os.fsdecode(gone[0].split(b"/")[-2])}; run "%command% venv" again\n'
    )
