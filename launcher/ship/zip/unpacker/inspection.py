"""Finds what an edit, a cleaner or a power cut has done to an unpacked unit of a zip app.

The unpacker runs this before it reuses what is in the cache.
"""

import enum
import os
import stat
import zlib
from typing import Dict, List, Set
from zipfile import ZipInfo

from .archive import Archive
from .files import CHUNK_BYTES, chunks_of
from .symlinks import original_of
from .units import Unit, is_copy, is_file, mode_of

UNPACKED_MODES = 0o755
RECORD = b"/.pylaunch/entry.json"


class State(enum.IntEnum):
    EXACT = 0
    EDITED = 1
    DAMAGED = 2


class Check:
    """One inspection. `since` is the time of the last one, which found all as it was packed.

    Not even root can change a file and keep its ctime, so only files with a newer one are read.
    """

    def __init__(self, since: int, reads_all: bool) -> None:
        self.since, self.reads_all = since, reads_all
        self.has_seen_change = False
        # The files that have the wrong content, though nothing has written to them.
        self.corrupt: List[bytes] = []

    def is_due(self, status: os.stat_result) -> bool:
        has_changed = status.st_ctime_ns > self.since
        self.has_seen_change |= has_changed
        return has_changed or self.reads_all


def inspect_component(archive: Archive, component: Unit, directory: bytes, check: Check) -> State:
    by_path = {
        component.path_of(member.filename, directory): member for member in component.members
    }
    inner = [component.path_of(name, directory) for name in component.directories()]
    names: Dict[bytes, Set[bytes]] = {path: set() for path in inner}
    for path in [*by_path, *inner]:
        above, name = os.path.split(path)
        # A file system may ignore case.
        names.get(above, set()).add(name.lower())

    def inspect_member(path: bytes, member: ZipInfo) -> State:
        if not os.path.lexists(path):
            return State.DAMAGED
        status = os.lstat(path)
        if member.is_dir() or not check.is_due(status):
            return State.EXACT
        if is_file(member):
            return inspect_file(path, status, member, check)
        target = b"".join(chunks_of(archive.source.fileno(), member))
        if is_copy(member):
            return inspect_file(path, status, original_of(archive, member, target), check)
        is_same = stat.S_ISLNK(status.st_mode) and os.readlink(path) == target
        return State.EXACT if is_same else State.EDITED

    def inspect_directory(path: bytes) -> State:
        if not os.path.isdir(path):
            return State.DAMAGED
        status = os.lstat(path)
        if not check.is_due(status):
            return State.EXACT
        is_same = status.st_mode & ~stat.S_ISGID == stat.S_IFDIR | UNPACKED_MODES
        has_more = not {name.lower() for name in os.listdir(path)} <= names[path]
        return State.EXACT if is_same and not has_more else State.EDITED

    # Python writes bytecode there, and checks it against the source.
    directories = [path for path in inner if not path.endswith(b"/__pycache__")]
    states = [
        *map(inspect_directory, directories),
        *(inspect_member(*pair) for pair in by_path.items()),
    ]
    return max(states)


def inspect_file(path: bytes, status: os.stat_result, member: ZipInfo, check: Check) -> State:
    if not stat.S_ISREG(status.st_mode):
        return State.EDITED
    if status.st_size != member.file_size or crc_of(path) != member.CRC:
        if status.st_size and status.st_mtime_ns > check.since > 0:
            return State.EDITED
        check.corrupt.append(path)
        return State.DAMAGED
    has_mode = stat.S_IMODE(status.st_mode) == mode_of(member) & UNPACKED_MODES
    return State.EXACT if has_mode else State.EDITED


def find_losses(own: Unit, directory: bytes) -> List[bytes]:
    """Returns the app's own files that are missing or truncated.

    A file that is newer than entry.json was edited by the app. An older one that differs was
    truncated.
    """
    record = directory + RECORD
    unpacked_at = os.stat(record).st_mtime_ns if os.path.exists(record) else 0

    def is_sound(member: ZipInfo, path: bytes) -> bool:
        try:
            status = os.lstat(path)
        except (FileNotFoundError, NotADirectoryError):
            return False
        if not is_file(member):
            return status.st_size > 0 or not is_copy(member)
        is_edited = status.st_mtime_ns > unpacked_at and status.st_size > 0
        return is_edited or status.st_size == member.file_size

    paths = [(member, own.path_of(member.filename, directory)) for member in own.members]
    directories = [own.path_of(name, directory) for name in own.directories()]
    lost = [path for member, path in paths if not is_sound(member, path)]
    return lost + [path for path in directories if not os.path.isdir(path)]


def crc_of(path: bytes) -> int:
    crc = 0
    with open(path, "rb") as file:
        for chunk in iter(lambda: file.read(CHUNK_BYTES), b""):
            crc = zlib.crc32(chunk, crc)
    return crc
