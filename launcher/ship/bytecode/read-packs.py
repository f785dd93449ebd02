"""Usage: python -c THIS PACK...

`pack` and `layers` run this to learn which bytecode the build has made. It prints a line with this
Python's version and cache tag, and then one for each .pyc that it can use in these packs: the
pack's number, the offset and size, and the source's name.
"""

import _imp
import marshal
import sys

MAGIC: bytes = sys.modules["_frozen_importlib_external"].MAGIC_NUMBER
# Generated from constants.json.
PACK_SIGNATURE = b"pylpack1"
SIGNATURE = PACK_SIGNATURE + MAGIC
OFFSET_BYTES = CHECKSUM_BYTES = 8
SEEK_END = 2


def read_index(path: str) -> "dict[bytes, tuple[int, int]]":
    with open(path, "rb") as pack:
        if pack.read(len(SIGNATURE)) != SIGNATURE:
            return {}
        offset = int.from_bytes(pack.read(OFFSET_BYTES), "little")
        pack.seek(min(offset, pack.seek(0, SEEK_END)))
        checksum, index = pack.read(CHECKSUM_BYTES), pack.read()
    return dict(marshal.loads(index)) if checksum == _imp.source_hash(0, index) else {}


print("%d.%d" % sys.version_info[:2], sys.implementation.cache_tag, flush=True)
for number, path in enumerate(sys.argv[1:]):
    for name, (offset, size) in read_index(path).items():
        place = (offset + CHECKSUM_BYTES, size - CHECKSUM_BYTES)
        sys.stdout.buffer.write(b"%d %d %d %s\n" % (number, *place, name))
