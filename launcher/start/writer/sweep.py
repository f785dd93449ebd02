"""Bounds the unpacked apps on a machine that has no Node to run launcher/cache/sweep.ts."""

import glob
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import suppress
from typing import Tuple

from .cache import pid_namespace, staging_path

HOUR = 3600


def collect_leftovers(cache: str) -> None:
    for path in glob.glob(glob.escape(cache) + "/tmp/*"):
        owner = re.fullmatch(r"(\d+)-(\d+)-\w+", os.path.basename(path))
        with suppress(OSError):
            is_dead = owner and owner[1] == pid_namespace() and not is_alive(int(owner[2]))
            if is_dead or (owner and time.time() - os.lstat(path).st_mtime > HOUR):
                shutil.rmtree(path) if os.path.isdir(path) else os.unlink(path)


def is_alive(pid: int) -> bool:
    # In a container with no init, a killed process stays as a zombie.
    with suppress(OSError), open(f"/proc/{pid}/stat", "rb") as status:
        return not status.read().rpartition(b") ")[2].startswith(b"Z")
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


def sweep_apps(cache: str) -> None:
    max_idle = limit("PYLAUNCH_CACHE_MAX_DAYS", 30) * 24 * HOUR
    max_bytes = limit("PYLAUNCH_CACHE_MAX_MB", 10240) * 2**20
    paths = glob.glob(glob.escape(cache) + "/apps/*-" + "[0-9a-f]" * 16)
    apps = sorted(map(describe_app, paths))
    total = sum(size for _, size, _ in apps)
    for used, size, path in apps:
        idle = time.time() - used
        if idle > HOUR and (idle > max_idle or total > max_bytes) and not is_in_use(path):
            with suppress(OSError):
                doomed = staging_path(cache)
                os.rename(path, doomed)
                shutil.rmtree(doomed)
                total -= size
    for plan in glob.glob(glob.escape(cache) + "/plans/app-*/*.sh"):
        with suppress(OSError, ValueError), open(plan, "rb") as text:
            if not all(map(os.path.exists, json.loads(text.readline()[2:]))):
                for file in glob.glob(glob.escape(plan) + "*"):
                    os.unlink(file)
                os.rmdir(os.path.dirname(plan))


def limit(variable: str, default: float) -> float:
    with suppress(KeyError, ValueError):
        if float(os.environ[variable]) >= 0:
            return float(os.environ[variable])
    return default


def describe_app(path: str) -> Tuple[float, int, str]:
    used, size = 0.0, 0
    with suppress(OSError, ValueError):
        used = os.path.getmtime(path + "/.pylaunch/used")
        with open(path + "/.pylaunch/entry.json", "rb") as record:
            size = json.load(record)["bytes"]
    return used, size, path


def is_in_use(path: str) -> bool:
    mention = os.fsencode(path) + b"/"
    if not os.path.exists("/proc/self/cmdline"):
        command = ["/bin/ps", "-axwwE", "-o", "command"]
        return mention in subprocess.run(command, stdout=subprocess.PIPE).stdout
    for file in glob.glob("/proc/[0-9]*/cmdline") + glob.glob("/proc/[0-9]*/environ"):
        with suppress(OSError), open(file, "rb") as text:
            if mention in text.read():
                return True
    with suppress(OSError, ValueError), open(path + "/.pylaunch/used", "rb") as used:
        return "/python" in os.readlink(f"/proc/{int(used.readline())}/exe")
    return False
