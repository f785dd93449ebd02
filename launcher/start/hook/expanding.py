# A sandboxed test starts with one symlink for a package that needs a symlink for each file, and
# pays for those only if it imports the package. No system call puts a directory in the place of a
# symlink in one step, so the symlink tree is made elsewhere and the symlink is pointed at it. Other
# threads and processes then see a whole package at every moment.
import posix

from . import config, raise_if_interruption
from .symlink_trees import EXPANDED, Symlinker, SymlinkTree, ensure_directory, ensure_symlink
from .places import RUNFILES, SITE, to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

SITE_DIRECTORY, RUNFILES_DIRECTORY = to_bytes(SITE + "/"), to_bytes(RUNFILES + "/")
LIB_DIRECTORY = to_bytes(SITE).rpartition(b"/")[0]

# The numbers of the entries of config["deferred"] that this process has seen to.
settled: "set[int]" = set()


def expand_for_import(wanted: str) -> None:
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
    # A repair makes the symlink anew, so an older symlink tree, which may have lost files, is not
    # used.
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
    # `..` leads from the package to symlinks to its neighbours, of which `model` has the names.
    above = b""
    for name in path.split(b"/"):
        for neighbour in set(posix.listdir(model + above)) - {name}:
            ensure_symlink(SITE_DIRECTORY + above + neighbour, view + above + neighbour)
        above += name + b"/"
        ensure_directory(view + above)


def keeping_mtime(directory: bytes, change: "Callable[[], None]") -> None:
    # A warm launch takes a directory with a new mtime for one that has lost or gained a module.
    before = posix.stat(directory)
    change()
    posix.utime(directory, ns=(before.st_atime_ns, before.st_mtime_ns))
