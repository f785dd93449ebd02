from .base import Refusal, checksum, exists, read


class Plan:
    # docs/plans.md has the format.
    def __init__(self, file: bytes) -> None:
        self.file = file
        self.line, _, body = read(file).partition(b"\n")
        if self.line != b"pylaunch-plan 1 " + checksum(body):
            words = self.line.split(b" ")
            is_newer = len(words) > 2 and words[1].isdigit() and int(words[1]) > 1
            raise self.refuse(b"is of a newer format" if is_newer else b"is damaged")
        fields = iter(body.partition(b"\n")[2].split(b"\0"))
        self.records: "dict[bytes, list[tuple[bytes, bytes]]]" = {}
        for kind, first, second in zip(fields, fields, fields):
            self.records.setdefault(kind, []).append((first, second))

    def __getitem__(self, kind: bytes) -> "list[tuple[bytes, bytes]]":
        return self.records.get(kind, [])

    def refuse(self, problem: bytes) -> Refusal:
        hint = b'build the target again, or run "pylaunch plan"'
        return Refusal(b"the plan " + problem + b": " + self.file, hint)

    def check_owner(self, launcher: bytes, root: bytes) -> None:
        launcher = launcher.rpartition(b"\n--pylaunch:" + b"spec--")[2]
        for name, value in self[b"says"]:
            if b"\n--pylaunch:" + name + b"--\n" + value + b"\n--pylaunch:" not in launcher:
                raise self.refuse(b"was made for another binary, with another " + name)
        for key, wanted in self[b"sum"]:
            if wanted != (checksum(read(root + key)) if exists(root + key) else b""):
                raise self.refuse(b"was made for another " + key)
        for key, other in self[b"needs"]:
            if not (exists(root + key) or other and exists(root + other)):
                raise self.refuse(b"needs a runfile that is missing, " + key)
