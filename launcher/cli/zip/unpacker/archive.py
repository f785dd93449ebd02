"""Checks a zip app and extracts it."""

import hashlib
import os
import shutil
import time
import zipfile
import zlib
from typing import Dict, List, Tuple

from writer.base import Refusal

from .files import chunks_of, into_jobs, is_file, write_file
from .parallel import KilledError, run_jobs

MAX_LINK_BYTES = 4096
# Below this, a copy is cheap, and a program that writes to one does not change its twins.
HARD_LINK_BYTES = 1 << 16
# The head keeps what this prints, and gives its own stderr as another descriptor.
TERMINAL = 9 if os.isatty(9) else 0
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, RuntimeError)


def damaged(file: str, problem: object) -> Refusal:
    message = f"the archive is damaged: {file}: {str(problem)[:300]}"
    return Refusal(message.encode(errors="surrogateescape"), b"copy or pack it again")


class Archive:
    def __init__(self, file: str, declared: str) -> None:
        self.file = file
        _, self.identity, entries, size = declared.split()
        self.size = int(size)
        try:
            self.source = open(file, "rb")
            self.zip = zipfile.ZipFile(self.source)
        except (*DAMAGE, OSError) as error:
            raise damaged(file, f"it is cut short or corrupt ({error})") from None
        self.entries = self.zip.infolist()
        for entry in self.entries:
            if {"", ".", ".."} & set(name_of(entry).split("/")):
                raise damaged(file, f"an entry would leave the folder: {entry.filename!r}")
        if sum(entry.file_size for entry in self.entries) > self.size:
            raise damaged(file, f"it holds more than the size that it declares, {self.size} bytes")
        self.is_complete = len(self.entries) == int(entries)

    def read(self, name: str) -> bytes:
        try:
            return self.zip.read(name)
        except (*DAMAGE, KeyError, OSError) as error:
            raise damaged(self.file, error) from None

    def folders(self) -> List[str]:
        """Parents first. Bytecode folders are made now, so that no folder changes later."""
        folders = {"": True}
        for entry in self.entries:
            folder = entry.filename.rpartition("/")[0]
            if folder and entry.filename.endswith(".py"):
                folder += "/__pycache__"
            while folder not in folders:
                folders[folder] = True
                folder = folder.rpartition("/")[0]
        return sorted(folders)[1:]

    def extract(self, root: bytes) -> None:
        """Links come last, so that nothing is ever written through one."""
        for folder in self.folders():
            try:
                os.mkdir(on_disk(root, folder))
            except FileExistsError:
                pass  # The file system ignores case.
        identity = hashlib.sha256()
        links: Dict[str, Tuple[bytes, bool]] = {}
        try:
            digests = self._write_files(root)
            for entry in self.entries:
                mode, is_copy = entry.external_attr >> 16, entry.comment == b"copy"
                if is_file(entry):
                    digest = digests[entry]
                elif entry.file_size > MAX_LINK_BYTES:
                    raise ValueError(f"a link is too long: {entry.filename!r}")
                else:
                    content = b"".join(chunks_of(self.source.fileno(), entry))
                    digest = hashlib.sha256(content).hexdigest()
                    if not entry.is_dir():
                        links[entry.filename] = content, is_copy
                identity.update(f"{mode:o} {is_copy:d} {digest} {entry.filename}\0".encode())
            self._link(root, links)
        except (*DAMAGE, FileExistsError) as error:
            raise damaged(self.file, error) from None
        if not self.is_complete or identity.hexdigest() != self.identity:
            raise damaged(self.file, "its entries are not those that were packed")

    def _write_files(self, root: bytes) -> Dict[zipfile.ZipInfo, str]:
        jobs = into_jobs([entry for entry in self.entries if is_file(entry)])
        source, started, is_showing = self.source.fileno(), time.monotonic(), False

        def write(index: int) -> List[str]:
            made: List[bytes] = []
            try:
                return [write_file(source, e, on_disk(root, e.filename), made) for e in jobs[index]]
            except BaseException:
                # The job may be tried again.
                for path in made:
                    os.unlink(path)
                raise

        def show(index: int) -> None:
            nonlocal is_showing
            if TERMINAL and time.monotonic() - started > 0.5:
                is_showing = True
                os.write(TERMINAL, b"\rpylaunch: unpacking %d%%" % (index * 100 // len(jobs)))

        try:
            digests = run_jobs(len(jobs), write, show)
        except KilledError:
            message = b"a process was killed while it unpacked " + os.fsencode(self.file)
            raise Refusal(message, b"check the limits on memory, and run it again") from None
        finally:
            if is_showing:
                os.write(TERMINAL, b"\r\033[K")
        return {entry: digest for pair in zip(jobs, digests) for entry, digest in zip(*pair)}

    def _link(self, root: bytes, links: Dict[str, Tuple[bytes, bool]]) -> None:
        inside = on_disk(root, "")
        made = []
        for name, (target, is_copy) in sorted(links.items(), key=lambda link: not link[1][1]):
            path = on_disk(root, name)
            goal = os.path.normpath(os.path.join(os.path.dirname(path), target))
            if target.startswith(b"/") or not (goal + b"/").startswith(inside):
                raise ValueError(f"a link would leave the folder: {name!r}")
            if not is_copy:
                os.symlink(target, path)
                made.append((name, path))
            elif not os.path.isfile(goal) or os.path.lexists(path):
                raise ValueError(f"a copy has no original: {name!r}")
            else:
                duplicate(goal, path)
        for name, path in made:
            if not (os.path.realpath(path) + b"/").startswith(inside):
                raise ValueError(f"a link would leave the folder: {name!r}")


def name_of(entry: zipfile.ZipInfo) -> str:
    return entry.filename[:-1] if entry.filename.endswith("/") else entry.filename


def on_disk(root: bytes, name: str) -> bytes:
    """Names are UTF-8 on disk too, whatever the locale."""
    return root + b"/" + name.encode()


def duplicate(original: bytes, path: bytes) -> None:
    if os.path.getsize(original) >= HARD_LINK_BYTES:
        try:
            os.link(original, path)
            return
        except OSError:
            pass  # The file system has no hard links, or no more for this file.
    shutil.copy(original, path)
