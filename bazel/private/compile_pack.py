"""Usage: compile_pack.py OUTPUT [LIST]. Writes a pack of bytecode, and runs none of it.

LIST has two lines for each file or folder: its name in the pack, and its path. Without it, the pack
is of this interpreter's standard library. docs/plans.md has the format.
"""

import _imp
import marshal
import os
import sys
import warnings
from importlib.util import MAGIC_NUMBER
from typing import Dict, Iterator, Tuple

HEADER_BYTES = 20
CHECKED_HASH = b"\3\0\0\0"
NEVER_IMPORTED = {b"dist-packages", b"idlelib", b"site-packages", b"test", b"turtledemo"}


def main(output: str, listing: str = "") -> None:
    warnings.simplefilter("ignore")
    index: Dict[bytes, Tuple[int, int]] = {}
    with open(output, "wb") as pack:
        pack.write(bytes(HEADER_BYTES))
        for name, path in sorted(each for top in roots(listing) for each in sources(*top)):
            bytecode = compile_file(name, path)
            if bytecode:
                index[name] = pack.tell(), pack.write(with_checksum(bytecode))
        start = pack.tell()
        # Version 2 has no references, whose use depends on what else holds an object.
        pack.write(with_checksum(marshal.dumps(index, 2)))
        pack.seek(0)
        pack.write(b"pylpack1" + MAGIC_NUMBER + start.to_bytes(8, "little"))


def roots(listing: str) -> Iterator[Tuple[bytes, bytes]]:
    if listing:
        with open(listing, "rb") as file:
            lines = iter(file.read().rstrip(b"\n").split(b"\n"))
        yield from zip(lines, lines)
        return
    stdlib = os.fsencode(os.path.dirname(os.__file__))
    for name in set(os.listdir(stdlib)) - NEVER_IMPORTED:
        yield name, stdlib + b"/" + name


def sources(name: bytes, path: bytes) -> Iterator[Tuple[bytes, bytes]]:
    if path.endswith(b".py") and os.path.isfile(path):
        yield name, path
    for folder, _, files in os.walk(path):
        for file in files:
            yield from sources(name + folder[len(path) :] + b"/" + file, folder + b"/" + file)


def compile_file(name: bytes, path: bytes) -> bytes:
    try:
        with open(path, "rb") as file:
            source = file.read()
        # Python puts the real path into the code when it imports it.
        label = name.decode("ascii", "replace")
        code = compile(source, label, "exec", dont_inherit=True, optimize=0)
        digest = _imp.source_hash(int.from_bytes(MAGIC_NUMBER, "little"), source)
        return MAGIC_NUMBER + CHECKED_HASH + digest + marshal.dumps(code)
    except (SyntaxError, ValueError, OSError, RecursionError, MemoryError):
        # Wheels ship templates and Python 2 files that nothing imports.
        return b""


def with_checksum(block: bytes) -> bytes:
    return bytes(_imp.source_hash(0, block)) + block


if __name__ == "__main__":
    main(*sys.argv[1:])
