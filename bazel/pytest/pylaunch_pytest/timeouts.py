"""Says where the tests were, and what had failed, when Bazel ends them for taking too long."""

from __future__ import annotations

import faulthandler
import glob
import os
import signal
import threading
import time

import pytest

STDERR = 2
SECONDS_FOR_WORKERS = 0.3


class Timeouts:
    def __init__(self) -> None:
        # While a test runs, pytest has put a file of its own in the place of stderr.
        self.log = os.dup(STDERR)
        self.running: set[str] = set()
        self.failures: list[pytest.TestReport] = []
        self.is_reporter = True
        self.is_listening = False

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        # xdist's workers add only their stacks, since the controller hears of all their tests.
        self.is_reporter = not hasattr(session.config, "workerinput")
        is_free = signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        is_main = threading.current_thread() is threading.main_thread()
        if is_free and is_main and hasattr(faulthandler, "register"):
            signal.signal(signal.SIGTERM, self.report_and_end)
            # This handler runs first, and even if native code never returns to Python.
            faulthandler.register(signal.SIGTERM, self.open_stack_file(), chain=True)
            self.is_listening = True
            os.register_at_fork(after_in_child=self.pytest_unconfigure)

    def open_stack_file(self) -> int:
        """All of xdist's workers get the signal at once, and would mix their lines in the log."""
        if self.is_reporter or not os.environ.get("TEST_TMPDIR"):
            return self.log
        path = stack_prefix(os.getppid()) + str(os.getpid())
        return os.open(path, os.O_WRONLY | os.O_CREAT, 0o600)

    def pytest_unconfigure(self) -> None:
        """Also runs in a forked child, which a test may well terminate on purpose."""
        if self.is_listening and signal.getsignal(signal.SIGTERM) == self.report_and_end:
            faulthandler.unregister(signal.SIGTERM)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        self.is_listening = False

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.running.add(nodeid)

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        self.running.discard(nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed and self.is_reporter:
            self.failures.append(report)
            # No handler gets its turn after a crash, or while native code hangs.
            self.write(f"\npylaunch: failed: {report.nodeid}\n")

    def report_and_end(self, number: int, frame: object) -> None:
        if self.is_reporter:
            self.write_stacks_of_workers()
            for report in self.failures:
                self.write(f"\n____ {report.nodeid} had failed ____\n{report.longreprtext}\n")
            running = ", ".join(sorted(self.running)) or "no test"
            self.write(f"\npylaunch: terminated, as by a timeout, while running {running}\n")
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)

    def write_stacks_of_workers(self) -> None:
        paths = glob.glob(glob.escape(stack_prefix(os.getpid())) + "*")
        if paths:
            time.sleep(SECONDS_FOR_WORKERS)
        for path in sorted(paths):
            with open(path, errors="replace") as stack:
                self.write(f"\n____ a worker of xdist ____\n{stack.read()}")

    def write(self, text: str) -> None:
        try:
            os.write(self.log, text.encode(errors="replace"))
        except OSError:
            pass  # A test has closed the descriptor.


def stack_prefix(controller: int) -> str:
    return os.path.join(os.environ.get("TEST_TMPDIR", ""), f".pylaunch-stack-{controller}-")
