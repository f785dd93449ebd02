from .base import Refusal
from .plan import Plan
from .python import Python


def check_version(plan: Plan, python: Python) -> None:
    for wanted, clause in plan[b"version"]:
        start, end, negated = clause.split(b" ")
        bounds = [[*map(int, each.split(b".")), 0, 0][:3] for each in (start, end)]
        if (bounds[0] <= python.version < bounds[1]) == (negated == b"1"):
            message = b'Python %d.%d.%d does not meet requiresPython "%s": %s'
            hint = b'use another interpreter, or change "requiresPython" in the settings'
            raise Refusal(message % (*python.version, wanted, python.found), hint)
