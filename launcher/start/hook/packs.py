"""Reads the bytecode that the build made, one pack for each wheel. docs/plans.md has the format."""

import _imp
import marshal
import os
import sys

from . import RUNFILES, SITE, in_runfiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import SourceFileLoader
    from importlib.util import MAGIC_NUMBER
else:
    from _frozen_importlib_external import MAGIC_NUMBER, SourceFileLoader

STDLIB = os.path.dirname(os.__file__)
PLAIN_SUFFIX = f".{sys.implementation.cache_tag}.pyc"
with open(os.path.dirname(__file__) + "/packs.txt", "rb") as listing:
    TABLE = listing.read()

indexes: "dict[bytes, dict[bytes, tuple[int, int]]]" = {}
candidates: "dict[str, list[list[bytes]]]" = {}


def find(loader: SourceFileLoader, path: str) -> "bytes | None":
    """Python checks what this gives against the source, so an edit is never missed."""
    # Another loader may compile in its own way, and -O has another name.
    if type(loader) is not SourceFileLoader or not path.endswith(PLAIN_SUFFIX):
        return None
    places = ((SITE, ""), (STDLIB, "/"), (RUNFILES, "/"))
    for folder, mark in places:
        if not loader.path.startswith(folder + "/"):
            continue
        inner = loader.path[len(folder) + 1 :]
        name = mark + ("" if folder == STDLIB else inner.partition("/")[0])
        for root, pack in _candidates_for(name):
            found = _read_entry(pack, root + os.fsencode(inner))
            if found:
                return found
    return None


def _candidates_for(name: str) -> "list[list[bytes]]":
    if name not in candidates:
        lines = TABLE.split(b"\n" + os.fsencode(name) + b"\t")[1:]
        candidates[name] = [line.partition(b"\n")[0].split(b"\t") for line in lines]
    return candidates[name]


def _read_entry(pack: bytes, key: bytes) -> "bytes | None":
    place = indexes[pack].get(key) if pack in indexes else (0, 0)
    if not place:
        return None
    try:
        # No descriptor stays open, where the program could see it or close it.
        descriptor = os.open(in_runfiles(pack), os.O_RDONLY | os.O_NONBLOCK)
        try:
            if pack not in indexes:
                indexes[pack] = _read_index(descriptor)
                place = indexes[pack].get(key)
            return place and _read_checked(descriptor, *place)
        finally:
            os.close(descriptor)
    except (OSError, OverflowError):
        indexes[pack] = {}
        return None


def _read_index(descriptor: int) -> "dict[bytes, tuple[int, int]]":
    header = os.pread(descriptor, 20, 0)
    start, end = int.from_bytes(header[12:], "little"), os.fstat(descriptor).st_size
    is_usable = header[:12] == b"pylpack1" + MAGIC_NUMBER and start < end
    index = _read_checked(descriptor, start, end - start) if is_usable else None
    return dict(marshal.loads(index)) if index else {}


def _read_checked(descriptor: int, offset: int, size: int) -> "bytes | None":
    # Two reads cost less than one and a copy.
    block = os.pread(descriptor, max(size - 8, 0), offset + 8)
    return block if os.pread(descriptor, 8, offset) == _imp.source_hash(0, block) else None
