"""File operations for all of the writer, on `posix` alone, since importing `os` takes time."""

import posix
import sys

FILE_TYPE, DIRECTORY, SYMLINK = 0o170000, 0o040000, 0o120000
OTHERS_MAY_WRITE = 0o022
# The head cannot read a mode without starting a process, but `test -k` sees this bit. A numeric
# chmod clears it, so a directory that has it still has the mode that we gave it.
STICKY = 0o1000
SEALED_PRIVATE, SEALED_READABLE = STICKY | 0o700, STICKY | 0o755
BLOCK_BYTES = 4096
USER = posix.geteuid()


def to_bytes(text: str) -> bytes:
    return text.encode(sys.getfilesystemencoding(), "surrogateescape")


def exists(path: bytes) -> bool:
    return posix.access(path, posix.F_OK)


def type_of(path: bytes) -> int:
    """Returns the file type bits without following a symlink, or 0 if there is no such file."""
    try:
        return posix.lstat(path).st_mode & FILE_TYPE
    except (FileNotFoundError, NotADirectoryError):
        return 0


def read(path: bytes) -> bytes:
    with open(path, "rb", 0) as file:
        return file.readall()


def write(path: bytes, content: bytes, mode: int = 0o644, flags: int = posix.O_EXCL) -> None:
    descriptor = posix.open(path, posix.O_WRONLY | posix.O_CREAT | flags, mode)
    try:
        while content:
            content = content[posix.write(descriptor, content) :]
    finally:
        posix.close(descriptor)


def parent(path: bytes) -> bytes:
    return path.rpartition(b"/")[0] or b"/"


def name_of(path: bytes) -> bytes:
    return path.rpartition(b"/")[2]


def list_directories(paths: "list[bytes]") -> "dict[bytes, set[bytes]]":
    """Returns each directory above these relative paths, with the names in it."""
    directories: "dict[bytes, set[bytes]]" = {b"": set()}
    for path in paths:
        directory, _, name = path.rpartition(b"/")
        while directory not in directories:
            directories[directory] = {name}
            directory, _, name = directory.rpartition(b"/")
        directories[directory].add(name)
    return directories


def absolute(path: bytes) -> bytes:
    return path if path[:1] == b"/" else posix.environ[b"PWD"] + b"/" + path


def real_directory(path: bytes) -> bytes:
    """Resolves all symlinks. It changes the working directory to do so."""
    posix.chdir(absolute(path))
    return posix.getcwdb()


def with_real_parent(path: bytes) -> bytes:
    path = absolute(path).rstrip(b"/")
    return real_directory(parent(path)).rstrip(b"/") + b"/" + name_of(path)


def real_file(path: bytes) -> bytes:
    while type_of(path) == SYMLINK:
        target = posix.readlink(path)
        path = target if target[:1] == b"/" else parent(path) + b"/" + target
    return with_real_parent(path)


def is_private_directory(path: bytes) -> bool:
    status = exists(path) and posix.lstat(path)
    if not status or status.st_uid != USER:
        return False
    return status.st_mode & (FILE_TYPE | OTHERS_MAY_WRITE) == DIRECTORY


def ensure_private_directory(path: bytes, mode: int = SEALED_READABLE) -> bool:
    """Returns whether it was created. Raises if another user could write to it."""
    try:
        posix.mkdir(path, mode)
    except FileExistsError:
        if is_private_directory(path):
            return False
        raise OSError(0, "another user owns it or can write to it", path)
    # Not every system lets mkdir set the sticky bit.
    posix.chmod(path, mode)
    return True


def namespace_id(kind: bytes) -> int:
    """Returns a number that differs between sandboxes and containers, or 0 outside Linux."""
    symlink = b"/proc/self/ns/" + kind
    return posix.stat(symlink).st_ino if exists(symlink) else 0


def checksum(content: bytes) -> bytes:
    """The checksum of plan/file/format.ts: the content as a number, modulo a prime.

    It works in steps, because dividing one long number takes three times as long.
    """
    prime, step = 0xC6A4A7935BD1E99D, 1024
    content, total, weight, factor = b"\1" + content, 0, 1, pow(256, step, prime)
    for end in range(len(content), 0, -step):
        total += int.from_bytes(content[max(end - step, 0) : end], "big") * weight
        weight = weight * factor % prime
    return b"%016x" % (total % prime)
