"""Copies a wheel's files into the venv, where a symlink will not do.

The writer does so before a program starts, and the hook when a test imports the package.
"""

import posix

FILE_TYPE, DIRECTORY = 0o170000, 0o040000
EXECUTABLE = 0o111
CHUNK_BYTES = 1 << 22


def copy(source: bytes, path: bytes, scratch: bytes) -> int:
    """Follows all symlinks. Each file appears whole, by way of `scratch`. Returns the size."""
    try:
        status = posix.stat(source)
    except FileNotFoundError:
        return 0  # It is a symlink that leads nowhere.
    if status.st_mode & FILE_TYPE == DIRECTORY:
        posix.mkdir(path)
        names = set(posix.listdir(source)) - {b"__pycache__"}
        return sum([copy(source + b"/" + name, path + b"/" + name, scratch) for name in names])
    if not posix.access(path, posix.F_OK):
        write_copy(source, scratch, 0o755 if status.st_mode & EXECUTABLE else 0o644)
        posix.rename(scratch, path)
    return status.st_size


def write_copy(source: bytes, path: bytes, mode: int) -> None:
    reader = posix.open(source, posix.O_RDONLY)
    try:
        writer = posix.open(path, posix.O_WRONLY | posix.O_CREAT | posix.O_TRUNC, mode)
        try:
            copy_contents(reader, writer)
        finally:
            posix.close(writer)
    finally:
        posix.close(reader)


def copy_contents(reader: int, writer: int) -> None:
    try:
        # This makes a reflink where the file system has them.
        while posix.copy_file_range(reader, writer, CHUNK_BYTES):
            pass
    except (AttributeError, OSError) as error:
        # Only Linux has the call, and not across all mounts. A signal handler raises this one.
        if isinstance(error, TimeoutError):
            raise
    while chunk := posix.read(reader, CHUNK_BYTES):
        while chunk:
            chunk = chunk[posix.write(writer, chunk) :]
