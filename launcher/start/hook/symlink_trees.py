"""Builds symlink trees: real directories with one symlink for each file of a runfiles directory.

The writer does so before a program starts, and the hook when a test imports a deferred package.
Several processes may build one tree at the same time, and each then makes the same symlinks.
"""

import _imp
import posix

# The start of the name of each directory in which the hook expands a package.
EXPANDED = b"/.unfolded-"
# The first symlinks are absolute, as Bazel's are, so a copy of a small package's symlinks still
# works.
PLAIN_SYMLINKS = 200
SHORT_NAME_BYTES = 6


class Symlinker:
    """Makes symlinks to runfiles, with targets that are as short as possible.

    ext4 keeps a target of under 60 bytes in the inode, and gives a longer one a block, which is
    slow. So most symlinks lead through a short alias of their runfile's directory. The aliases lie
    in `short_names`. That and all other paths are relative to `top`. `top` and `runfiles` end in a
    slash.
    """

    def __init__(
        self, top: bytes, short_names: bytes, runfiles: bytes, plain: int = PLAIN_SYMLINKS
    ) -> None:
        self.top, self.short_names, self.runfiles, self.plain = top, short_names, runfiles, plain
        self.names: "dict[bytes, bytes]" = {}
        self.count = self.copied_bytes = 0
        # The runfiles that are copied instead. Each path ends in a slash.
        self.copied: "tuple[bytes, ...]" = ()

    def symlink(self, runfiles_path: bytes, path: bytes) -> None:
        if self.copied and (runfiles_path + b"/").startswith(self.copied):
            return self.copy(runfiles_path, path)
        self.count += 1
        depth = path.count(b"/")
        if self.count <= self.plain or not depth or path.startswith(b"../"):
            return posix.symlink(self.runfiles + runfiles_path, self.top + path)
        directory, slash, name = runfiles_path.rpartition(b"/")
        posix.symlink(b"../" * depth + self.name_of(directory) + slash + name, self.top + path)

    def copy(self, runfiles_path: bytes, path: bytes) -> None:
        from .copying import copy

        if not runfiles_path.endswith(b"/__pycache__"):
            ensure_directory(self.top + self.short_names)
            scratch = b"%s%s/%d.%x" % (self.top, self.short_names, posix.getpid(), id(self))
            self.copied_bytes += copy(self.runfiles + runfiles_path, self.top + path, scratch)

    def name_of(self, directory: bytes) -> bytes:
        """Returns the short alias of a runfiles directory, and creates it on first use."""
        if not self.names:
            ensure_directory(self.top + self.short_names)
        if directory not in self.names:
            digest = _imp.source_hash(0, directory)[:SHORT_NAME_BYTES].hex().encode()
            self.names[directory] = self.short_names + b"/" + digest
            ensure_symlink(self.runfiles + directory, self.top + self.names[directory])
        return self.names[directory]


class SymlinkTree:
    """`present` is where the runfiles are now, with a slash at its end.

    The runfiles in `hidden` are left out. In a local test, `file_lists` has the runfiles that name
    the fetched files.
    """

    def __init__(
        self, symlinker: Symlinker, present: bytes, hidden: "list[bytes]", file_lists: "list[bytes]"
    ) -> None:
        self.symlinker, self.present, self.file_lists = symlinker, present, file_lists
        self.hidden = set(hidden)
        self.directories: "set[bytes]" = set()

    def fill(self, path: bytes, runfiles_path: bytes) -> None:
        """Repeats the runfiles directory in `path`, which has to exist."""
        self.directories.add(path)
        contents = self.contents_of(runfiles_path)
        # Some of its symlinks will be relative anyway, and the absolute ones cost the most.
        if len(contents) > PLAIN_SYMLINKS:
            self.symlinker.plain = 0
        for inner in contents:
            place = path + inner[len(runfiles_path) :]
            self.make_directories(place.rpartition(b"/")[0])
            if not inner.endswith(b"/") and inner not in self.hidden:
                try:
                    self.symlinker.symlink(inner, place)
                except FileExistsError:
                    pass  # Another process was first.

    def make_directories(self, path: bytes) -> None:
        if path not in self.directories:
            self.make_directories(path.rpartition(b"/")[0])
            ensure_directory(self.symlinker.top + path)
            self.directories.add(path)

    def contents_of(self, runfiles_path: bytes) -> "list[bytes]":
        """Returns the runfiles path of all that is beneath a directory.

        A fetched directory may hold more files than its target does, so there the file list
        decides.
        """
        listed = self.listed_beneath(runfiles_path)
        if listed and self.is_symlinked(runfiles_path):
            return listed
        # The listed files come first, so a symlink to one of their directories is then skipped.
        return listed + self.walk(runfiles_path)

    def listed_beneath(self, runfiles_path: bytes) -> "list[bytes]":
        repository, runfiles_paths = runfiles_path.partition(b"/")[0] + b"/", []
        for file_list in self.file_lists:
            if file_list.startswith(repository):
                with open(self.present + file_list, "rb") as file:
                    runfiles_paths += file.read().partition(b"\n")[2].split(b"\0")
        return [each for each in runfiles_paths if each.startswith(runfiles_path + b"/")]

    def is_symlinked(self, runfiles_path: bytes) -> bool:
        """Whether the runfile, or any directory above it, is a symlink."""
        import errno

        try:
            return bool(runfiles_path and posix.readlink(self.present + runfiles_path))
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOENT):
                raise
            return self.is_symlinked(runfiles_path.rpartition(b"/")[0])

    def walk(self, runfiles_path: bytes) -> "list[bytes]":
        """Directories end in a slash. A `__pycache__` is treated as one file."""
        found = [runfiles_path + b"/"]
        for entry in posix.scandir(self.present + runfiles_path):
            inner = runfiles_path + b"/" + entry.name
            is_directory = entry.name != b"__pycache__" and entry.is_dir(follow_symlinks=False)
            found += self.walk(inner) if is_directory else [inner]
        return found


def ensure_directory(path: bytes) -> None:
    try:
        posix.mkdir(path)
    except FileExistsError:
        pass


def ensure_symlink(target: bytes, path: bytes) -> None:
    try:
        posix.symlink(target, path)
    except FileExistsError:
        pass
