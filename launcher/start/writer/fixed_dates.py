# A whole second means that an archive set the dates, and perhaps the next one sets the same.
import posix

from .base import exists, parent, quote, read
from .python import Python
from .saved import SavedLaunch

HEADER_LINES = 7


def guard_contents(saved: SavedLaunch, binary: bytes, python: Python, manifest: bytes) -> None:
    header = b"".join(read(binary).split(b"\n")[:HEADER_LINES])
    step = b"IFS= read -r _pl_item; _pl_rest=$_pl_rest$_pl_item; "
    saved.tests += b'_pl_rest=; { %s} <"$_pl_self"\n' % (step * HEADER_LINES)
    saved.require(b'[ "$_pl_rest" = %s ]' % quote(header))
    stdlib = b"%s/lib/%s/os.py" % (parent(parent(python.executable)), python.lib)
    if exists(stdlib):
        saved.require(b"[ -e %s ]" % quote(stdlib))
    if manifest and not posix.stat(manifest).st_mtime_ns % 10**9:
        # No builtin can tell one manifest from the next.
        saved.require(b"false")
