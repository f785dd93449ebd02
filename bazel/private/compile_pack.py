"""Writes a bytecode pack during the build, and runs none of the code.

    compile_pack.py OUTPUT [LIST | DIRECTORY]
    compile_pack.py --serve

LIST has two lines for each file or directory: its name in the pack, and its path. DIRECTORY has
modules, and is by default this Python's standard library. With --serve, requests come from stdin.
docs/architecture/formats.md has the format of a pack.
"""

import _imp
import marshal
import os
import sys
import warnings

# The standard library may have no bytecode yet, and then these take longer than most wheels.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.util import MAGIC_NUMBER
    from typing import Iterable, Iterator
else:
    from _frozen_importlib_external import MAGIC_NUMBER

HEADER_BYTES = 20
CHECKED_HASH = b"\3\0\0\0"
# Generated from constants.json.
PACK_SIGNATURE = b"pylpack1"
# Generated from constants.json.
NEVER_IMPORTED = b"dist-packages idlelib site-packages test turtledemo".split()
# wheel_files.bzl leaves these out of a list, but cannot see into a directory.
TEST_SUITE = b"tests"


def main(output: str, given: str = os.path.dirname(os.__file__)) -> None:
    if output == "--serve":
        return serve()
    warnings.simplefilter("ignore")
    roots = roots_of_stdlib(os.fsencode(given)) if os.path.isdir(given) else roots_in_list(given)
    write_pack(os.fsencode(output), roots)


def serve() -> None:
    """Each request is a line of OUTPUT, WARNINGS and then what LIST would have, separated by NUL.

    If WARNINGS is `skip`, a module that makes the compiler warn is left out.
    """
    for line in sys.stdin.buffer:
        # What a process has compiled before would change the bytes that marshal writes.
        child = os.fork()
        if not child:
            output, on_warning, *fields = line[:-1].split(b"\0")
            warnings.simplefilter("error" if on_warning == b"skip" else "ignore")
            write_pack(output, zip(fields[::2], fields[1::2]))
            os._exit(0)
        print("\npylaunch-compiled", os.waitpid(child, 0)[1], flush=True)


def write_pack(output: bytes, roots: "Iterable[tuple[bytes, bytes]]") -> None:
    index: "dict[bytes, tuple[int, int]]" = {}
    with open(output, "wb") as pack:
        pack.write(bytes(HEADER_BYTES))
        for name, path in sorted(each for root in roots for each in sources(*root)):
            bytecode = compile_file(name, path)
            if bytecode:
                index[name] = pack.tell(), pack.write(with_checksum(bytecode))
        start = pack.tell()
        # Version 2 has no references, whose use depends on what else holds an object.
        pack.write(with_checksum(marshal.dumps(index, 2)))
        pack.seek(0)
        pack.write(PACK_SIGNATURE + MAGIC_NUMBER + start.to_bytes(8, "little"))


def roots_in_list(listing: str) -> "Iterator[tuple[bytes, bytes]]":
    with open(listing, "rb") as file:
        lines = iter(file.read().rstrip(b"\n").split(b"\n"))
    return zip(lines, lines)


def roots_of_stdlib(stdlib: bytes) -> "Iterator[tuple[bytes, bytes]]":
    for name in set(os.listdir(stdlib)).difference(NEVER_IMPORTED):
        yield name, stdlib + b"/" + name


def sources(name: bytes, path: bytes) -> "Iterator[tuple[bytes, bytes]]":
    if path.endswith(b".py") and os.path.isfile(path):
        yield name, path
    for directory, subdirectories, files in os.walk(path):
        if TEST_SUITE in subdirectories:
            subdirectories.remove(TEST_SUITE)
        for file in files:
            yield from sources(name + directory[len(path) :] + b"/" + file, directory + b"/" + file)


def compile_file(name: bytes, path: bytes) -> bytes:
    try:
        with open(path, "rb") as file:
            source = file.read()
        # Python puts the real path into the code when it imports it.
        label = name.decode("ascii", "replace")
        code = compile(source, label, "exec", dont_inherit=True, optimize=0)
        digest = _imp.source_hash(int.from_bytes(MAGIC_NUMBER, "little"), source)
        return MAGIC_NUMBER + CHECKED_HASH + digest + marshal.dumps(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError, Warning):
        # Wheels ship templates and Python 2 files that nothing imports. The parser reports deep
        # nesting as a lack of memory.
        return b""


def with_checksum(block: bytes) -> bytes:
    return bytes(_imp.source_hash(0, block)) + block


if __name__ == "__main__":
    main(*sys.argv[1:])
