"""Decides which of the collected tests this process runs, and records that for the verdict."""

from __future__ import annotations

import os
from typing import Any, Generator

import pytest

from .shards import Shards

Wrapper = Generator[None, Any, None]


class Selection:
    """Runs wherever tests are collected: in pytest's own process, or in each of xdist's workers."""

    NAME = "pylaunch-selection"

    def __init__(self, shards: Shards) -> None:
        self.shards = shards
        self.count_in_all_shards = 0
        # Set once collection has finished. It is plain data, since a worker has to send it.
        self.outcome: dict[str, Any] | None = None

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Wrapper:
        # Tests are dealt before any plugin shuffles or deselects them, which may differ by shard.
        shard_of = self.shards.deal(items)
        yield
        self.count_in_all_shards = len(items)
        # A test that a plugin has added since then runs in the first shard.
        others = [item for item in items if shard_of.get(item, 0) != self.shards.index]
        if others:
            config.hook.pytest_deselected(items=others)
            items[:] = [item for item in items if shard_of.get(item, 0) == self.shards.index]

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> Wrapper:
        """pytest calls pytest_collection_finish even after an interruption, so that is no proof."""
        result = yield
        if result.excinfo is None:
            # xdist's controller collects nothing, and in pytest 7 then lacks the attribute.
            selected = [item.nodeid for item in getattr(session, "items", [])]
            self.outcome = {"selected": selected, "in_all_shards": self.count_in_all_shards}
            getattr(session.config, "workeroutput", {})[self.NAME] = self.outcome


def narrow_to_named_tests(config: pytest.Config) -> None:
    """If the user names a file of srcs or a test in one, drops the srcs from pytest's arguments.

    Only pytest can tell such an argument from the value of an option, so this waits for its parser.
    """
    srcs = config.option.pylaunch_src
    given = list(config.args)
    for path in srcs:
        if path in given:
            given.remove(path)
    if set(map(os.path.realpath, srcs)) & set(map(os.path.realpath, paths_in(given))):
        config.args[:] = given


def paths_in(arguments: list[str]) -> list[str]:
    paths = [os.path.abspath(argument.split("::")[0]) for argument in arguments]
    return [path for path in paths if os.path.exists(path)]
