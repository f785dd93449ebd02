"""Compiles what the venv can import from its wheels and runfiles, and runs none of it."""

import os
import sys
import warnings
from contextlib import suppress
from importlib.machinery import SourceFileLoader

# A zip app of format 1 has a hook of another name, with a loader of its own.
hook = sys.modules.get("_pylaunch_site") or sys.modules["_pylaunch"]
loader = getattr(hook, "Loader", SourceFileLoader)
# The hook has modules of its own. Older ones call them parts, and compile one only to load it.
config = getattr(hook, "config", {})
own_modules = config.get("sources", config.get("parts", []))
for name in own_modules:
    getattr(hook, "code_of", hook.load)(name)
places = hook.load("places") if "places" in own_modules else hook
warnings.simplefilter("ignore")
seen = set()
sources: "list[str]" = []
# Where bytecode has a prefix, even the standard library's has to be made anew.
stdlib = [os.path.dirname(os.__file__)] if sys.pycache_prefix else []
roots = [entry for entry in sys.path if places.is_ours(entry) and entry != places.RUNFILES]
for root in stdlib + roots:
    for directory, names, files in os.walk(root, followlinks=True):
        is_new = os.path.realpath(directory) not in seen
        seen.add(os.path.realpath(directory))
        skipped = ("__pycache__", "test") if directory in stdlib else ("__pycache__",)
        packages = [name for name in names if name.isidentifier() and name not in skipped]
        names[:] = packages if is_new else []
        sources += [os.path.join(directory, name) for name in files if name.endswith(".py")]
for done, path in enumerate(sources):
    if done % 20 == 0:
        print(f"compiled {done} of {len(sources)}", flush=True)
    # Wheels ship templates and Python 2 files that nothing imports.
    with suppress(SyntaxError, ValueError, OSError, RecursionError):
        loader("module", path).get_code("module")
