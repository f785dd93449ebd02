"""Makes the symlinks of a unit, and the files that the archive stores as copies of others."""

import os
import posixpath
from typing import Dict
from zipfile import ZipInfo

from .archive import Archive
from .files import write_file
from .units import Unit, is_copy, is_file


def make_symlinks(
    archive: Archive, unit: Unit, directory: bytes, targets: Dict[ZipInfo, bytes]
) -> None:
    inside = unit.top(directory) + b"/"
    symlinks = {}
    # Copies come first, so that none is written through a symlink.
    for member in sorted(targets, key=lambda member: not is_copy(member)):
        name, target = member.filename, targets[member]
        path = unit.path_of(name, directory)
        goal = os.path.normpath(os.path.join(os.path.dirname(path), target))
        if target.startswith(b"/") or not (goal + b"/").startswith(inside):
            raise ValueError(f"a link would leave the directory: {name!r}")
        if is_copy(member):
            # From the archive, since the program may have changed the unpacked original.
            write_file(archive.source.fileno(), original_of(archive, member, target), path, [])
        else:
            os.symlink(target, path)
            symlinks[name] = path
    for name, path in symlinks.items():
        if not (os.path.realpath(path) + b"/").startswith(inside):
            raise ValueError(f"a link would leave the directory: {name!r}")


def original_of(archive: Archive, copy: ZipInfo, target: bytes) -> ZipInfo:
    name = posixpath.normpath(posixpath.join(posixpath.dirname(copy.filename), target.decode()))
    original = archive.zip.NameToInfo.get(name)
    if not original or not is_file(original):
        raise ValueError(f"a copy has no original: {copy.filename!r}")
    return original
