"""Handles wheels whose names differ only in case, on a file system that ignores it, as a Mac's
does.

venv.py calls this if it found a path taken.
"""

from .plan import Plan
from .shell import call

MODULE_SUFFIXES = (b".py", b".so")
MAX_NAMED = 5


def rescue_modules(plan: Plan, clashes: "tuple[bytes, ...]") -> "tuple[list[bytes], bytes]":
    """Returns the wheels to import from the runfiles too, and shell that warns of what is lost."""
    roots, rescued = [], set()
    for path, runfiles_path in plan[b"link"]:
        top = path.partition(b"/")[0]
        is_module = top.endswith(MODULE_SUFFIXES) or b"." not in top
        if is_module and top + b"/" in clashes and runfiles_path.endswith(b"/" + path):
            roots.append(runfiles_path[: -len(b"/" + path)])
            rescued.add(top + b"/")
    lost = [path.rstrip(b"/").replace(b"../", b"") for path in clashes if path not in rescued]
    problem = b"warning: the venv lacks what differs from another name only in case: "
    warning = call(b"_pl_say", problem + b", ".join(lost[:MAX_NAMED]))
    return sorted(set(roots)), warning if lost else b""
