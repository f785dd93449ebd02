"""Decides at the end of a cold launch whether the cache is due for pruning.

It is apart from prune.py, so that most launches need not load that.
"""

import posix
import time

from .cache import KINDS, Cache
from .files import exists

PRUNE_EVERY_SECONDS = 60


def tidy(cache: Cache) -> None:
    try:
        is_due = is_pruning_due(cache)
        if is_due or posix.listdir(cache.root + b"/tmp"):
            from .prune import prune_briefly

            prune_briefly(cache, is_due)
    except OSError:
        pass  # The launch does not depend on this.


def is_pruning_due(cache: Cache) -> bool:
    marker = cache.root + b"/swept"
    if exists(marker) and abs(time.time() - posix.stat(marker).st_mtime) < PRUNE_EVERY_SECONDS:
        return cache.is_crowded
    # With one entry, which is the one just used, there is nothing to pruning.
    directories = [cache.root + b"/" + kind for kind in KINDS]
    return sum(len(posix.listdir(directory)) for directory in directories if exists(directory)) > 1
