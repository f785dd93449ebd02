"""Takes to the workspace what an editable run has written into a directory with generated files.

Such a directory is a real one in the cache: see workspace_view.py. The launched Python does this
when it ends, and when it starts, in case the last one was killed.
"""

import atexit
import fcntl
import posix

from .lock import LOWEST_KEPT_DESCRIPTOR
from .workspace_view import WorkspaceView

STDERR = 2


def deliver_now_and_at_exit(view: WorkspaceView) -> None:
    # Each run of this binary holds a shared lock on this file. A fork does not inherit that.
    opened = posix.open(view.entry + b"/.pylaunch/runs", posix.O_RDWR | posix.O_CREAT, 0o600)
    runs = fcntl.fcntl(opened, fcntl.F_DUPFD_CLOEXEC, LOWEST_KEPT_DESCRIPTOR)
    posix.close(opened)
    own_pid = posix.getpid()
    # What another run has written may be half done.
    is_alone = is_only_run(runs)
    deliver(view, may_move=is_alone, may_copy=is_alone)
    fcntl.lockf(runs, fcntl.LOCK_SH)

    def deliver_at_exit() -> None:
        if posix.getpid() == own_pid:
            deliver(view, may_move=True, may_copy=is_only_run(runs))

    atexit.register(deliver_at_exit)


def is_only_run(runs: int) -> bool:
    try:
        fcntl.lockf(runs, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def deliver(view: WorkspaceView, may_move: bool, may_copy: bool) -> None:
    if all(map(view.is_in_step, view.mixed)):
        return
    try:
        lock = view.lock()
        try:
            changed = [path for path in view.mixed if not view.is_in_step(path)]
            written = [path for each in changed for path in view.follow_workspace(each)]
            for path in written if may_move else []:
                report(view, path, view.move_to_workspace(path, may_copy))
        finally:
            posix.close(lock)
    except OSError as error:
        warn(b"cannot take new files from %s to the workspace: %a" % (view.top, error.strerror))


def report(view: WorkspaceView, path: bytes, goal: bytes) -> None:
    if not goal:
        warn(b"%s reaches the workspace only when all runs have ended" % (view.top + path))
    elif goal != view.workspace + path:
        warn(b"%s has changed meanwhile, so the program's is %s" % (view.workspace + path, goal))


def warn(message: bytes) -> None:
    posix.write(STDERR, b"pylaunch: warning: " + message + b"\n")
