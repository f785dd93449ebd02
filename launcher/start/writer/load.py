"""Usage: python -c THIS FILE MODULE NAME=VALUE...

The head starts the writer with this. It imports MODULE from the marked sections of FILE, which is a
launcher or a zip app. Its types are in comments, so that Python 2 gets as far as the refusal.
"""

import gc
import marshal
import sys

# Generated from constants.json.
OLDEST_MINOR = 8

if sys.version_info < (3, OLDEST_MINOR):
    sys.exit("Python %d.%d is not supported" % sys.version_info[:2])

MARKER = b"\n#pylaunch:"
MAX_HEAD_BYTES = 1 << 18
MAGIC = sys.modules["_frozen_importlib_external"].MAGIC_NUMBER
source_hash = sys.modules["_imp"].source_hash
# The parts of a pack of bytecode, and of one of its blocks: see docs/architecture/formats.md.
INDEX_OFFSET, CHECKSUM, CHECKED = slice(12, 20), slice(0, 8), slice(8, None)
PYC_MAGIC, PYC_HASH, PYC_CODE = slice(0, 4), slice(8, 16), slice(16, None)


def read_pack():
    # type: () -> bytes
    # Compiling the writer takes as long as starting Python, so a plan may bring its bytecode.
    values = dict(word.split("=", 1) for word in sys.argv[3:])
    try:
        with open(values["plan_file"], "rb") as plan:
            runfiles_path, digits, _ = (
                plan.read().partition(b"\0writer-bytecode\0")[2].split(b"\0", 2)
            )
        if digits:
            return bytes.fromhex(digits.decode())
        with open(values["source"] + "/" + runfiles_path.decode(), "rb") as pack:
            return pack.read()
    except (KeyError, OSError, ValueError):
        return b""


def checked(block):
    # type: (bytes) -> bytes
    return block[CHECKED] if block[CHECKSUM] == source_hash(0, block[CHECKED]) else b""


class Sections:
    # The `pylaunch` command has no such file, and passes the text itself.
    text = sys.argv[1].encode(sys.getfilesystemencoding(), "surrogateescape")
    if not text.startswith(MARKER):
        with open(text, "rb") as file:
            text = file.read(MAX_HEAD_BYTES)
    pack = read_pack()
    index = checked(pack[int.from_bytes(pack[INDEX_OFFSET], "little") :])
    places = marshal.loads(index) if index else {}

    def read(self, name):
        # type: (str) -> bytes
        title = MARKER + name.encode() + b"\n"
        start = self.text.index(title) + len(title)
        return self.text[start : self.text.index(MARKER, start - 1) + 1]

    def find_spec(self, name, path, target):
        # type: (str, object, object) -> object
        if name.split(".")[0] not in ("writer", "unpacker"):
            return None
        return type(vars(sys)["__spec__"])(name, self, is_package="." not in name)

    def create_module(self, spec):
        # type: (object) -> None
        pass

    def exec_module(self, module):
        # type: (object) -> None
        name = vars(module)["__name__"]
        source = self.read(name)
        offset, size = self.places.get(name.encode() + b".py", (0, 0))
        pyc = checked(self.pack[offset : offset + size])
        digest = source_hash(int.from_bytes(MAGIC, "little"), source)
        fits = pyc[PYC_MAGIC] == MAGIC and pyc[PYC_HASH] == digest
        exec(marshal.loads(pyc[PYC_CODE]) if fits else source, vars(module))


gc.disable()  # It would only take time: the process ends in a moment.
sys.path[:] = filter(None, sys.path)
sys.meta_path.insert(0, Sections())  # type: ignore[arg-type]
__import__(sys.argv[2])
