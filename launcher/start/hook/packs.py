"""Reads the bytecode that the build made, when an import finds no .pyc file.

The plan names the packs of the wheels and the standard library. Those of a py_library are found
in the `__pycache__` of its package, so that no plan has to list them.
"""

import _imp
import marshal
import os
import posix
import sys

from . import config, raise_if_interruption
from .places import RUNFILES, SITE, in_built_runfiles, to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import SourceFileLoader
    from importlib.util import MAGIC_NUMBER
else:
    from _frozen_importlib_external import MAGIC_NUMBER, SourceFileLoader

# Generated from constants.json.
PACK_SIGNATURE = b"pylpack1"
SIGNATURE = PACK_SIGNATURE + MAGIC_NUMBER
# Generated from constants.json.
PACK_SUFFIX = b".pylaunch-pyc"
OFFSET_BYTES = CHECKSUM_BYTES = 8
STDLIB = os.__file__.rpartition("/")[0]
PLAIN_SUFFIX = f".{sys.implementation.cache_tag}.pyc"

# For each pack that was opened: the offset and size of each module.
indexes: "dict[bytes, dict[bytes, tuple[int, int]]]" = {}
packs_by_name: "dict[str, list[list[bytes]]]" = {}
packs_by_directory: "dict[bytes, list[bytes]]" = {b"": []}


def find_in_packs(loader: SourceFileLoader, path: str) -> bytes:
    """Returns the content of the missing .pyc at `path`, or no bytes.

    Python checks it against the source, so an edit is never missed.
    """
    if type(loader) is not SourceFileLoader or not path.endswith(PLAIN_SUFFIX):
        return b""
    if _imp.check_hash_based_pycs == "never":
        return b""
    for directory in (SITE, STDLIB, RUNFILES):
        if not loader.path.startswith(directory + "/"):
            continue
        inner = loader.path[len(directory) + 1 :]
        top = inner.partition("/")[0]
        for root, pack in packs_for({SITE: top, STDLIB: "/", RUNFILES: "/" + top}[directory]):
            bytecode = read_module(pack, root + to_bytes(inner))
            if bytecode:
                return bytecode
        if directory is RUNFILES:
            return find_in_libraries(to_bytes(inner))
    return b""


def find_in_libraries(runfiles_path: bytes) -> bytes:
    for pack in library_packs_above(runfiles_path.rpartition(b"/")[0]):
        bytecode = read_module(pack, runfiles_path)
        if bytecode:
            return bytecode
    return b""


def library_packs_above(directory: bytes) -> "list[bytes]":
    """Returns the packs in the `__pycache__` of this directory and of each one above it."""
    if directory not in packs_by_directory:
        pycache = directory + b"/__pycache__/"
        try:
            names = posix.listdir(to_bytes(in_built_runfiles(pycache)))
        except OSError as error:
            raise_if_interruption(error)
            names = []
        own = [pycache + name for name in names if name.endswith(PACK_SUFFIX)]
        packs_by_directory[directory] = own + library_packs_above(directory.rpartition(b"/")[0])
    return packs_by_directory[directory]


def packs_for(name: str) -> "list[list[bytes]]":
    """Returns the root and the runfiles path of each pack that may hold a top-level name.

    The table has a line NAME, ROOT, PACK for each PackUse of plan/wheels/packs.ts.
    """
    if name not in packs_by_name:
        lines = config["packs"].split(b"\n" + to_bytes(name) + b"\t")[1:]
        packs_by_name[name] = [line.partition(b"\n")[0].split(b"\t") for line in lines]
    return packs_by_name[name]


def read_module(pack: bytes, runfiles_path: bytes) -> bytes:
    if pack in indexes and runfiles_path not in indexes[pack]:
        return b""
    try:
        # No descriptor stays open, where the program could see it or close it.
        descriptor = posix.open(in_built_runfiles(pack), posix.O_RDONLY | posix.O_NONBLOCK)
        try:
            if pack not in indexes:
                indexes[pack] = read_index(descriptor)
            place = indexes[pack].get(runfiles_path)
            return read_checked(descriptor, *place) if place else b""
        finally:
            posix.close(descriptor)
    except OSError as error:
        raise_if_interruption(error)
    except OverflowError:
        pass  # The index is damaged.
    indexes[pack] = {}
    return b""


def read_index(descriptor: int) -> "dict[bytes, tuple[int, int]]":
    header = posix.pread(descriptor, len(SIGNATURE) + OFFSET_BYTES, 0)
    start = int.from_bytes(header[len(SIGNATURE) :], "little")
    size = posix.fstat(descriptor).st_size - start
    is_usable = header.startswith(SIGNATURE) and size > 0
    index = read_checked(descriptor, start, size) if is_usable else b""
    return dict(marshal.loads(index)) if index else {}


def read_checked(descriptor: int, offset: int, size: int) -> bytes:
    """Returns a block without its checksum, or no bytes if it is damaged.

    Two reads are faster than one, since cutting off the checksum would copy the whole block.
    """
    checksum = posix.pread(descriptor, CHECKSUM_BYTES, offset)
    block = posix.pread(descriptor, max(size - CHECKSUM_BYTES, 0), offset + CHECKSUM_BYTES)
    return block if checksum == _imp.source_hash(0, block) else b""
