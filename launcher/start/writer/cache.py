"""Chooses a cache folder by the same rules as launcher/cache, which needs Node."""

import glob
import os
import stat
import tempfile

CACHE_FOLDER = "pylaunch-v1"
SEALED_PRIVATE, SEALED_READABLE = 0o1700, 0o1755


def named_base() -> str:
    get = os.environ.get
    xdg = get("XDG_CACHE_HOME", "")
    xdg = xdg if xdg.startswith("/") else get("HOME", "") and get("HOME", "") + "/.cache"
    test = get("TEST_TMPDIR", "")
    test = test and "".join(test.rstrip("/").rpartition("/")[:2]) + f"pylaunch-{os.geteuid()}"
    named = get("PYLAUNCH_CACHE") or get("RULES_PYTHON_EXTRACT_ROOT") or test
    return named or (xdg and xdg + "/pylaunch")


def open_cache(is_temp: bool) -> str:
    base = temp_base() if is_temp else ensure_base(os.path.abspath(named_base()))
    root = os.path.join(os.path.realpath(base), CACHE_FOLDER)
    if ":" in root or ";" in root:
        raise OSError(f"the path holds a colon or a semicolon: {root}")
    return private_folder(root, SEALED_PRIVATE)


def private_folder(path: str, mode: int = SEALED_READABLE) -> str:
    try:
        os.mkdir(path, mode)
        os.chmod(path, mode)
    except FileExistsError:
        pass
    if not is_private_folder(path):
        raise untrusted(path)
    return path


def is_private_folder(path: str) -> bool:
    status = os.lstat(path)
    is_own = stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid()
    return is_own and not status.st_mode & 0o022


def untrusted(path: str) -> OSError:
    return OSError(f"another user owns it or can write to it: {path}")


def ensure_base(base: str) -> str:
    owners = (os.geteuid(), 0, os.stat("/").st_uid)
    parent = base
    while not os.path.exists(parent):
        parent = os.path.dirname(parent)
    if os.stat(parent).st_uid not in owners:
        raise untrusted(parent)
    if parent != base:
        os.makedirs(os.path.dirname(base), exist_ok=True)
        private_folder(base)
    status = os.stat(base)
    group_is_own = status.st_gid == os.getegid() == os.geteuid() == status.st_uid
    if status.st_mode & (0o002 if group_is_own else 0o022) and not status.st_mode & stat.S_ISVTX:
        raise untrusted(base)
    return base


def temp_base() -> str:
    temp = os.environ.get("TMPDIR", "")
    temp = os.path.abspath(temp) if os.path.isdir(temp) else "/tmp"
    usual = f"{temp}/pylaunch-{os.geteuid()}"
    if not os.path.lexists(usual):
        return private_folder(usual, SEALED_PRIVATE)
    own = filter(is_private_folder, [usual, *sorted(glob.glob(glob.escape(usual) + "-*"))])
    return next(own, "") or tempfile.mkdtemp(prefix=os.path.basename(usual) + "-", dir=temp)


def pid_namespace() -> str:
    try:
        return "".join(filter(str.isdigit, os.readlink("/proc/self/ns/pid")))
    except OSError:
        return "0"


def staging_path(cache: str) -> str:
    folder = private_folder(cache + "/tmp")
    return f"{folder}/{pid_namespace()}-{os.getpid()}-{os.urandom(6).hex()}"
