"""Extracts units of a zip app into scratch directories, and verifies all that it reads."""

import hashlib
import os
import time
from contextlib import suppress
from typing import Dict, List
from zipfile import ZipInfo

from writer.shell import Refusal

from .archive import DAMAGE, Archive
from .files import chunks_of, into_jobs, write_file
from .symlinks import make_symlinks
from .parallel import KilledError, run_jobs
from .units import Unit, is_copy, is_file, mode_of

MAX_SYMLINK_BYTES = 4096
# The head captures this process's output, and passes its own stderr as this descriptor.
STDERR_OF_HEAD = 9
QUIET_SECONDS = 0.5


def extract(archive: Archive, directories: Dict[Unit, bytes]) -> None:
    try:
        for unit, directory in directories.items():
            os.mkdir(directory)
            for name in unit.directories():
                # It may exist where the file system ignores case.
                with suppress(FileExistsError):
                    os.mkdir(unit.path_of(name, directory))
        digests = write_files(archive, directories)
        are_whole = [
            finish(archive, unit, directory, digests) for unit, directory in directories.items()
        ]
    except (*DAMAGE, FileExistsError) as error:
        raise archive.damaged(error) from None
    if not (archive.is_complete and all(are_whole)):
        raise archive.damaged("its entries are not those that were packed")


def finish(archive: Archive, unit: Unit, directory: bytes, digests: Dict[ZipInfo, str]) -> bool:
    """Makes the symlinks last, so that nothing is written through one.

    Returns whether the unit's content matches its identity.
    """
    identity = hashlib.sha256()
    targets: Dict[ZipInfo, bytes] = {}
    for member in unit.members:
        if not is_file(member):
            if member.file_size > MAX_SYMLINK_BYTES:
                raise ValueError(f"a link is too long: {member.filename!r}")
            content = b"".join(chunks_of(archive.source.fileno(), member))
            digests[member] = hashlib.sha256(content).hexdigest()
            if not member.is_dir():
                targets[member] = content
        name = member.filename[len(unit.root) :]
        identity.update(
            f"{mode_of(member):o} {is_copy(member):d} {digests[member]} {name}\0".encode()
        )
    make_symlinks(archive, unit, directory, targets)
    return identity.hexdigest() == unit.identity


def write_files(archive: Archive, directories: Dict[Unit, bytes]) -> Dict[ZipInfo, str]:
    paths = {
        member: unit.path_of(member.filename, directory)
        for unit, directory in directories.items()
        for member in filter(is_file, unit.members)
    }
    jobs = into_jobs(list(paths))
    started, is_showing = time.monotonic(), False

    def write(index: int) -> List[str]:
        made: List[bytes] = []
        try:
            return [
                write_file(archive.source.fileno(), member, paths[member], made)
                for member in jobs[index]
            ]
        except BaseException:
            # The job may be tried again.
            for path in made:
                os.unlink(path)
            raise

    def show(index: int) -> None:
        nonlocal is_showing
        if time.monotonic() - started > QUIET_SECONDS and os.isatty(STDERR_OF_HEAD):
            is_showing = True
            os.write(STDERR_OF_HEAD, b"\rpylaunch: unpacking %d%%" % (index * 100 // len(jobs)))

    try:
        digests = run_jobs(len(jobs), write, show)
    except KilledError:
        message = b"a process was killed while it unpacked " + os.fsencode(archive.file)
        raise Refusal(message, b"check the limits on memory, and run it again") from None
    finally:
        if is_showing:
            os.write(STDERR_OF_HEAD, b"\r\033[K")
    return {member: digest for pair in zip(jobs, digests) for member, digest in zip(*pair)}
