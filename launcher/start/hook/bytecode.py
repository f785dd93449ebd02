"""Decides where Python caches the bytecode of a module in the venv or the runfiles.

importing.py calls this when a .pyc is missing or is about to be written. The .pyc goes beside the
runfile if it can, where it outlives the venv. It never goes into the source tree.
"""

import _imp
import posix
import sys

from . import CHECKED_BY_HASH, raise_if_interruption, read_file, write_whole
from .paths import DIRECTORY, symlink_target, parent, real_path, type_of
from .places import BYTECODE, RUNFILES, VENV, is_ours

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import SourceFileLoader

# The header of a .pyc, as PEP 552 has it.
MAGIC, FLAGS, CODE = slice(0, 4), slice(4, 8), slice(16, None)
CHECKED_BY_MTIME = b"\0\0\0\0"
NANOSECONDS = 10**9
READ_AND_WRITE = 0o666
# Generated from constants.json.
CACHE_VERSION = "pylaunch-v1"
# The cache keeps the wheels of zip apps here, so their bytecode serves all versions of an app.
SHARED_COMPONENTS = f"/{CACHE_VERSION}/parts/"


def find_elsewhere(loader: "SourceFileLoader", missing: str) -> str:
    """Returns the path at which `store` has put this .pyc instead, or else `missing`."""
    if is_in_our_pycache(loader, missing):
        for other in (beside_runfile(loader.path, missing), BYTECODE + missing):
            if other != missing and posix.access(other, posix.R_OK):
                point_to(loader, missing, other)
                return other
    return missing


def store(loader: "SourceFileLoader", usual: str, data: bytes, mode: int) -> None:
    """Writes the .pyc that Python wants to write to `usual`. A failure is ignored."""
    goal = choose_place(loader, usual) if is_in_our_pycache(loader, usual) else usual
    if goal != usual:
        point_to(loader, usual, goal)
    if make_directory(parent(goal)):
        write_whole(goal, check_by_hash_if_archived(loader.path, data), mode & READ_AND_WRITE)


def choose_place(loader: "SourceFileLoader", usual: str) -> str:
    """Takes the first `__pycache__` that is writable and does not lead into the source tree."""
    for goal in (beside_runfile(loader.path, usual), usual):
        package = real_path(parent(parent(goal)))
        pycache = package + "/__pycache__"
        nearest = pycache if type_of(pycache) == DIRECTORY else package
        if (is_ours(package) or SHARED_COMPONENTS in package) and posix.access(nearest, posix.W_OK):
            return goal
    return BYTECODE + usual


def make_directory(directory: str) -> bool:
    """Creates it with its parents, and returns whether it exists."""
    if not directory or type_of(directory) == DIRECTORY:
        return True
    # If the user has deleted the venv or the runfiles, they are not created again.
    if directory in (VENV, RUNFILES) or not make_directory(parent(directory)):
        return False
    try:
        above = posix.stat(parent(directory) or "/")
        posix.mkdir(directory)
        # Restore the mtime, or the next launch would think that the directory has gained a module.
        if is_ours(parent(directory)):
            posix.utime(parent(directory), ns=(above.st_atime_ns, above.st_mtime_ns))
    except OSError as error:
        raise_if_interruption(error)  # Otherwise another process may have been first.
    return type_of(directory) == DIRECTORY


def is_in_our_pycache(loader: "SourceFileLoader", path: str) -> bool:
    return is_ours(path) and path.startswith(parent(loader.path) + "/__pycache__/")


def check_by_hash_if_archived(source: str, data: bytes) -> bytes:
    """Makes a .pyc depend on its source's hash if the source's mtime is a whole second.

    Such an mtime was set by an archive, and the next release of the file may have the same one.
    """
    try:
        has_fixed_mtime = is_ours(source) and posix.stat(source).st_mtime_ns % NANOSECONDS == 0
    except OSError as error:
        raise_if_interruption(error)
        return data
    if data[FLAGS] != CHECKED_BY_MTIME or not has_fixed_mtime:
        return data
    digest = _imp.source_hash(int.from_bytes(data[MAGIC], "little"), read_file(source))
    return data[MAGIC] + CHECKED_BY_HASH + digest + data[CODE]


def beside_runfile(source: str, usual: str) -> str:
    """For a module that is itself a symlink in the venv, returns the .pyc beside its runfile."""
    runfile = symlink_target(source) if source.startswith(VENV + "/") else ""
    if runfile.startswith("../"):
        # The target leads through a short alias of the runfile's directory: see symlink_trees.py.
        runfile = symlink_target(parent(source) + "/" + parent(runfile)) + "/"
    if not is_ours(runfile):
        return usual
    return parent(runfile) + "/__pycache__/" + usual.rpartition("/")[2]


def point_to(loader: "SourceFileLoader", usual: str, real: str) -> None:
    """Makes the module's `__cached__` exist, by a symlink to `real` or else by changing it."""
    may_symlink = not real.startswith(BYTECODE) and not sys.dont_write_bytecode
    if may_symlink and make_directory(parent(usual)):
        try:
            posix.symlink(real, usual)
        except OSError as error:
            # Another process was first, or the venv is read-only.
            raise_if_interruption(error)
    namespace = getattr(sys.modules.get(loader.name), "__dict__", {})
    spec = namespace.get("__spec__")
    if spec and spec.loader is loader and not symlink_target(usual):
        spec.cached = real
        if "__cached__" in namespace:
            namespace["__cached__"] = real
