"""Sets up each Python of an editable run, whose runfiles show the workspace.

Such a Python gets the dependencies of the latest build, sees new source files, and writes no
bytecode into the workspace. workspace_view.py draws the runfiles.
"""

import os
import posix
import sys

from . import config, raise_if_interruption
from .places import BYTECODE, RUNFILES, in_runfiles, is_ours, to_bytes, to_text
from .workspace_view import WorkspaceView, mtime_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, ModuleSpec, PathFinder
    from typing import Any
else:
    from _frozen_importlib_external import FileFinder, PathFinder

# head/editable.sh sets it for the Python that it execs.
LAUNCHED = "PYLAUNCH_EDITABLE_PID"
WORKSPACE, ENTRY, BINARY, BAZEL_TREE = map(to_text, config["editable"])
TOP = in_runfiles(config["workspace"])

view = WorkspaceView(to_bytes(ENTRY), to_bytes(TOP), to_bytes(WORKSPACE))


def start_process() -> None:
    """Comes first in the main interpreter, since it may exec."""
    if os.environ.pop(LAUNCHED, "") == str(posix.getpid()):
        from .written_files import deliver_now_and_at_exit

        deliver_now_and_at_exit(view)
    elif any(mtime_of(path) != mtime for path, mtime in view.built_at.items()):
        restart_through_launcher()
    else:
        for path in view.mixed:
            follow_workspace(path)


def restart_through_launcher() -> None:
    """A build has changed the binary since the launch, and only the launcher can follow that."""
    from .libraries import python_command

    command = python_command()
    # The build may be under way.
    if command and os.access(BINARY, os.X_OK):
        switches = {"PYLAUNCH_EDITABLE": "1", "PYLAUNCH_AS_PYTHON": "1", LAUNCHED: str(os.getpid())}
        places = {"BUILD_WORKSPACE_DIRECTORY": WORKSPACE, "RUNFILES_DIR": BAZEL_TREE}
        os.execve(BINARY, [BINARY, *command[1:]], {**os.environ, **switches, **places})


def set_up_imports() -> None:
    """Comes after the import roots are on sys.path."""
    sys.pycache_prefix = BYTECODE
    # Some reloaders watch the directories of sys.path, and follow no symlink.
    sys.path.append(WORKSPACE)
    find_built = FileFinder.find_spec

    def find_spec(finder: FileFinder, fullname: str, target: "Any" = None) -> "ModuleSpec | None":
        return find_built(finder_in_view(finder), fullname, target)

    setattr(FileFinder, "find_spec", find_spec)
    if "--multiprocessing-fork" in sys.argv:
        keep_import_roots_when_spawned()


def finder_in_view(finder: FileFinder) -> FileFinder:
    """Servers put the working directory on sys.path, where the generated modules are missing."""
    directory = finder.path if finder.path.startswith("/") else os.path.abspath(finder.path)
    if is_beneath(directory, WORKSPACE) and not is_ours(directory):
        directory = TOP + directory[len(WORKSPACE) :]
        other = PathFinder._path_importer_cache(directory)  # type: ignore[attr-defined]
        finder = other if isinstance(other, FileFinder) else finder
    if is_beneath(directory, TOP) and follow_workspace(to_bytes(directory[len(TOP) :].rstrip("/"))):
        finder.invalidate_caches()
    return finder


def follow_workspace(path: bytes) -> bool:
    """Returns whether this is a mixed directory that may have changed."""
    if path not in view.mixed or view.is_in_step(path):
        return False
    try:
        lock = view.lock()
        try:
            if path in view.mixed:
                view.follow_workspace(path)
        finally:
            posix.close(lock)
    except OSError as error:
        raise_if_interruption(error)  # Otherwise the cache is gone, or the disk is full.
    return True


def keep_import_roots_when_spawned() -> None:
    """multiprocessing gives a child its parent's sys.path, which lacks a later build's roots."""
    from multiprocessing import spawn

    prepare_plainly = spawn.prepare
    roots = [entry for entry in sys.path if is_beneath(entry, RUNFILES)]

    def prepare(data: "Any") -> None:
        if "sys_path" in data:
            data["sys_path"] += [root for root in roots if root not in data["sys_path"]]
        prepare_plainly(data)

    setattr(spawn, "prepare", prepare)


def is_beneath(path: str, directory: str) -> bool:
    return (path + "/").startswith(directory + "/")
