"""Reads a plan on a cold launch, and checks that it is whole and belongs to the binary."""

from .files import checksum, exists, read
from .shell import Refusal

# Generated from constants.json.
PLAN_FORMAT = 2
# This record ends the plain ones, and the rest of the file is a zlib stream with more.
DEFLATED = b"\0deflated\0\0\0"


class Plan:
    """`plan[kind]` has the two fields of each record: see docs/architecture/formats.md.

    `file` is only for messages.
    """

    def __init__(self, content: bytes, file: bytes) -> None:
        self.file = file
        self.first_line, _, body = content.partition(b"\n")
        words = self.first_line.split(b" ")
        self.format = int(words[1]) if len(words) > 2 and words[1].isdigit() else 0
        if self.format > PLAN_FORMAT:
            raise self.refuse(b"is of a newer format")
        if self.first_line != b"pylaunch-plan %d %s" % (self.format or 1, checksum(body)):
            raise self.refuse(b"is damaged")
        records, _, deflated = body.partition(b"\n")[2].partition(DEFLATED)
        fields = iter(records.split(b"\0") + self.inflate(deflated).split(b"\0"))
        self.records: "dict[bytes, list[tuple[bytes, bytes]]]" = {}
        for kind, first, second in zip(fields, fields, fields):
            self.records.setdefault(kind, []).append((first, second))

    def inflate(self, deflated: bytes) -> bytes:
        if not deflated:
            return b""
        try:
            import zlib
        except ImportError:
            raise Refusal(b"this Python lacks zlib for " + self.file, b"use another") from None
        return zlib.decompress(deflated)

    def __getitem__(self, kind: bytes) -> "list[tuple[bytes, bytes]]":
        return self.records.get(kind, [])

    def refuse(self, problem: bytes) -> Refusal:
        hint = b'build the target again, or run "bazel run @pylaunch -- plan"'
        return Refusal(b"the plan " + problem + b": " + self.file, hint)

    def check_owner(self, binary: bytes, runfiles: bytes) -> None:
        """Raises unless the plan was made for this binary and these runfiles."""
        fields = read(binary).rpartition(b"\n--pylaunch:" + b"spec--")[2] if self[b"says"] else b""
        for name, value in self[b"says"]:
            if b"\n--pylaunch:" + name + b"--\n" + value + b"\n--pylaunch:" not in fields:
                raise self.refuse(b"was made for another binary, with another " + name)
        root = runfiles + b"/"
        for runfiles_path, wanted in self[b"sum"]:
            if wanted != checksum_if_present(root + runfiles_path):
                raise self.refuse(b"was made for another " + runfiles_path)
        for runfiles_path, other in self[b"needs"]:
            if not (exists(root + runfiles_path) or other and exists(root + other)):
                raise self.refuse(b"needs a runfile that is missing, " + runfiles_path)


def checksum_if_present(file: bytes) -> bytes:
    try:
        return checksum(read(file)) if exists(file) else b""
    except OSError:
        raise Refusal(b"cannot read " + file, b"make it a file that this user can read") from None


def read_plan(file: bytes) -> Plan:
    try:
        return Plan(read(file), file)
    except OSError:
        raise Refusal(b"cannot read the plan: " + file, b"make it readable for this user") from None
