"""Opens root's cache to other users, as far as they need it.

That is for a program that drops root's privileges, and for `pylaunch prepare`.
"""

import posix

from .cache import KINDS, Cache
from .files import SEALED_PRIVATE, SEALED_READABLE, STICKY, ensure_private_directory, parent

SEALED_PASSABLE = STICKY | 0o711
OTHERS_MAY_PASS = 0o001


def let_others_pass(cache: Cache) -> None:
    """Lets them reach an entry whose name they know, and nothing else."""
    if cache.unusable_base is not None:
        posix.chmod(parent(cache.root), SEALED_PASSABLE)
    is_closed = not posix.stat(cache.root).st_mode & OTHERS_MAY_PASS
    # An older release that shares the cache has its saved launches in plans/.
    for name in (b"launches", b"plans"):
        set_mode(cache.root + b"/" + name, SEALED_PRIVATE, is_closed)
    for name in (*KINDS, b"."):
        set_mode(cache.root + b"/" + name, SEALED_PASSABLE, is_closed)


def let_others_read(cache: Cache, entries: "list[bytes]") -> None:
    """Lets them use the saved launches and these entries, which they trust since root owns them."""
    for directory in (cache.root + b"/launches", cache.root):
        set_mode(directory, SEALED_READABLE, True)
    for entry in entries:
        posix.chmod(entry, 0o755)


def set_mode(directory: bytes, mode: int, even_if_present: bool) -> None:
    if not ensure_private_directory(directory, mode) and even_if_present:
        posix.chmod(directory, mode)
