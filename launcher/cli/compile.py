"""Compiles what the venv can import from its wheels and runfiles, and runs none of it."""

import os
import sys
import warnings
from contextlib import suppress

import _pylaunch

warnings.simplefilter("ignore")
seen = set()
# Where bytecode has a prefix, even the standard library's has to be made anew.
stdlib = [os.path.dirname(os.__file__)] if sys.pycache_prefix else []
roots = [entry for entry in sys.path if _pylaunch.is_ours(entry) and entry != _pylaunch.RUNFILES]
for root in stdlib + roots:
    for folder, names, files in os.walk(root, followlinks=True):
        is_new = os.path.realpath(folder) not in seen
        seen.add(os.path.realpath(folder))
        skipped = ("__pycache__", "test") if folder in stdlib else ("__pycache__",)
        packages = [name for name in names if name.isidentifier() and name not in skipped]
        names[:] = packages if is_new else []
        for path in (os.path.join(folder, name) for name in files if name.endswith(".py")):
            # Wheels ship templates and Python 2 files that nothing imports.
            with suppress(SyntaxError, ValueError, OSError, RecursionError):
                _pylaunch.Loader("module", path).get_code("module")
