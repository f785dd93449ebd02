# Finds what a cleaner, a power cut or an edit has done to a unit in the cache.
import os
import zlib
from typing import List
from zipfile import ZipInfo

from .files import CHUNK_BYTES
from .units import Unit, is_copy, is_file


def find_losses(unit: Unit, folder: bytes, allows_edits: bool) -> List[bytes]:
    # Gives the paths that are missing or wrong. Only a file with a new date is read.
    record = folder + b"/.pylaunch/entry.json"
    unpacked_at = os.stat(record).st_mtime_ns if os.path.exists(record) else 0

    def is_sound(entry: ZipInfo, path: bytes) -> bool:
        try:
            status = os.lstat(path)
        except (FileNotFoundError, NotADirectoryError):
            return False
        if not is_file(entry):
            return status.st_size > 0 or not is_copy(entry)
        if status.st_mtime_ns <= unpacked_at or status.st_size == 0:
            return status.st_size == entry.file_size
        return allows_edits or crc_of(path) == entry.CRC

    paths = [(entry, unit.path_of(entry.filename, folder)) for entry in unit.entries]
    folders = [unit.path_of(name, folder) for name in unit.folders()]
    lost = [path for entry, path in paths if not is_sound(entry, path)]
    return lost + [path for path in folders if not os.path.isdir(path)]


def is_missing_or_empty(path: bytes) -> bool:
    return not os.path.lexists(path) or os.lstat(path).st_size == 0


def crc_of(path: bytes) -> int:
    crc = 0
    with open(path, "rb") as file:
        for chunk in iter(lambda: file.read(CHUNK_BYTES), b""):
            crc = zlib.crc32(chunk, crc)
    return crc
