# The cache folders that take more than one look.
import posix

from .base import USER, exists, parent
from .cache import is_own, private_folder


def ensure_base(base: bytes) -> None:
    # Inside a sandbox's user namespace, root's files belong to some other number.
    owners = (USER, 0, posix.stat(b"/").st_uid)
    missing = []
    above = base.rstrip(b"/") or b"/"
    while not exists(above):
        missing.append(above)
        above = parent(above)
    # Under sudo, HOME may still be the other user's.
    is_trusted = posix.stat(above).st_uid in owners
    for folder in reversed(missing if is_trusted else []):
        try:
            posix.mkdir(folder, 0o1755 if folder == missing[0] else 0o755)
        except FileExistsError:
            pass  # Another launch was first.
    status = posix.stat(base if is_trusted else above)
    is_own_group = status.st_gid == posix.getegid() == USER == status.st_uid
    is_open = status.st_mode & (0o002 if is_own_group else 0o022) and not status.st_mode & 0o1000
    if is_open or status.st_uid not in owners:
        raise OSError("another user owns it or can write to it: %r" % base)


def temp_base(temp: bytes) -> bytes:
    usual = b"%s/pylaunch-%d" % (temp.rstrip(b"/"), USER)
    try:
        private_folder(usual, 0o1700)
        return usual
    except OSError:
        # Anybody can take the usual name first.
        paths = [temp.rstrip(b"/") + b"/" + name for name in sorted(posix.listdir(temp))]
    own = [path for path in paths if path.startswith(usual + b"-") and is_own(path)]
    base = own[0] if own else usual + b"-" + posix.urandom(4).hex().encode()
    private_folder(base, 0o1700)
    return base


def let_others_pass(root: bytes, is_temp: bool) -> None:
    # Other users may reach an entry whose name they know, and nothing else.
    if is_temp:
        posix.chmod(parent(root), 0o1711)
    if not posix.stat(root).st_mode & 1:
        set_mode(root + b"/plans", 0o1700)
        for name in (b"/venvs", b"/trees", b"/apps", b""):
            set_mode(root + name, 0o1711)


def share(root: bytes, entries: "list[bytes]") -> None:
    # Other users may read the cache. They will trust it only if root owns it.
    for folder in (root + b"/plans", root):
        set_mode(folder, 0o1755)
    for path in entries:
        posix.chmod(path, 0o755)


def set_mode(folder: bytes, mode: int) -> None:
    if not private_folder(folder, mode):
        posix.chmod(folder, mode)
