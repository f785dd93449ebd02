"""Deals the tests out to Bazel's shards, so that each runs in exactly one.

Each shard collects by itself, and may see other ids, values and orders: think of a set or a UUID.
So tests are dealt by their place in the source. The cases of one function are parted only where
the source shows that every process has them in the same order.
"""

from __future__ import annotations

import ast
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Dict, Tuple

import pytest

# A file, a line in it, and the number of a case.
Place = Tuple[str, int, int]
Constants = Dict[str, ast.expr]

ORDERED_CALLS = {"range", "sorted"}
ORDER_KEEPING_CALLS = {"enumerate", "list", "product", "reversed", "tuple", "zip"}


class Shards:
    def __init__(self, index: int, count: int) -> None:
        self.index, self.count = index, count
        self.places: dict[pytest.Item, Place] = {}
        self.cases: Counter[tuple[object, str]] = Counter()

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        """Runs before a plugin can shuffle the tests."""
        case = 0
        if has_ordered_cases(item):
            function = (item.parent, item.originalname)
            case = self.cases[function]
            self.cases[function] += 1
        self.places[item] = place_of(item, case)

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> None:
        places = {item: self.places.get(item) or place_of(item, 0) for item in items}
        own = set(sorted(set(places.values()))[self.index :: self.count])
        config.hook.pytest_deselected(items=[item for item in items if places[item] not in own])
        items[:] = [item for item in items if places[item] in own]


def place_of(item: pytest.Item, case: int) -> Place:
    return item.nodeid.partition("::")[0], item.location[1] or 0, case


def has_ordered_cases(item: pytest.Item) -> bool:
    """Whether all its parameters come from its own decorators, with values in a fixed order."""
    callspec, line = getattr(item, "callspec", None), item.location[1]
    if not callspec or line is None or item.reportinfo()[0] != item.path:
        return False
    return set(callspec.params) == ordered_parameters(item.path).get(line + 1)


@lru_cache(maxsize=None)
def ordered_parameters(file: Path) -> dict[int, set[str]]:
    """Gives the names of such parameters, by the line of each function's first decorator."""
    module = ast.parse(file.read_bytes())
    constants = constants_of(module)
    return {
        node.decorator_list[0].lineno: {
            name.strip()
            for call in node.decorator_list
            if isinstance(call, ast.Call) and name_of(call.func) == "parametrize"
            if len(call.args) > 1 and is_ordered(call.args[1], constants)
            for text in ast.walk(call.args[0])
            if isinstance(text, ast.Constant)
            for name in str(text.value).split(",")
            if name.strip()
        }
        for node in ast.walk(module)
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)) and node.decorator_list
    }


def constants_of(module: ast.Module) -> Constants:
    """The names that the module assigns once, and mentions again only in decorators."""
    nodes = list(ast.walk(module))
    decorators = [each for node in nodes for each in getattr(node, "decorator_list", [])]
    harmless = {inner for decorator in decorators for inner in ast.walk(decorator)}
    uses = Counter(node.id for node in nodes if isinstance(node, ast.Name) and node not in harmless)
    return {
        target.id: statement.value
        for statement in module.body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name) and uses[target.id] == 1
    }


def is_ordered(values: ast.expr, constants: Constants) -> bool:
    if isinstance(values, (ast.List, ast.Tuple)):
        return not any(isinstance(each, ast.Starred) for each in values.elts)
    if isinstance(values, ast.Name):
        return values.id in constants and is_ordered(constants[values.id], constants)
    if isinstance(values, (ast.ListComp, ast.GeneratorExp)):
        return all(is_ordered(loop.iter, constants) for loop in values.generators)
    if isinstance(values, ast.Call) and name_of(values.func) in ORDER_KEEPING_CALLS:
        return all(is_ordered(argument, constants) for argument in values.args)
    return isinstance(values, ast.Call) and name_of(values.func) in ORDERED_CALLS


def name_of(function: ast.expr) -> str:
    return str(getattr(function, "attr", None) or getattr(function, "id", ""))
