"""Usage: python -c THIS LAUNCHER NAME ARGUMENT...

Runs the stock stub inside LAUNCHER as `python NAME ARGUMENT...` would run a file of that text. The
head falls back on this where pylaunch cannot start. The stub may be for any Python, even 2.7.
"""

import sys

with open(sys.argv[1], "rb") as launcher:
    before, marker, rest = launcher.read().partition(b"\n--pylaunch:stock--\n")
del sys.argv[:2]
# Python puts the directory of a script first, where -c puts the working directory.
if sys.path[:1] == [""]:
    del sys.path[0]
    import os

    sys.path.insert(0, os.path.dirname(os.path.realpath(sys.argv[0])))
stub = rest.partition(b"\n--pylaunch:end-of-stock--\n")[0].replace(b"@pylaunch:quote@", b"\x27")
# With these, a traceback shows the right lines of the launcher.
blank_lines = b"\n" * (before + marker).count(b"\n")
code = compile(blank_lines + stub + b"\n", sys.argv[0], "exec")
exec(code, {"__name__": "__main__", "__file__": sys.argv[0]})
