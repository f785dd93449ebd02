"""Removes the scratch files of killed launches, and saved launches that can never pass again.

Cache pruning calls this.
"""

import glob
import json
import os
import re
import time
from contextlib import suppress
from typing import Dict, List, Tuple

from .files import namespace_id
from .in_use import is_alive
from .removal import remove

ABANDONED_AFTER_SECONDS = 3600
# An older release has its saved launches in plans/.
LAUNCH_DIRECTORIES = (b"launches", b"plans")
SAVED_LAUNCH_PATTERN = b"[0-9a-f]" * 16 + b".sh"
# Behind a wrapper or a shim, one binary has a saved launch for each Python that was chosen.
MAX_LAUNCHES_OF_A_BINARY = 6


def remove_abandoned_work(root: bytes) -> None:
    for name in os.listdir(root + b"/tmp"):
        owner, path = re.fullmatch(rb"(\d+)-(\d+)-\w+", name), root + b"/tmp/" + name
        if not owner:
            continue
        with suppress(OSError):
            # A PID from another sandbox or container means nothing here.
            is_dead = int(owner[1]) == namespace_id(b"pid") and not is_alive(int(owner[2]))
            if is_dead or abs(time.time() - os.lstat(path).st_mtime) > ABANDONED_AFTER_SECONDS:
                remove(path)


def remove_dead_launches(root: bytes) -> None:
    for kind in LAUNCH_DIRECTORIES:
        with suppress(OSError):
            for name in os.listdir(root + b"/" + kind):
                with suppress(OSError):
                    remove_dead_in(b"%s/%s/%s" % (root, kind, name))


def remove_dead_in(directory: bytes) -> None:
    by_binary: Dict[Tuple[str, ...], List[bytes]] = {}
    files = glob.glob(glob.escape(directory) + b"/" + SAVED_LAUNCH_PATTERN)
    for file in sorted(files, key=os.path.getmtime, reverse=True):
        needs = read_needs(file)
        siblings = by_binary.setdefault(tuple(needs[:2]), [])
        if needs and all(map(os.path.exists, needs)) and len(siblings) < MAX_LAUNCHES_OF_A_BINARY:
            siblings.append(file)
            continue
        for path in [file, *glob.glob(glob.escape(file) + b".[0-9]*")]:
            remove(path)
    # This fails unless it is empty.
    os.rmdir(directory)


def read_needs(saved_launch: bytes) -> List[str]:
    """Returns the paths on a saved launch's first line: two of the binary, and cache entries."""
    with suppress(ValueError), open(saved_launch, "rb") as file:
        return list(json.loads(os.fsdecode(file.readline()[len(b"# ") :])))
    return []
