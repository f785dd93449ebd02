"""Receives a plan that Node has just made, for a binary that has none from the build.

Such a plan holds only until something changes that Node read, so this adds checks for that.
"""

import posix
import sys
import time

from .files import exists
from .plan import Plan
from .saved import SavedLaunch
from .shell import EarlyAnswer

NANOSECONDS_PER_MS = 10**6
# The bash of macOS compares whole seconds, so there a fresh file has to count as changed.
CLOCK_STEP_NS = 10**9 if sys.platform == "darwin" else 0


class Inputs:
    """What Node read. The records are those of start/plan-launch.ts."""

    def __init__(self, records: Plan) -> None:
        self.pinned, self.read, self.listed, self.watched = [
            [path for path, _ in records[kind]]
            for kind in (b"pinned", b"read", b"listed", b"watched")
        ]
        self.started_ns = int(records[b"started"][0][0]) * NANOSECONDS_PER_MS - CLOCK_STEP_NS

    def freshness_check(self, saved: SavedLaunch, runfiles: bytes) -> None:
        for path in self.pinned:
            saved.pin(path)
        mtimes = {
            runfiles_path: mtime_of(runfiles + b"/" + runfiles_path)
            for runfiles_path in self.read + self.watched
        }
        now = time.time_ns()
        # An mtime in the future would hide every change to the other files, so it gets its own
        # check.
        past = [runfiles_path for runfiles_path in mtimes if mtimes[runfiles_path] <= now]
        future = [runfiles_path for runfiles_path in mtimes if mtimes[runfiles_path] > now]
        for runfiles_paths in filter(None, (past, future)):
            newest = saved.stamp(max(mtimes[runfiles_path] for runfiles_path in runfiles_paths))
            saved.require(b"_pl_are_no_newer", newest, runfiles, *runfiles_paths)
        # Node may have read the old content of a file that changed while it was planning.
        all_mtimes = [*mtimes.values(), *map(mtime_of, self.pinned)]
        if any(self.started_ns < mtime <= now for mtime in all_mtimes):
            saved.is_worth_saving = False


def receive_from_node(binary: bytes) -> "tuple[Plan, Inputs]":
    """Reads the two sizes on the first line of stdin, so as not to wait for Node to end."""
    first_line = sys.stdin.buffer.readline()
    if not first_line[:1].isdigit():
        raise EarlyAnswer(b"exit 1")  # Node has said what went wrong.
    plan, inputs = [Plan(sys.stdin.buffer.read(int(size)), binary) for size in first_line.split()]
    return plan, Inputs(inputs)


def mtime_of(path: bytes) -> int:
    return posix.stat(path).st_mtime_ns if exists(path) else 0
