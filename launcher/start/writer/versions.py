from .plan import Plan
from .python import Python
from .shell import Refusal


def check_version(plan: Plan, python: Python, found: bytes) -> None:
    for wanted, clause in plan[b"version"]:
        start, end, negated = clause.split(b" ")
        is_within = to_version(start) <= python.version < to_version(end)
        if is_within == (negated == b"1"):
            message = b'Python %d.%d.%d does not meet requiresPython "%s": %s'
            hint = b'use another interpreter, or change "requiresPython" in the settings'
            raise Refusal(message % (*python.version, wanted, found), hint)


def to_version(text: bytes) -> "list[int]":
    return [*map(int, text.split(b".")), 0, 0][:3]
