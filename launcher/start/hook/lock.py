"""Locks the venv while a Python of it runs, so that cache pruning leaves it alone.

A server may fork, close its descriptors and overwrite its command line. But a lock on a mapped file
lasts until the last process with the mapping has ended.
"""

import posix
import sys

# High enough to be out of a program's way, and below the 256 that macOS allows by default.
LOWEST_KEPT_DESCRIPTOR = 200

mappings: "list[object]" = []


def hold_for_life(file: bytes) -> None:
    """Takes a shared lock that lasts as long as this process and its forks."""
    added = {"fcntl", "mmap"} - sys.modules.keys()
    try:
        import fcntl

        descriptor = posix.open(file, posix.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
            if sys.platform == "darwin":
                # There, each mmap first flushes the drive's cache. So a descriptor holds the lock.
                fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, LOWEST_KEPT_DESCRIPTOR)
            else:
                map_for_life(descriptor)
        finally:
            posix.close(descriptor)
    except (ImportError, OSError, ValueError):
        pass  # cache pruning also looks at command lines and environments.
    finally:
        for name in added:
            sys.modules.pop(name, None)


def map_for_life(descriptor: int) -> None:
    """Maps the file, and leaves no descriptor open."""
    import mmap

    if sys.version_info >= (3, 13):
        mappings.append(mmap.mmap(descriptor, 1, prot=mmap.PROT_READ, trackfd=False))
        return
    # Before 3.13, mmap keeps a duplicate of the descriptor, with the lowest free number. Close it.
    duplicate = posix.dup(descriptor)
    posix.close(duplicate)
    never_free(mmap.mmap(descriptor, 1, prot=mmap.PROT_READ))
    if posix.fstat(duplicate) == posix.fstat(descriptor):
        posix.close(duplicate)


def never_free(mapping: object) -> None:
    """Leaks the mmap, because its destructor would close a descriptor that may have been reused.

    The garbage collector cannot see a cycle that goes through a code object.
    """
    mappings.extend([mapping, never_free.__code__.replace(co_consts=(mappings,))])
