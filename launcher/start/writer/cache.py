# Chooses a cache folder and publishes in it, by the rules of ../cache.
import posix

from .base import USER, Refusal, absolute, exists, parent, real_folder, to_json, write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

PREPARING = posix.environ.get(b"PYLAUNCH_PREPARE", b"")


class Cache:
    # `named` and `temp` are the head's choices. An empty `base` means a folder in `temp`.
    def __init__(self, base: bytes, named: bytes, temp: bytes, is_passable: bool) -> None:
        self.stands_in_for = None if base else named
        self.is_passable = is_passable
        if base:
            base = absolute(base)
            if not is_own(base) and not make_base(base):
                from .folders import ensure_base

                ensure_base(base)
        else:
            from .folders import temp_base

            base = temp_base(absolute(temp))
        self.root = real_folder(base) + b"/pylaunch-v1"
        if b":" in self.root or b";" in self.root:
            raise OSError("the path holds a colon or a semicolon: %r" % self.root)
        self.is_new = private_folder(self.root, 0o1700)
        private_folder(self.root + b"/tmp", 0o1700)
        if is_passable:
            from .folders import let_others_pass

            let_others_pass(self.root, self.stands_in_for is not None)

    def staging(self) -> bytes:
        # The name says whose it is.
        space = posix.stat(b"/proc/self/ns/pid").st_ino if exists(b"/proc/self/ns/pid") else 0
        unique = posix.urandom(6).hex().encode()
        return b"%s/tmp/%d-%d-%s" % (self.root, space, posix.getpid(), unique)

    def path_of(self, kind: bytes, label: bytes, identity: bytes) -> bytes:
        label = bytes([c if c in b".-" or bytes([c]).isalnum() else 95 for c in label[:24]])
        return b"%s/%s/%s-%s" % (self.root, kind, label, identity)

    def publish(
        self, path: bytes, target: bytes, source: bytes, fill: "Callable[[bytes], int]"
    ) -> None:
        # `fill` writes into a private folder and gives the bytes that it took.
        private_folder(parent(path))
        staging = self.staging()
        try:
            posix.mkdir(staging, 0o755 if self.is_passable else 0o700)
            own = staging + b"/.pylaunch"
            posix.mkdir(own)
            write(own + b"/canary", b"")
            record = b'{"target":%s,"bytes":%d' % (to_json(target), fill(staging))
            record += source and b',"source":' + to_json(source)
            write(own + b"/entry.json", record + b"}")
            write(own + b"/used", b"%d\n" % posix.getppid())
            posix.rename(staging, path)
        except BaseException as error:
            from .repair import settle

            settle(staging, path, error)


def in_cache(named: bytes, temp: bytes, near: bytes, use: "Callable[[Cache], bytes]") -> bytes:
    # `near` holds the program, and says whether it could go on after dropping root.
    posix.umask(0o022)
    is_sharing = PREPARING not in (b"", b"private", b"name")
    is_passable = USER == 0 and is_reachable(near)
    bases = [named] if named and is_sharing else [named, b""] if named else [b""]
    is_chosen = any(map(posix.environ.get, (b"PYLAUNCH_CACHE", b"RULES_PYTHON_EXTRACT_ROOT")))
    if is_passable and not (is_chosen or is_sharing or is_reachable(absolute(named))):
        bases = [b""]
    failures = []
    for base in bases:
        try:
            cache = Cache(base, named, temp, is_passable)
            shell = use(cache)
            if not cache.is_new:
                from .tidy import tidy

                tidy(cache)
            return shell
        except OSError as error:
            failures.append(str(error)[:600].encode(errors="replace"))
    raise Refusal(
        b"cannot write to any cache folder: " + b"; ".join(failures),
        b"set PYLAUNCH_CACHE to a folder with free space that only this user can write to",
    )


def private_folder(path: bytes, mode: int = 0o1755) -> bool:
    try:
        posix.mkdir(path, mode)
    except FileExistsError:
        if not is_own(path):
            raise OSError("another user owns it or can write to it: %r" % path)
        return False
    # Not every system lets mkdir set the sticky bit.
    posix.chmod(path, mode)
    return True


def is_own(path: bytes) -> bool:
    status = exists(path) and posix.lstat(path)
    return status and status.st_uid == USER and status.st_mode & 0o170022 == 0o40000


def make_base(base: bytes) -> bool:
    return not exists(base) and is_own(parent(base)) and private_folder(base)


def is_reachable(path: bytes) -> bool:
    # By a user other than root.
    while path != b"/":
        path = parent(path)
        status = exists(path) and posix.stat(path)
        if status and not (status.st_uid or status.st_mode & (0o11 if status.st_gid else 1)):
            return False
    return True
