# Where a file system ignores case, as a Mac's does, two wheels' names may be one and the same.
from .plan import Plan
from .shell import call

MODULE_SUFFIXES = (b".py", b".so")
MAX_NAMED = 5


def rescue_modules(plan: Plan, clashes: "tuple[bytes, ...]") -> "tuple[list[bytes], bytes]":
    # Gives the wheels that have to be imported from the runfiles too, and a warning about the rest.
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
