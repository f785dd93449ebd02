"""Decides whether a pytest_test has passed.

pytest's exit status is not enough: it is 0 after `pytest.exit(returncode=0)`, and any hook can
change it. A pass needs evidence that collection finished, that every selected test has a report,
that none failed, and that no worker of xdist died.
"""

from __future__ import annotations

import sys
from typing import Any

import pytest

from .environment import IS_BAZEL_TEST
from .selection import Selection, Wrapper, is_filtered, paths_in

# With these, pytest prints something and runs no test. Only `bazel test` takes that for a failure.
LISTING_OPTIONS = """cacheshow collectonly help markers setuponly setupplan show_fixtures_per_test
showfixtures version""".split()


class Verdict:
    """A plugin of the main process, which also hears the reports of xdist's workers."""

    def __init__(self) -> None:
        self.config: pytest.Config | None = None
        self.workers: list[Any] = []
        self.has_lost_worker = False
        self.has_finished_loop = False
        self.reported: set[str] = set()
        self.failed: list[str] = []
        self.skipped_files: set[str] = set()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Wrapper:
        self.config = config
        yield

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        self.workers.append(node)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, error: object) -> None:
        self.has_lost_worker |= error is not None

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.skipped:
            self.skipped_files.add(report.nodeid)
        if report.failed:
            self.failed.append(report.nodeid)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtestloop(self) -> Wrapper:
        result = yield
        self.has_finished_loop = result.excinfo is None

    @pytest.hookimpl(trylast=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" or report.skipped:
            self.reported.add(report.nodeid)
        if report.failed:
            self.failed.append(report.nodeid)

    def exit_status(self, of_pytest: int) -> int:
        is_empty = of_pytest == pytest.ExitCode.NO_TESTS_COLLECTED
        if of_pytest != pytest.ExitCode.OK and not is_empty:
            return int(of_pytest)
        if self.is_listing() and not IS_BAZEL_TEST:
            return int(of_pytest)
        problem = self.find_missing_evidence()
        if problem:
            print(f"pylaunch: error: the test has not passed, since {problem}", file=sys.stderr)
            return int(pytest.ExitCode.TESTS_FAILED)
        return int(of_pytest) if is_empty and not self.may_be_empty() else 0

    def is_listing(self) -> bool:
        # For --version, pytest does not even read its configuration.
        config = self.config
        return not config or any(config.getoption(name, None) for name in LISTING_OPTIONS)

    def find_missing_evidence(self) -> str:
        collections = self.collections()
        if self.has_lost_worker:
            return "a worker of xdist died"
        if not all(collections):
            return "pytest did not finish collecting tests"
        if self.failed:
            return f"{self.failed[0]} failed"
        selected = {test for collection in collections for test in collection["selected"]}
        missing = sorted(selected - self.reported)
        if missing:
            return f"{len(missing)} of {len(selected)} tests did not run, such as {missing[0]}"
        return "" if self.has_finished_loop else "pytest was interrupted"

    def collections(self) -> list[Any]:
        """The `Selection.outcome` of each process that had to collect, which may be None."""
        if self.workers:
            return [getattr(node, "workeroutput", {}).get(Selection.NAME) for node in self.workers]
        selection = self.config and self.config.pluginmanager.get_plugin(Selection.NAME)
        return [selection.outcome if selection else None]

    def may_be_empty(self) -> bool:
        """Whether it is right that this process found no test to run."""
        assert self.config
        if any(collection["in_all_shards"] for collection in self.collections()):
            return True
        # A filter that chose nothing from a file that did not skip itself is probably misspelt.
        needed = len(paths_in(self.config, self.config.args)) if is_filtered(self.config) else 1
        return len(self.skipped_files) >= max(needed, 1)
