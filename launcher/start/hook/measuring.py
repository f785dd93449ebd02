"""Runs coverage.py in one process of a launch under `bazel coverage`.

`scratch` is the directory that all processes of the launch share. lcov.py has put the job there.
"""

from __future__ import annotations

import json
import os
import sys

from .collectors import Collectors
from .coverage_paths import keep_runfiles_paths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

QUIET = ["module-not-imported", "no-data-collected", "already-imported"]
# Every child is measured already. With these, coverage.py would start a second measurement there.
FOR_CHILDREN = {"concurrency": ["multiprocessing"], "patch": ["fork", "subprocess"]}


def start_measuring(scratch: str) -> "Callable[[], None]":
    """Returns the function that stops and saves."""
    coverage, _ = open_coverage(scratch, data_suffix=True)
    coverage.start()
    own = coverage._collector
    collectors = Collectors(own, scratch + "/data")

    def save() -> None:
        # The launch may have ended before this child.
        if os.path.exists(scratch):
            collectors.save()

    def finish() -> None:
        if own._collectors[-1:] == [own]:
            coverage.stop()
        # coverage.py fails if it is told to stop any collector but the latest.
        coverage._started = False
        save()
        if os.path.exists(scratch):
            coverage.save()

    os.register_at_fork(after_in_child=lambda: run_before_exit(finish))
    run_before_results(save)
    return finish


def run_before_exit(finish: "Callable[[], None]") -> None:
    """The children of multiprocessing end with os._exit, which runs no exit handlers."""
    plain_exit = os._exit

    def finish_and_exit(status: int) -> None:
        try:
            finish()
        finally:
            plain_exit(status)

    setattr(os, "_exit", finish_and_exit)


def run_before_results(save: "Callable[[], None]") -> None:
    """`with Pool()` kills its workers as soon as it has their results."""
    import multiprocessing.queues

    plain_put = multiprocessing.queues.SimpleQueue.put

    def put(queue: Any, obj: object) -> None:
        if multiprocessing.parent_process():
            save()
        plain_put(queue, obj)

    setattr(multiprocessing.queues.SimpleQueue, "put", put)


def open_coverage(scratch: str, data_suffix: bool = False) -> "tuple[Any, dict[str, str]]":
    """Returns a Coverage with the user's settings, and Bazel's names of the runfiles to count."""
    with open(scratch + "/job") as file:
        job = json.load(file)
    # The binary's own coverage, if it has one, comes first.
    if job["package_root"] not in sys.path:
        sys.path.append(job["package_root"])
    instrumented = job["instrumented"]
    keep_runfiles_paths({os.path.realpath(path): path for path in instrumented})
    directory = os.getcwd()
    os.chdir(job["cwd"])
    try:
        opened = create_with_branches(data_file=scratch + "/data", data_suffix=data_suffix or None)
        adjust_options(opened, sorted({os.path.dirname(path) for path in instrumented}))
        # Relative paths in the settings are resolved here.
        opened.load()
    finally:
        os.chdir(directory)
    return opened, instrumented


def create_with_branches(**arguments: object) -> Any:
    """Changes only the default, so that coverage.py's own reading of the settings decides."""
    from coverage import Coverage  # type: ignore
    from coverage.config import CoverageConfig  # type: ignore

    plain_init = CoverageConfig.__init__

    def init(config: Any) -> None:
        plain_init(config)
        config.branch = True

    CoverageConfig.__init__ = init
    try:
        return Coverage(**arguments)
    finally:
        CoverageConfig.__init__ = plain_init


def adjust_options(coverage: Any, directories: list[str]) -> None:
    if directories and not any(map(coverage.get_option, ("run:source", "run:include"))):
        coverage.set_option("run:source", directories)
    for name, unwanted in FOR_CHILDREN.items():
        # Releases before 7.10 have no `patch`.
        given = getattr(coverage.config, name, None)
        if given:
            coverage.set_option("run:" + name, [each for each in given if each not in unwanted])
    coverage.set_option("run:disable_warnings", QUIET + coverage.get_option("run:disable_warnings"))
    coverage.set_option("run:relative_files", False)
    coverage.set_option("report:ignore_errors", True)
