"""Prunes the cache: removes entries that are old, orphaned or over the size limit.

The least recently used go first. `pylaunch cache prune` runs this, and now and then a cold launch.
"""

import math
import os
import time
from contextlib import ExitStack, suppress
from typing import Dict, List, NamedTuple

from .cache import Cache
from .in_use import discard_unless_used, lock_out_unpackers
from .abandoned import remove_abandoned_work, remove_dead_launches
from .cache_entries import StoredEntry, list_entries
from .shell import Refusal

HOUR, DAY, MEBIBYTE = 3600, 86400, 1 << 20
DEFAULT_MAX_DAYS, DEFAULT_MAX_MB = 30, 10240
LAUNCH_BUDGET_SECONDS = 0.25
CLOCK_SLACK_SECONDS = 60


class Limits(NamedTuple):
    max_idle: float
    max_bytes: float
    # An entry that was used this recently stays, since its process may be in another container.
    grace: float
    deadline: float = math.inf


class Pruned(NamedTuple):
    removed: List[StoredEntry]
    in_use: List[StoredEntry]


def limits_from_environment() -> Limits:
    max_days = number_in("PYLAUNCH_CACHE_MAX_DAYS", DEFAULT_MAX_DAYS)
    max_mb = number_in("PYLAUNCH_CACHE_MAX_MB", DEFAULT_MAX_MB)
    return Limits(max_days * DAY, max_mb * MEBIBYTE, HOUR)


def number_in(variable: str, default: float) -> float:
    text = os.environ.get(variable) or str(default)
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    message = f"{variable} is not a number of 0 or more: {text}"
    raise Refusal(os.fsencode(message), b"correct or unset it")


def prune_briefly(cache: Cache, is_due: bool) -> None:
    """Does as much as a launch can spare time for."""
    remove_abandoned_work(cache.root)
    if not is_due:
        return
    deadline = time.monotonic() + LAUNCH_BUDGET_SECONDS
    pruned = prune(cache, limits_from_environment()._replace(deadline=deadline))
    if pruned.removed or cache.is_crowded:
        remove_dead_launches(cache.root)
    if time.monotonic() < deadline:
        open(cache.root + b"/swept", "wb").close()


def prune(cache: Cache, limits: Limits) -> Pruned:
    with ExitStack() as cleanup:
        pruned = prune_entries(cache, limits, lock_out_unpackers(cache, cleanup))
    return pruned


def prune_entries(cache: Cache, limits: Limits, may_remove_components: bool) -> Pruned:
    entries = list_entries(cache.root)
    users: Dict[bytes, List[StoredEntry]] = {entry.path: [] for entry in entries}
    for entry in entries:
        forget_future_use(entry)
        for path in users.keys() & entry.uses:
            users[path].append(entry)

    def last_use(entry: StoredEntry) -> float:
        return max(each.used_at for each in [entry, *users[entry.path]])

    pruned, total = Pruned([], []), sum(entry.size for entry in entries)
    # An entry that others use has its turn right after the last of them.
    for entry in sorted(entries, key=lambda each: (last_use(each), bool(users[each.path]))):
        if pruned.removed and time.monotonic() > limits.deadline:
            break
        if not is_doomed(entry, max(time.time() - last_use(entry), 0), total, limits):
            continue
        with suppress(OSError):
            is_needed = any(user not in pruned.removed for user in users[entry.path])
            may_be_wanted = not may_remove_components and entry.path.startswith(
                cache.root + b"/parts/"
            )
            if is_needed or may_be_wanted or not discard_unless_used(cache, entry):
                pruned.in_use.append(entry)
            else:
                pruned.removed.append(entry)
                total -= entry.size
    return pruned


def is_doomed(entry: StoredEntry, idle: float, total: int, limits: Limits) -> bool:
    if entry.is_orphan():
        return entry.is_in_sight or idle >= limits.grace
    if entry.is_prepared:
        return limits.max_idle == limits.max_bytes == 0
    return idle >= limits.grace and (idle >= limits.max_idle or total > limits.max_bytes)


def forget_future_use(entry: StoredEntry) -> None:
    """After the clock was set back, the entry would not begin to age until it had caught up."""
    if entry.used_at > time.time() + CLOCK_SLACK_SECONDS:
        with suppress(OSError):
            os.utime(entry.path + b"/.pylaunch/used")
            entry.used_at = os.path.getmtime(entry.path + b"/.pylaunch/used")
