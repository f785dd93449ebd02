"""The plugin that makes pytest a Bazel test. It is loaded in xdist's workers too.

PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import os
from typing import Iterator

import pytest

from .editable import cache_directory, start_in_runfiles
from .environment import HOOK, IS_BAZEL_TEST, IS_EDITABLE, SHARD_COUNT, SHARD_INDEX, TEST_FILTER
from .filtering import Filter
from .hidden_wheels import keep_wheels_visible
from .rewriting import reuse_build_bytecode
from .selection import Selection, narrow_to_named_tests, paths_in
from .shards import Shards
from .snapshots import Snapshots
from .temp_directory import use_private_temp_directory
from .timeouts import Timeouts

# pytest loads this plugin before those of the wheels.
reuse_build_bytecode()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("pylaunch", "set by pytest_test")
    group.addoption("--pylaunch-src", action="append", default=[], help="a file of srcs")
    group.addoption("--pylaunch-shard-by", default="function", help="the attribute shard_by")
    group.addoption("--pylaunch-in-suite", action="store_true", help="a test of pytest_suite")
    # These change only defaults, so the user's own configuration still wins.
    label = os.environ.get("TEST_TARGET", "pytest")
    parser.addini("junit_suite_name", "The name of the suite in test.xml", default=label)
    if IS_EDITABLE:
        parser.addini("cache_dir", "The directory of the cache", default=cache_directory())
    elif os.environ.get("TEST_TMPDIR"):
        cache = os.path.join(os.environ["TEST_TMPDIR"], "pytest-cache")
        parser.addini("cache_dir", "The directory of the cache", default=cache)


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> Iterator[None]:
    """Runs before any conftest.py is imported, and before pytest-cov starts to measure."""
    options = early_config.known_args_namespace
    if IS_EDITABLE:
        start_in_runfiles(early_config)
    keep_wheels_visible(paths_in(early_config, options.file_or_dir))
    if HOOK and getattr(options, "cov_source", None):
        HOOK.load("coverage_paths").keep_runfiles_paths_in_all_processes()
    yield


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    narrow_to_named_tests(config)
    shards = Shards(SHARD_INDEX, SHARD_COUNT, config.option.pylaunch_shard_by == "case")
    config.pluginmanager.register(Selection(shards), Selection.NAME)
    config.pluginmanager.register(Timeouts())
    if TEST_FILTER:
        config.pluginmanager.register(Filter(TEST_FILTER))
    is_xdist_worker = hasattr(config, "workerinput")
    if not is_xdist_worker and not IS_EDITABLE:
        config.pluginmanager.register(Snapshots(config, paths_in(config, config.args)))
    if not is_xdist_worker and IS_BAZEL_TEST:
        use_private_temp_directory(config)
