"""Corrects pytest's exit status where Bazel would draw the wrong conclusion from it."""

from __future__ import annotations

import pytest


class Verdict:
    def __init__(self, file_count: int, is_filtered: bool, shard_index: int) -> None:
        self.file_count, self.is_filtered, self.shard_index = file_count, is_filtered, shard_index
        self.skipped_files: set[str] = set()
        self.was_interrupted = False

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.skipped:
            self.skipped_files.add(report.nodeid)

    def pytest_keyboard_interrupt(self) -> None:
        """Also runs for `pytest.exit`, which may ask for the status 0."""
        self.was_interrupted = True

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self.was_interrupted and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.INTERRUPTED
        if session.exitstatus == pytest.ExitCode.NO_TESTS_COLLECTED and self.may_be_empty():
            session.exitstatus = pytest.ExitCode.OK

    def may_be_empty(self) -> bool:
        # A filter that chose nothing from a file that did not skip itself is probably misspelt.
        needed = self.file_count if self.is_filtered else 1
        # The first shard is empty only if all are.
        return self.shard_index > 0 or len(self.skipped_files) >= max(needed, 1)
