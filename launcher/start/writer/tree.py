"""Builds a runfiles tree in the cache, on a cold launch that has only a manifest."""

import errno
import posix

from .cache import Cache
from .entry import Entry
from .files import BLOCK_BYTES, checksum, list_directories, name_of, read, write
from .manifest import parse_manifest
from .overlay import overlay
from .saved import SavedLaunch
from .shell import Refusal

# Part of each tree's name, since releases that write one manifest differently may share a cache.
WRITER_VERSION = b"2"
# These come from what a manifest says, and no other cache directory would do better.
MANIFEST_FAULTS = {
    errno.ELOOP: b"the links loop",
    errno.ENAMETOOLONG: b"a name is too long",
    errno.EEXIST: b"two paths differ only in case",
}
MAX_SHOWN_BYTES = 200


class Tree:
    """Creating one publishes it. `runfiles_path` and `target` are those of the binary."""

    def __init__(self, cache: Cache, manifest: bytes, runfiles_path: bytes, target: bytes) -> None:
        try:
            content = read(manifest)
        except OSError:
            raise Refusal(b"cannot read " + manifest, b"make it readable for this user") from None
        self.manifest, self.name = manifest, name_of(runfiles_path) + b".runfiles"
        self.targets = parse_manifest(manifest, content)
        self.directories = list_directories(list(self.targets))
        identity = checksum(WRITER_VERSION + manifest + content)
        self.path = cache.path_of(b"trees", self.name, identity)
        self.root = self.path + b"/" + self.name
        Entry(self.path, target, manifest, []).publish(cache, self.fill, self.is_whole)

    def freshness_check(self, saved: SavedLaunch) -> None:
        saved.pin(self.manifest)
        saved.watch(self.path, [], [self.name + b"/" + directory for directory in self.directories])

    def is_whole(self) -> bool:
        try:
            return all(
                names <= set(posix.listdir(self.root + b"/" + directory))
                for directory, names in self.directories.items()
            )
        except OSError:
            return False

    def fill(self, entry: bytes) -> int:
        root = entry + b"/" + self.name + b"/"
        try:
            self.write(root)
        except OSError as error:
            if error.errno not in MANIFEST_FAULTS:
                raise
            runfiles_path = (error.filename2 or error.filename)[len(root) :][:MAX_SHOWN_BYTES]
            message = b"%s: %s: %s" % (self.manifest, MANIFEST_FAULTS[error.errno], runfiles_path)
            raise Refusal(message, b"build the target again") from None
        return (len(self.targets) + len(self.directories)) * BLOCK_BYTES

    def write(self, root: bytes) -> None:
        for directory in sorted(self.directories):
            posix.mkdir(root + directory)
        for runfiles_path, target in self.targets.items():
            if runfiles_path not in self.directories:
                (
                    posix.symlink(target, root + runfiles_path)
                    if target
                    else write(root + runfiles_path, b"")
                )
        # A manifest may name both a directory and files beneath it. The tree then shows both.
        for runfiles_path in sorted(self.directories.keys() & self.targets.keys(), reverse=True):
            if self.targets[runfiles_path].startswith(b"/"):
                overlay(root + runfiles_path, self.targets[runfiles_path])
        for runfiles_path, target in self.targets.items():
            if target and not target.startswith(b"/"):
                refuse_loop(root + runfiles_path)


def refuse_loop(symlink: bytes) -> None:
    try:
        posix.stat(symlink)
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise
