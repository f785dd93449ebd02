"""Writes a saved launch at the end of a cold launch, with which the head starts the program alone.

A saved launch is shell: freshness checks, and then the exec. head/saved-launch.example.sh shows
one.
"""

import posix

from .cache import PREPARED, Cache
from .files import STICKY, ensure_private_directory, exists, parent, write
from .location import IS_SHARING, PREPARE
from .shell import assign, freshness_check, print_and_exit, to_json

# Generated from constants.json.
SAVED_LAUNCH_SUFFIX = b".guards-3"
# The head tries all saved launches of one name, so the dead ones are removed after this many.
CROWD = 8
# A warm launch takes some microseconds for each directory, so it checks only the shallowest.
MAX_WATCHED_DIRECTORIES = 300


class SavedLaunch:
    """`checks` come first, and should tell this binary from others of its name."""

    def __init__(self, cache: Cache, name: bytes, identity: bytes, checks: bytes) -> None:
        self.cache, self.checks = cache, checks
        self.directory = cache.root + b"/launches/" + name + SAVED_LAUNCH_SUFFIX
        self.file = b"%s/%s.sh" % (self.directory, cache.name_here(identity))
        self.entries: "list[bytes]" = []
        self.mtimes: "set[int]" = set()
        self.is_worth_saving = True
        self.require(b"_pl_is_in_cache", cache.root)
        if cache.unusable_base is not None:
            self.require(b"_pl_is_fallback_for", cache.unusable_base)
        if posix.stat(parent(cache.root)).st_mode & STICKY:
            self.require(b"test -k", parent(cache.root))

    def about(self, subject: bytes) -> None:
        """Names the subject of the checks that follow, for PYLAUNCH_VERBOSE."""
        self.checks += assign(subject=subject)

    def require(self, command: bytes, *values: bytes) -> None:
        """Adds a freshness check, which is a command of the head."""
        self.checks += freshness_check(command, *values)

    def stamp(self, mtime_ns: int) -> bytes:
        """Returns the path of a file that will have this mtime, as the shell can only compare
        files.
        """
        self.mtimes.add(max(mtime_ns, 0))
        return b"%s.%d" % (self.file, max(mtime_ns, 0))

    def pin(self, path: bytes) -> None:
        """Requires that the file keeps its mtime. An older one is a change too, as after a
        rollback.
        """
        if not exists(path):
            return self.require(b"test ! -e", path)
        stamp = self.stamp(posix.stat(path).st_mtime_ns)
        self.require(b"_pl_has_mtime", path, stamp)

    def watch(self, entry: bytes, files: "list[bytes]", directories: "list[bytes]") -> None:
        """Requires that a cache entry is whole, and that these paths in it have not changed."""
        self.about(b"the cache")
        if self.cache.allows_programs and not self.entries:
            self.require(b"test -x", entry + b"/.pylaunch/canary")
        self.entries.append(entry)
        self.require(b"_pl_is_whole", entry, b".", *files, *shallowest(directories))

    def finish(self, needs: "list[bytes]", launch: bytes, venv: bytes) -> bytes:
        """Saves the launch, and returns the shell that the head is to run now.

        Cache pruning removes the saved launch once a path of `needs` is gone.
        """
        for entry in self.entries if IS_SHARING else []:
            write(entry + PREPARED, b"", flags=0)
        if self.is_worth_saving:
            self.save(b"# [%s]\n" % b",".join(map(to_json, needs + self.entries)), launch)
        if IS_SHARING:
            from .sharing import let_others_read

            let_others_read(self.cache, self.entries)
        return print_and_exit(venv) if PREPARE else launch

    def save(self, first_line: bytes, launch: bytes) -> None:
        ensure_private_directory(parent(self.directory))
        names = [] if ensure_private_directory(self.directory) else posix.listdir(self.directory)
        stamps = {b"%s.%d" % (self.file, mtime): mtime for mtime in self.mtimes}
        for stamp, mtime in stamps.items():
            write(stamp, b"", flags=0)
            posix.utime(stamp, ns=(mtime, mtime))
        scratch = self.cache.staging_path()
        try:
            write(scratch, first_line + self.checks + launch)
            posix.rename(scratch, self.file)
        finally:
            paths = [scratch] + [self.directory + b"/" + name for name in names]
            for path in paths:
                if path == scratch or path.startswith(self.file + b".") and path not in stamps:
                    unlink_if_present(path)
        count = sum(name.endswith(b".sh") for name in names)
        self.cache.is_crowded = count > 0 and count % CROWD == 0


def shallowest(directories: "list[bytes]") -> "list[bytes]":
    return sorted(directories, key=lambda directory: directory.count(b"/"))[
        :MAX_WATCHED_DIRECTORIES
    ]


def unlink_if_present(path: bytes) -> None:
    try:
        posix.unlink(path)
    except FileNotFoundError:
        pass
