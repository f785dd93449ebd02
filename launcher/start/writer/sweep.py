# The rules of ../cache/sweep.ts and in-use.ts, for a machine with no Node.
import glob
import json
import os
import re
import time
from contextlib import suppress

from .base import read
from .cache import Cache
from .repair import remove

HOUR = 3600
BUDGET_SECONDS = 0.25


def collect_leftovers(root: bytes) -> None:
    space = os.stat("/proc/self/ns/pid").st_ino if os.path.exists("/proc/self/ns/pid") else 0
    for name in os.listdir(root + b"/tmp"):
        owner, path = re.fullmatch(rb"(\d+)-(\d+)-\w+", name), root + b"/tmp/" + name
        with suppress(OSError):
            # A PID from another sandbox or container means nothing here.
            is_dead = owner and int(owner[1]) == space and not is_alive(int(owner[2]))
            if is_dead or (owner and time.time() - os.lstat(path).st_mtime > HOUR):
                remove(path)


def sweep(cache: Cache) -> bool:
    # Says whether it got through in its time.
    deadline = time.time() + BUDGET_SECONDS
    max_idle = limit("PYLAUNCH_CACHE_MAX_DAYS", 30) * 24 * HOUR
    max_bytes = limit("PYLAUNCH_CACHE_MAX_MB", 10240) * 2**20
    root = glob.escape(cache.root)
    kinds = (b"/venvs", b"/trees", b"/apps", b"/stubs")
    paths = [path for kind in kinds for path in glob.glob(root + kind + b"/*-" + b"[0-9a-f]" * 16)]
    entries = sorted(describe(path) for path in paths if not os.path.islink(path))
    total, has_removed = sum(entry[1] for entry in entries), False
    for used, size, path, is_orphan in entries:
        idle = time.time() - used
        if idle < HOUR or (has_removed and time.time() > deadline):
            break
        if (idle > max_idle or total > max_bytes or is_orphan) and not is_in_use(path):
            with suppress(OSError):
                # Out of sight first, so that a kill cannot leave half of it in use.
                doomed = cache.staging()
                os.rename(path, doomed)
                remove(doomed)
                total, has_removed = total - size, True
    for saved in glob.glob(root + b"/plans/*/*.sh") if has_removed else []:
        with suppress(OSError, ValueError), open(saved, "rb") as text:
            if not all(map(os.path.exists, json.loads(text.readline()[2:]))):
                for file in glob.glob(glob.escape(saved) + b"*"):
                    os.unlink(file)
                os.rmdir(os.path.dirname(saved))
    return time.time() < deadline


def limit(variable: str, default: float) -> float:
    with suppress(KeyError, ValueError):
        if float(os.environ[variable]) >= 0:
            return float(os.environ[variable])
    return default


def describe(path: bytes) -> "tuple[float, int, bytes, bool]":
    used, size, is_orphan = 0.0, 0, False
    with suppress(OSError, ValueError, LookupError):
        used = os.path.getmtime(path)
        used = os.path.getmtime(path + b"/.pylaunch/used")
        record = json.loads(os.fsdecode(read(path + b"/.pylaunch/entry.json")))
        size, is_orphan = record["bytes"], not os.path.exists(record.get("source", "/"))
        for folder, _, names in os.walk(path + b"/.pylaunch/bytecode"):
            size += sum(os.lstat(folder + b"/" + name).st_blocks * 512 for name in names)
    return used, size, path, is_orphan


def is_alive(pid: int) -> bool:
    # In a container with no init, a killed process stays as a zombie.
    with suppress(OSError):
        return not read(b"/proc/%d/stat" % pid).rpartition(b") ")[2].startswith(b"Z")
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def is_in_use(path: bytes) -> bool:
    if not os.path.exists("/proc/self/cmdline"):
        import subprocess

        command = ["/bin/ps", "-axwwE", "-o", "command"]
        return path + b"/" in subprocess.run(command, stdout=subprocess.PIPE).stdout
    for file in glob.glob(b"/proc/[0-9]*/cmdline") + glob.glob(b"/proc/[0-9]*/environ"):
        with suppress(OSError):
            if path + b"/" in read(file):
                return True
    # A head that is about to exec, or a server that overwrote its command with a title.
    with suppress(OSError, ValueError, LookupError):
        program = os.readlink(f"/proc/{int(read(path + b'/.pylaunch/used').split()[0])}/exe")
        return bool(re.search(r"/(python[^/]*|pypy[^/]*|[bd]?a?sh)$", program))
    return False
