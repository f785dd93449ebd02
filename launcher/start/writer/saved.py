# Saves the shell with which the head starts the program by itself next time.
import posix

from .base import checksum, exists, parent, quote, shell_section, to_json, write
from .cache import PREPARING, Cache, private_folder


class SavedLaunch:
    # `tests` come first, and should tell this binary from others of its name.
    def __init__(self, cache: Cache, key: bytes, identity: bytes, tests: bytes) -> None:
        self.cache, self.tests = cache, tests + shell_section("unchanged")
        private_folder(cache.root + b"/plans")
        self.folder = cache.root + b"/plans/" + key
        self.is_first = private_folder(self.folder)
        self.file = b"%s/%s.sh" % (self.folder, checksum(identity))
        self.entries: "list[bytes]" = []
        self.stamps = [self.file]
        if cache.stands_in_for is not None:
            self.require(b'[ "$_pl_named" = %s ]' % quote(cache.stands_in_for))
        if posix.stat(parent(cache.root)).st_mode & 0o1000:
            self.require(b"[ -k %s ]" % quote(parent(cache.root)))

    def require(self, test: bytes) -> None:
        self.tests += test + b" || return 0\n"

    def pin(self, path: bytes) -> None:
        # The shell compares only dates of files, so each date needs a file.
        if not exists(path):
            return self.require(b"[ ! -e %s ]" % quote(path))
        date = max(posix.stat(path).st_mtime_ns, 0)
        self.stamps.append(b"%s.%d" % (self.file, date))
        write(self.stamps[-1], b"")
        posix.utime(self.stamps[-1], ns=(date, date))
        self.require(b"_pl_pinned %s %d %d" % (quote(path), date, date))

    def watch(self, entry: bytes, paths: bytes) -> None:
        # `paths` are shell words. None may become newer than the saved launch itself.
        self.entries.append(entry)
        self.require(b"_pl_whole %s . %s" % (quote(entry), paths))

    def finish(self, needs: "list[bytes]", launch: bytes, venv: bytes) -> bytes:
        # Gives what the head is to run now.
        for entry in self.entries:
            # <> does not truncate, which on ext4 would wait for the disk.
            launch = b"{ echo $$ 1<>%s/.pylaunch/used; } 2>/dev/null\n" % quote(entry) + launch
        scratch = self.cache.staging()
        record = b"# [%s]\n" % b",".join(map(to_json, needs + self.entries))
        write(scratch, record + self.tests + launch)
        posix.rename(scratch, self.file)
        for name in [] if self.is_first else posix.listdir(self.folder):
            path = self.folder + b"/" + name
            if path.startswith(self.file) and path not in self.stamps:
                from .repair import remove

                remove(path)
        if PREPARING not in (b"", b"private"):
            from .folders import share

            share(self.cache.root, self.entries)
        return print_and_exit(venv) if PREPARING else launch


def print_and_exit(path: bytes) -> bytes:
    return b"printf '%s\\n' " + quote(path) + b"; exit 0"
