"""Usage: WRAPPER -BSc THIS WRAPPER COMMAND...

Runs in the Python that a wrapper script has started, and execs COMMAND, which so inherits all that
the wrapper did to the process. An empty first word stands for this Python. PYLAUNCH_WRAPPED tells
the command the wrapper, this Python and the flags that the wrapper added, one on each line.
"""

import posix
import sys

OWN_FLAG = "-BSc"


def added_flags():
    # type: () -> list[str]
    command = getattr(sys, "orig_argv", [])
    if not command and posix.access("/proc/self/cmdline", posix.R_OK):
        import os

        with open("/proc/self/cmdline", "rb") as file:
            command = getattr(os, "fsdecode", str)(file.read()).split("\0")
    return command[1 : command.index(OWN_FLAG)] if OWN_FLAG in command else []


# The types are in comments, so that Python 2 gets as far as the writer's refusal.
wrapper, command = sys.argv[1], [sys.argv[2] or sys.executable] + sys.argv[3:]
posix.putenv("PYLAUNCH_WRAPPED", "\n".join([wrapper, sys.executable] + added_flags()))
posix.execv(command[0], command)
