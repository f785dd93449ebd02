"""Deals the tests out to Bazel's shards, so that each runs in exactly one.

Each shard collects by itself, and may see a function's cases with other ids, values and orders:
think of a set or a UUID. So all cases of a function go to one shard, unless the user has promised
a fixed order with `shard_by = "case"`.
"""

from __future__ import annotations

import pytest


class Shards:
    def __init__(self, index: int, count: int, splits_functions: bool) -> None:
        self.index, self.count, self.splits_functions = index, count, splits_functions

    def deal(self, items: list[pytest.Item]) -> dict[pytest.Item, int]:
        """Returns the index of each test's shard. `items` are in the order of collection."""
        if self.count == 1 or self.splits_functions:
            return {item: number % self.count for number, item in enumerate(items)}
        functions = sorted(set(map(function_of, items)))
        shard_of = {function: number % self.count for number, function in enumerate(functions)}
        return {item: shard_of[function_of(item)] for item in items}


def function_of(item: pytest.Item) -> tuple[str, int]:
    """Identifies a function by its test file and the line that pytest reports for it.

    Its name would not do: with `parameterized.expand` over a set, test_0 differs by shard.
    """
    return item.nodeid.partition("::")[0], item.location[1] or 0
