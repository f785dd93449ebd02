"""Completes the runfiles of a test that was built with --@pylaunch//bazel:local_tests.

Such a test has one file list in place of all the fetched files of a wheel or an interpreter. On a
cold launch, this finds those files and symlinks them where Bazel would have.
docs/architecture/formats.md has the format of a file list.
"""

import posix

from .files import (
    DIRECTORY,
    SYMLINK,
    exists,
    list_directories,
    parent,
    read,
    real_directory,
    type_of,
    write,
)
from .symlink_trees import Symlinker, ensure_directory
from .shell import Refusal

ANCHOR_SUFFIX = b"-anchor"
# A copy of the file list that was last symlinked. Outside a sandbox, runfiles outlive a wheel.
LINKED_SUFFIX = b"-linked"
# Bazel 7 shows each repository a second time here.
LEGACY_DIRECTORY = b"/_main/external/"
MAX_SYMLINK_HOPS = 40


def complete_runfiles(runfiles: bytes, file_lists: "list[bytes]", python: bytes) -> "list[bytes]":
    """Returns one new symlink for each file list. `python` is the interpreter's real path."""
    try:
        repositories = [FetchedFiles(runfiles, path, python) for path in file_lists]
        # A file may have moved from one list to another, so nothing is symlinked before this.
        for repository in repositories:
            repository.remove_stale_symlinks()
        return [repository.symlink_all() for repository in repositories]
    except OSError as error:
        problem = b"cannot link fetched files into the runfiles: "
        raise refuse(problem + str(error).encode(errors="replace")) from None


class FetchedFiles:
    """The files of one file list. All paths in here are runfiles paths."""

    def __init__(self, runfiles: bytes, file_list: bytes, python: bytes) -> None:
        self.runfiles, self.file_list = runfiles + b"/", runfiles + b"/" + file_list
        self.content = read(self.file_list)
        _, anchored, *self.tops = self.content.partition(b"\n")[0].split(b"\0")
        self.repository, slash, inner = anchored.partition(b"/")
        self.source = follow_anchor(self.file_list + ANCHOR_SUFFIX, slash + inner)
        if not self.source:
            raise refuse(b"cannot reach the fetched files of " + self.repository)
        self.names_in = list_directories(files_of(self.content))
        # Python reads its own repository by the real path, so nothing in there can be hidden.
        self.is_interpreter = python.startswith(real_directory(self.source) + b"/")
        self.exactness: "dict[bytes, bool]" = {}
        # A sandbox mounts the repository read-only. Anywhere else, a symlink to one of its
        # directories would let the test add and delete files there.
        self.is_writable = posix.access(self.source, posix.W_OK)
        top = self.runfiles + self.repository + slash
        self.symlinker = Symlinker(top, b".in", self.source + slash, plain=0)

    def source_of(self, path: bytes) -> bytes:
        return self.source + path[len(self.repository) :]

    def remove_stale_symlinks(self) -> None:
        record = self.file_list + LINKED_SUFFIX
        symlinked = read(record) if exists(record) else b""
        if symlinked == self.content:
            return
        stale = set(files_of(symlinked)) - set(files_of(self.content)) if symlinked else set()
        for path in stale:
            if type_of(self.runfiles + path) == SYMLINK:
                remove_with_empty_parents(self.runfiles + path)
        write(record, self.content, flags=posix.O_TRUNC)

    def symlink_all(self) -> bytes:
        for directory in set(map(parent, self.tops)):
            make_directories(self.runfiles + directory)
        for path in self.tops:
            if not exists(self.source_of(path)):
                raise refuse_missing(path)
            self.symlink(path)
        if exists(self.runfiles + LEGACY_DIRECTORY):
            self.repeat_in_legacy_directory()
        return self.runfiles + self.tops[-1]

    def symlink(self, path: bytes) -> None:
        """Uses one symlink for a directory if the test cannot tell, and otherwise one per file."""
        place = self.runfiles + path
        if path not in self.names_in:
            self.symlink_file(path)
        elif self.is_exact(path) and not self.is_writable and type_of(place) != DIRECTORY:
            self.make_symlink(path)
        else:
            # An earlier launch may have symlinked the whole directory.
            if type_of(place) == SYMLINK:
                posix.unlink(place)
            ensure_directory(place)
            for name in self.names_in[path]:
                self.symlink(path + b"/" + name)

    def is_exact(self, directory: bytes) -> bool:
        """Whether the fetched directory holds only listed files. Refuses one that lacks any."""
        if directory not in self.exactness:
            listed = self.names_in[directory]
            present = set(posix.listdir(self.source_of(directory)))
            for name in listed - present:
                raise refuse_missing(directory + b"/" + name)
            inner = [directory + b"/" + name for name in listed]
            are_exact = [self.is_exact(path) for path in inner if path in self.names_in]
            # Python uses bytecode there only if it matches the source.
            has_others = not self.is_interpreter and present - listed - {b"__pycache__"}
            self.exactness[directory] = not has_others and all(are_exact)
        return self.exactness[directory]

    def symlink_file(self, path: bytes) -> None:
        place = self.runfiles + path
        if self.make_symlink(path) or type_of(place) == SYMLINK:
            return
        # It cannot be replaced, since Bazel would empty it again through our symlink.
        if posix.stat(place).st_size != posix.stat(self.source_of(path)).st_size:
            raise refuse(b"a file that Bazel added hides a fetched one: " + place)

    def make_symlink(self, path: bytes) -> bool:
        """Returns False if another dependency or an earlier launch has put something there."""
        try:
            if self.is_writable:
                posix.symlink(self.source_of(path), self.runfiles + path)
            else:
                inner = path[len(self.repository + b"/") :]
                self.symlinker.symlink(inner, inner)
        except FileExistsError:
            return False
        return True

    def repeat_in_legacy_directory(self) -> None:
        from .overlay import overlay

        for path in self.tops:
            make_directories(parent(self.runfiles + LEGACY_DIRECTORY + path))
            overlay(self.runfiles + LEGACY_DIRECTORY + path, self.runfiles + path)


def files_of(file_list: bytes) -> "list[bytes]":
    return file_list.partition(b"\n")[2].split(b"\0")


def follow_anchor(path: bytes, inner: bytes) -> bytes:
    """Returns the directory of the repository in which the anchor leads to the file `inner`."""
    # The repository may hold symlinks too, so the first path that ends in `inner` counts.
    for _ in range(MAX_SYMLINK_HOPS):
        if path.endswith(inner):
            return path[: -len(inner)] if exists(path) else b""
        if type_of(path) != SYMLINK:
            break
        target = posix.readlink(path)
        path = target if target.startswith(b"/") else parent(path) + b"/" + target
    return b""


def make_directories(directory: bytes) -> None:
    if not exists(directory):
        make_directories(parent(directory))
        ensure_directory(directory)


def remove_with_empty_parents(path: bytes) -> None:
    try:
        posix.unlink(path)
        while True:
            path = parent(path)
            posix.rmdir(path)
    except OSError:
        pass  # This directory holds more, or another shard was first.


def refuse_missing(path: bytes) -> Refusal:
    # Bazel's remote repo contents cache downloads only the inputs of local actions.
    return refuse(b"a fetched file is not on this machine: " + path)


def refuse(problem: bytes) -> Refusal:
    return Refusal(problem, b"build the test without --@pylaunch//bazel:local_tests")
