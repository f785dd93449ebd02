"""Checks the interpreter against the setting `requiresPython`, on a cold launch."""

from .plan import Plan
from .python import Python
from .shell import Refusal


def check_version(plan: Plan, python: Python, found: bytes) -> None:
    for wanted, clause in plan[b"version"]:
        start, end, negated = clause.split(b" ")
        if not meets_clause(python, to_numbers(start), to_numbers(end), negated == b"1"):
            message = b'Python %d.%d.%d does not meet requiresPython "%s": %s'
            hint = b'use another interpreter, or change "requiresPython" in the settings'
            raise Refusal(message % (*python.version, wanted, found), hint)


def meets_clause(python: Python, start: "list[int]", end: "list[int]", negated: bool) -> bool:
    """The clauses are those of read/settings/python-range.ts. A missing number counts as 0."""
    return ([*start, 0, 0][:3] <= python.version < [*end, 0, 0][:3]) != negated


def to_numbers(version: bytes) -> "list[int]":
    return [*map(int, version.split(b"."))]
