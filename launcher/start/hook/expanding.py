"""Expands a deferred package into a symlink tree when a test imports it.

Some packages need real directories with a symlink for each file. A test's venv starts with one
symlink for such a package, so the test pays for the others only if it imports the package.

No system call replaces a symlink with a directory in one step. So the tree is built in a new
directory beside site-packages, and the symlink is then pointed at it. Other threads and processes
see a whole package at every moment.
"""

import posix

from . import config, raise_if_interruption
from .symlink_trees import EXPANDED, Symlinker, SymlinkTree, ensure_directory, ensure_symlink
from .places import RUNFILES, SITE, to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

SITE_DIRECTORY, RUNFILES_DIRECTORY = to_bytes(SITE + "/"), to_bytes(RUNFILES + "/")
LIB_DIRECTORY = to_bytes(SITE).rpartition(b"/")[0]

# The indexes in config["folded"] of the deferred packages that this process has dealt with.
settled: "set[int]" = set()


def expand_for_import(wanted: str) -> None:
    """`wanted` is the directory that the imported module would have, with a slash at its end."""
    inner = to_bytes(wanted)[len(SITE_DIRECTORY) :]
    for number, (path, runfiles_path, has_rpaths) in enumerate(config["folded"]):
        if number not in settled and inner.startswith(config["expand_for"][path]):
            try:
                expand(number, path, runfiles_path, has_rpaths)
            except OSError as error:
                # If the disk is full or the venv is read-only, one symlink still imports.
                raise_if_interruption(error)
            settled.add(number)


def expand(number: int, path: bytes, runfiles_path: bytes, has_rpaths: bool) -> None:
    symlink = SITE_DIRECTORY + path
    # The name has the symlink's mtime. After the venv is repaired, an older tree, which may have
    # lost files, is therefore not used.
    view = b"%s%s%d-%x/" % (LIB_DIRECTORY, EXPANDED, number, posix.lstat(symlink).st_mtime_ns)
    if EXPANDED in posix.readlink(symlink):
        return
    keeping_mtime(LIB_DIRECTORY, lambda: ensure_directory(view))
    around = SITE_DIRECTORY if has_rpaths else RUNFILES_DIRECTORY + runfiles_path[: -len(path)]
    make_surroundings(view, path, around)
    symlinker = Symlinker(view, b".in", RUNFILES_DIRECTORY)
    symlinker.copied = config["copied"]
    SymlinkTree(symlinker, RUNFILES_DIRECTORY, config["absent"], config["listings"]).fill(
        path, runfiles_path
    )
    fresh = b"%s.%s" % (view, posix.urandom(8).hex().encode())
    posix.symlink(view + path, fresh)
    keeping_mtime(symlink.rpartition(b"/")[0], lambda: posix.rename(fresh, symlink))


def make_surroundings(view: bytes, path: bytes, model: bytes) -> None:
    """Fills the directories above the package, so that `..` leads to its neighbours.

    `model` is the directory from which their names are taken.
    """
    above = b""
    for name in path.split(b"/"):
        for neighbour in set(posix.listdir(model + above)) - {name}:
            ensure_symlink(SITE_DIRECTORY + above + neighbour, view + above + neighbour)
        above += name + b"/"
        ensure_directory(view + above)


def keeping_mtime(directory: bytes, change: "Callable[[], None]") -> None:
    """Restores the mtime, or the next launch would think that the directory has lost a module."""
    before = posix.stat(directory)
    change()
    posix.utime(directory, ns=(before.st_atime_ns, before.st_mtime_ns))
