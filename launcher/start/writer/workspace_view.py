"""The runfiles of an editable run, which show the workspace. Both the writer and the hook use this.

    editable/tool-0123/
      tool.runfiles/
        pypi_flask -> BUILT/pypi_flask
        _main/                      a mixed directory, since it has generated files beneath it
          app -> WORKSPACE/app      nothing in it is generated, so all that happens there is shared
          api/                      mixed
            client.py -> WORKSPACE/api/client.py
            api_pb2.py -> BUILT/_main/api/api_pb2.py

A mixed directory is real, so it has to be kept in step with the workspace. A path in here starts at
the main repository, and is empty or starts with a slash.
"""

import marshal
import posix

STATE_FILE = b"/.pylaunch/state"
FILE_TYPE, DIRECTORY = 0o170000, 0o040000
# A directory that changed this recently may change again and keep its mtime.
MTIME_STEP_NS = 2 * 10**9
# With no offset, two directories that change at the same moment would seem to be in step.
IN_STEP_OFFSET_NS = 365 * 86400 * 10**9
CONFLICT_SUFFIX = b".from-run"


class WorkspaceView:
    def __init__(self, entry: bytes, top: bytes, workspace: bytes) -> None:
        """`top` is the main repository in the runfiles of the cache entry `entry`."""
        self.entry, self.top, self.workspace = entry, top, workspace
        self.read_state()

    def read_state(self) -> None:
        # The mtimes of the build's outputs from which the view was made.
        self.built_at: "dict[bytes, int]" = {}
        self.mixed: "set[bytes]" = set()
        try:
            with open(self.entry + STATE_FILE, "rb") as file:
                self.built_at, self.mixed = marshal.loads(file.read())
        except (FileNotFoundError, EOFError, ValueError):
            pass  # The next cold launch writes it.

    def write_state(self) -> None:
        with open(self.entry + STATE_FILE + b".new", "wb") as file:
            marshal.dump((self.built_at, self.mixed), file)
        posix.rename(self.entry + STATE_FILE + b".new", self.entry + STATE_FILE)

    def lock(self) -> int:
        """Waits until no other process changes the view. Closing the result lets them go on."""
        import fcntl

        descriptor = posix.open(self.entry, posix.O_RDONLY)
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        self.read_state()
        return descriptor

    def is_in_step(self, path: bytes) -> bool:
        """`follow_workspace` derives a mixed directory's mtime from that of the workspace's."""
        return mtime_of(self.top + path) + IN_STEP_OFFSET_NS == mtime_of(self.workspace + path)

    def follow_workspace(self, path: bytes) -> "list[bytes]":
        """Updates the symlinks of a mixed directory. Returns what a program has written there."""
        mtime = mtime_of(self.workspace + path)
        sources = set(posix.listdir(self.workspace + path)) if mtime else set()
        names, written = set(), []
        for entry in posix.scandir(self.top + path):
            inner = path + b"/" + entry.name
            if not entry.is_symlink():
                written += [] if inner in self.mixed else [inner]
            elif entry.name not in sources and posix.readlink(entry) == self.workspace + inner:
                posix.unlink(entry)
                continue
            names.add(entry.name)
        for name in sources - names:
            posix.symlink(self.workspace + path + b"/" + name, self.top + path + b"/" + name)
        posix.utime(self.top + path)
        if not written and mtime < mtime_of(self.top + path) - MTIME_STEP_NS:
            posix.utime(self.top + path, ns=(mtime, mtime - IN_STEP_OFFSET_NS))
            # A program may have written there in the meantime.
            if set(posix.listdir(self.top + path)) != names | sources:
                posix.utime(self.top + path)
        return written

    def move_to_workspace(self, path: bytes, may_copy: bool) -> bytes:
        """Returns the path that it has there, or nothing if it has to wait.

        A copy across file systems would cut off any program that still has the file open.
        """
        import errno

        written, goal = self.top + path, self.workspace + path
        while type_of(goal) and not may_replace(written, goal):
            goal += CONFLICT_SUFFIX
        try:
            posix.rename(written, goal)
        except OSError as error:
            if error.errno != errno.EXDEV or not may_copy:
                return b""
            import shutil

            shutil.move(written, goal)  # type: ignore[arg-type]
        posix.symlink(self.workspace + path, written)
        return goal


def may_replace(written: bytes, source: bytes) -> bool:
    """A program may replace a file by renaming another, but not undo an edit that came later."""
    are_files = DIRECTORY not in (type_of(written), type_of(source))
    return are_files and mtime_of(source) <= mtime_of(written)


def mtime_of(path: bytes) -> int:
    try:
        return posix.stat(path).st_mtime_ns
    except (FileNotFoundError, NotADirectoryError):
        return 0


def type_of(path: bytes) -> int:
    try:
        return posix.lstat(path).st_mode & FILE_TYPE
    except FileNotFoundError:
        return 0
