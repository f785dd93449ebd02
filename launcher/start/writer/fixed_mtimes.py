"""Adds freshness checks by content to a saved launch, where mtimes cannot be trusted.

launch.py calls this if an mtime is a whole second. An archive has then set it, and the next release
may come with the very same one.
"""

import posix

from .files import exists, read
from .saved import SavedLaunch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .inputs import Inputs

# The lines of a launcher that name its target and its interpreter.
HEADER_LINES = 7
# Reading every large library would slow each start.
MAX_SUMMED_BYTES, MAX_SUMMED_FILES = 1 << 20, 2000


def add_content_checks(
    saved: SavedLaunch,
    binary: bytes,
    manifests: "list[bytes]",
    runfiles: bytes,
    inputs: "Inputs | None",
) -> None:
    header = b"".join(read(binary).split(b"\n")[:HEADER_LINES])
    saved.require(b"_pl_has_header", b"%d" % HEADER_LINES, header)
    files = [runfiles + b"/" + runfiles_path for runfiles_path in inputs.read] if inputs else []
    small = [path for path in files if exists(path) and posix.stat(path).st_size < MAX_SUMMED_BYTES]
    add_checksum_check(saved, manifests + ([binary] + small[:MAX_SUMMED_FILES] if inputs else []))
    for runfiles_path in inputs.listed if inputs else []:
        add_directory_check(saved, runfiles + b"/" + runfiles_path)


def add_checksum_check(saved: SavedLaunch, files: "list[bytes]") -> None:
    if not files:
        return
    import subprocess

    # The head finds cksum on this PATH too, with `command -p`.
    environment = {"PATH": posix.confstr("CS_PATH") or ""}
    try:
        command = [b"cksum", *files]
        sums = subprocess.check_output(command, env=environment, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        # Not every container has cksum. If a manifest is the only file, nothing else would show
        # that it has changed, so the launch is not saved.
        saved.is_worth_saving &= len(files) > 1
        return
    saved.require(b"_pl_have_sums", sums.rstrip(b"\n"), *files)


def add_directory_check(saved: SavedLaunch, directory: bytes) -> None:
    names = [
        name for name in posix.listdir(directory) if not name.startswith((b".", b"__pycache__"))
    ]
    joined = b"/" + b"/".join(names) + b"/"
    saved.require(b"_pl_lists", directory, b"%d" % len(names), joined)
