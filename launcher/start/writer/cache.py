"""Names the paths in one cache directory. docs/architecture/cache.md has the layout."""

import posix

from .files import SEALED_PRIVATE, checksum, ensure_private_directory, namespace_id

# The number changes with the layout, so that releases can share a directory.
# Generated from constants.json.
CACHE_VERSION = b"pylaunch-v1"
CACHE_DIRECTORY = b"/" + CACHE_VERSION
KINDS = (b"venvs", b"trees", b"apps", b"parts", b"stubs", b"editable")
MAX_LABEL_BYTES = 24
# Marks an entry that root has prepared for other users, whose launches cannot record their use.
PREPARED = b"/.pylaunch/prepared"


class Cache:
    # Whether other users have to reach the entries, because the program may drop root's privileges.
    is_passable = False
    # Set for a cache in the temp directory: the usual directory, which failed, or b"" if there is
    # none.
    unusable_base: "bytes | None" = None
    is_crowded = False

    def __init__(self, root: bytes, launcher_pid: bytes) -> None:
        self.root, self.launcher_pid = root, launcher_pid
        self.is_new = ensure_private_directory(root, SEALED_PRIVATE)
        self.allows_programs = not posix.statvfs(root).f_flag & getattr(posix, "ST_NOEXEC", 0)
        ensure_private_directory(root + b"/tmp", SEALED_PRIVATE)

    def staging_path(self) -> bytes:
        """Returns a new scratch path. Its name says which process may still be working there."""
        unique = posix.urandom(6).hex().encode()
        return b"%s/tmp/%d-%d-%s" % (self.root, namespace_id(b"pid"), posix.getpid(), unique)

    def name_here(self, identity: bytes) -> bytes:
        """Names an entry that holds its own path, and so is of no use once the cache has moved."""
        return checksum(self.root + identity)

    def path_of(self, kind: bytes, label: bytes, identity: bytes) -> bytes:
        characters = [label[at : at + 1] for at in range(min(len(label), MAX_LABEL_BYTES))]
        plain = b"".join([each if each.isalnum() or each in b".-" else b"_" for each in characters])
        return b"%s/%s/%s-%s" % (self.root, kind, plain, identity)
