"""The plugin that makes pytest a Bazel test. PYTEST_DONT_REWRITE"""

from __future__ import annotations

import os
import sys
from typing import Iterator

import pytest

from .filtering import Filter
from .hidden_wheels import keep_wheels_visible
from .shards import Shards
from .snapshots import Snapshots
from .timeouts import Timeouts
from .verdict import Verdict

SHARD_COUNT = int(os.environ.get("TEST_TOTAL_SHARDS") or 1)
SHARD_INDEX = int(os.environ.get("TEST_SHARD_INDEX") or 0)
TEST_FILTER = os.environ.get("TESTBRIDGE_TEST_ONLY", "").strip()


def pytest_addoption(parser: pytest.Parser) -> None:
    """Changes two defaults, so that the user's own configuration still wins."""
    label = os.environ.get("TEST_TARGET", "pytest")
    parser.addini("junit_suite_name", "The name of the suite in test.xml", default=label)
    if os.environ.get("TEST_TMPDIR"):
        cache = os.path.join(os.environ["TEST_TMPDIR"], "pytest-cache")
        parser.addini("cache_dir", "The folder of the cache", default=cache)


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    """Runs before any conftest.py is imported, and before pytest-cov starts to measure."""
    options = early_config.known_args_namespace
    keep_wheels_visible(paths_in(options.file_or_dir))
    hook = sys.modules.get("_pylaunch_site")
    if hook and getattr(options, "cov_source", None):
        hook.load("coverage_paths").keep_runfiles_paths_in_all_processes()
    yield


def pytest_configure(config: pytest.Config) -> None:
    plugins: list[object] = [Timeouts()]
    if SHARD_COUNT > 1:
        plugins.append(Shards(SHARD_INDEX, SHARD_COUNT))
    if TEST_FILTER:
        plugins.append(Filter(TEST_FILTER))
    is_xdist_worker = hasattr(config, "workerinput")
    if not is_xdist_worker:
        paths = paths_in(config.args)
        is_filtered = bool(TEST_FILTER or config.option.keyword or config.option.markexpr)
        plugins += [Verdict(len(paths), is_filtered, SHARD_INDEX), Snapshots(config, paths)]
    for plugin in plugins:
        config.pluginmanager.register(plugin)


def paths_in(arguments: list[str]) -> list[str]:
    paths = [os.path.abspath(argument.split("::")[0]) for argument in arguments]
    return [path for path in paths if os.path.exists(path)]
