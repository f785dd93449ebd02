"""A zip app is unpacked in units: one for each shared component, and one for all other members."""

import stat
from typing import List
from zipfile import ZipInfo

# The name of a shared component inside its cache entry, whichever name an app has for it.
CONTENT = b"/files"
# Disks give a file whole blocks, and so on average half of one more than it needs.
HALF_BLOCK_BYTES = 2048


class Unit:
    """`root` is a component's directory or file in the archive, and empty for the own unit."""

    def __init__(self, root: str, identity: str) -> None:
        self.root, self.identity = root, identity
        self.members: List[ZipInfo] = []

    def is_one_file(self) -> bool:
        return self.members[0].filename == self.root

    def size(self) -> int:
        return sum(member.file_size + HALF_BLOCK_BYTES for member in self.members)

    def top(self, directory: bytes) -> bytes:
        return directory + CONTENT if self.root else directory

    def path_of(self, name: str, directory: bytes) -> bytes:
        # Names are UTF-8 on disk too, whatever the locale.
        inner = name[len(self.root) :] if self.root else "/" + name
        return self.top(directory) + inner.rstrip("/").encode()

    def directories(self) -> List[str]:
        """Parents come first. Each `__pycache__` is among them, so that no mtime changes later."""
        directories = {self.root.rpartition("/")[0]}
        for member in [] if self.is_one_file() else self.members:
            directory = member.filename.rpartition("/")[0]
            if directory and member.filename.endswith(".py"):
                directory += "/__pycache__"
            while directory not in directories:
                directories.add(directory)
                directory = directory.rpartition("/")[0]
        return sorted(directories)[1:]


def is_file(member: ZipInfo) -> bool:
    return not (stat.S_ISLNK(mode_of(member)) or member.is_dir())


def is_copy(member: ZipInfo) -> bool:
    """Whether the member is stored as a reference to another file with the same content."""
    return member.comment == b"copy"


def mode_of(member: ZipInfo) -> int:
    return member.external_attr >> 16
