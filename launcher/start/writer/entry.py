"""Publishes an entry of the cache: it is built in a scratch directory, and appears by a rename.

If the entry exists already, repair.py mends it in place, since programs may be running from it.
"""

import posix

from .cache import Cache
from .files import ensure_private_directory, namespace_id, parent, type_of, write
from .shell import to_json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable


class Entry:
    """`source` is what the entry was made from, and without which it is useless.

    Cache pruning keeps the entries that it `uses` for as long as it keeps this one.
    """

    def __init__(self, path: bytes, target: bytes, source: bytes, uses: "list[bytes]") -> None:
        self.path, self.target, self.source, self.uses = path, target, source, uses

    def publish(
        self,
        cache: Cache,
        fill: "Callable[[bytes], int]",
        is_whole: "Callable[[], bool] | None" = None,
    ) -> None:
        """`fill` writes into a scratch directory, and returns the size in bytes.

        If the entry exists and `is_whole` says so, nothing is written.
        """
        ensure_private_directory(parent(self.path))
        if type_of(self.path):
            from .repair import claim

            if claim(self.path, cache.launcher_pid) and is_whole and is_whole():
                return
        staging = cache.staging_path()
        try:
            posix.mkdir(staging, 0o755 if cache.is_passable else 0o700)
            self.write(staging, cache.launcher_pid, fill)
            posix.rename(staging, self.path)
        except BaseException as error:
            from .repair import settle

            settle(staging, self.path, error)

    def write(self, directory: bytes, launcher_pid: bytes, fill: "Callable[[bytes], int]") -> None:
        own = directory + b"/.pylaunch"
        posix.mkdir(own)
        # The sentinel file, which a warm launch checks in place of all the others. It is the oldest
        # and is never read, so a cleaner that goes by age takes it first. It is also empty after a
        # power cut, and not executable on a noexec mount.
        write(own + b"/canary", b"\n", 0o755)
        record = b'{"target":%s,"bytes":%d' % (to_json(self.target), fill(directory))
        record += self.source and b',"source":' + to_json(self.source)
        record += b',"uses":[%s]' % b",".join(map(to_json, self.uses))
        write(own + b"/entry.json", record + b',"mounts":%d}' % namespace_id(b"mnt"))
        # Each launch writes its PID here, so the mtime is that of the last use. Each Python locks
        # it.
        write(own + b"/used", launcher_pid + b"\n")
