# Also valid Python 2, so that the launcher can name the version it refuses.
import sys

sys.path[:] = [entry for entry in sys.path if entry]
import os  # noqa: E402

command = getattr(sys, "orig_argv", [])
if not command and os.path.exists("/proc/self/cmdline"):
    with open("/proc/self/cmdline") as stream:
        command = stream.read().split("\0")
name = "pypy" if hasattr(sys, "pypy_version_info") else "python"
threading = "t" if "t" in getattr(sys, "abiflags", "") else ""
answer = [
    sys.executable or "",
    "%d.%d.%d" % sys.version_info[:3],
    name + "%d.%d" % sys.version_info[:2] + threading,
    "\n".join(command[1 : command.index("-BSc")] if "-BSc" in command else []),
]
answer += ["=".join(variable) for variable in os.environ.items()]
text = "\0".join(["", "pylaunch"] + answer + [""])
getattr(sys.stdout, "buffer", sys.stdout).write(getattr(os, "fsencode", str)(text))
