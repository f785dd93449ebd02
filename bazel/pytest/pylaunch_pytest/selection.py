"""Decides which of the collected tests this process runs, and records that for the verdict."""

from __future__ import annotations

import os
from typing import Any, Generator

import pytest

from .environment import TEST_FILTER
from .shards import Shards

Wrapper = Generator[None, Any, None]


class Selection:
    """Runs wherever tests are collected: in pytest's own process, or in each of xdist's workers."""

    NAME = "pylaunch-selection"

    def __init__(self, shards: Shards) -> None:
        self.shards = shards
        self.count_in_all_shards = 0
        self.skips_all = False
        # Set once collection has finished. It is plain data, since a worker has to send it.
        self.outcome: dict[str, Any] | None = None

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(
        self, config: pytest.Config, items: list[pytest.Item]
    ) -> Wrapper:
        # Tests are dealt before any plugin shuffles or deselects them, which may differ by shard.
        shard_of = self.shards.deal(items)
        collected = list(items)
        yield
        if config.option.pylaunch_in_suite and is_filtered(config) and not items:
            # The filter is probably meant for another file of the suite.
            items[:], self.skips_all = collected, True
        self.count_in_all_shards = len(items)
        # A test that a plugin has added since then runs in the first shard.
        others = [item for item in items if shard_of.get(item, 0) != self.shards.index]
        if others:
            config.hook.pytest_deselected(items=others)
            items[:] = [item for item in items if shard_of.get(item, 0) == self.shards.index]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self) -> None:
        if self.skips_all:
            pytest.skip("deselected by --test_filter, -k or -m")

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> Wrapper:
        """pytest calls pytest_collection_finish even after an interruption, so that is no proof."""
        result = yield
        if result.excinfo is None:
            # xdist's controller collects nothing, and in pytest 7 then lacks the attribute.
            selected = [item.nodeid for item in getattr(session, "items", [])]
            self.outcome = {"selected": selected, "in_all_shards": self.count_in_all_shards}
            getattr(session.config, "workeroutput", {})[self.NAME] = self.outcome


def is_filtered(config: pytest.Config) -> bool:
    return bool(TEST_FILTER or config.option.keyword or config.option.markexpr)


def narrow_to_named_tests(config: pytest.Config) -> None:
    """If the user names a file of srcs or a test in one, drops the srcs from pytest's arguments.

    Only pytest can tell such an argument from the value of an option, so this waits for its parser.
    """
    srcs = config.option.pylaunch_src
    given = list(config.args)
    for path in srcs:
        if path in given:
            given.remove(path)
    real_srcs = {os.path.realpath(path) for path in srcs}
    if any(os.path.realpath(path) in real_srcs for path in paths_in(config, given)):
        config.args[:] = given


def paths_in(config: pytest.Config, arguments: list[str]) -> list[str]:
    start = config.invocation_params.dir
    paths = [os.path.abspath(start / argument.split("::")[0]) for argument in arguments]
    return [path for path in paths if os.path.exists(path)]
