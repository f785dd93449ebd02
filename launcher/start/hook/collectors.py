"""Under `bazel coverage`, keeps counting lines while the program runs coverage.py by itself.

coverage.py pauses one collector while the next runs, so with pytest-cov ours would see nothing.
Each later collector therefore traces our files too. It passes on to its owner only what that asked
for, and gives us a copy.
"""

from __future__ import annotations

import copy
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

    Arcs = Iterable[tuple[int, int]]

FIRST_WITH_MONITORED_BRANCHES = (3, 14)


class Collectors:
    """All the collectors of this process. `own` is ours, which has been started."""

    def __init__(self, own: Any, data_file: str) -> None:
        self.own, self.data_file = own, data_file
        self.all, self.saved_count = [own], 0
        self.files: set[str] = set()
        self.data_by_pid: "dict[int, Any]" = {}
        plain_start = type(own).start

        def start(collector: Any) -> None:
            if collector not in self.all:
                self.all.append(collector)
                collector.covdata = SharedData(collector, self)
            plain_start(collector)

        type(own).start = start

    def save(self) -> None:
        """Stores what all of them hold, and leaves it with them for their owners."""
        count = sum(len(seen) for each in self.all for seen in list(each.data.values()))
        if count == self.saved_count:
            return
        self.saved_count = count
        for collector in self.all:
            snapshot = copy.copy(collector)
            snapshot.data = {file: seen.copy() for file, seen in collector.data.copy().items()}
            snapshot.tracers, snapshot.covdata, snapshot._activity = [], self, lambda: True
            snapshot.flush_data()

    def is_wanted(self, file: str) -> bool:
        return file in self.files or file in self.own.data

    # The rest is what a collector calls on a CoverageData.
    def add_arcs(self, arcs: "dict[str, Arcs]") -> None:
        wanted = {file: each for file, each in arcs.items() if self.is_wanted(file)}
        if self.own.branch:
            self.open_data().add_arcs(wanted)
        else:
            self.open_data().add_lines({file: lines_of(each) for file, each in wanted.items()})

    def add_lines(self, lines: "dict[str, Iterable[int]]") -> None:
        self.add_arcs({file: [(line, line) for line in each] for file, each in lines.items()})

    def add_file_tracers(self, tracers: "dict[str, str]") -> None:
        pass  # Bazel counts only Python files, which need no plugin.

    def open_data(self) -> Any:
        from coverage import CoverageData  # type: ignore

        if os.getpid() not in self.data_by_pid:
            self.data_by_pid[os.getpid()] = CoverageData(self.data_file, suffix=True)
        return self.data_by_pid[os.getpid()]


class SharedData:
    """Takes the place of another collector's CoverageData."""

    def __init__(self, collector: Any, collectors: Collectors) -> None:
        self.collectors, self.data = collectors, collector.covdata
        self.should_trace, self.map_file = collector.should_trace, collector.file_mapper
        self.wants_branches = collector.branch
        # The files that are traced only for us.
        self.added: set[str] = set()
        is_monitor = collector.tracer_name() == "SysMonitor"
        if not is_monitor or sys.version_info >= FIRST_WITH_MONITORED_BRANCHES:
            collector.branch = collector.branch or collectors.own.branch
        collector.should_trace, collector.file_mapper = self.decide, collectors.own.file_mapper

    def decide(self, filename: str, frame: Any) -> Any:
        theirs = self.should_trace(filename, frame)
        ours = self.collectors.own.should_trace(filename, frame)
        if ours.trace and not ours.file_tracer:
            self.collectors.files.add(ours.source_filename)
            if not theirs.trace:
                self.added.add(ours.source_filename)
                theirs.trace, theirs.source_filename = True, ours.source_filename
        return theirs

    def for_owner(self, by_file: "dict[str, Any]") -> "dict[str, Any]":
        return {self.map_file(file): by_file[file] for file in by_file.keys() - self.added}

    def add_arcs(self, arcs: "dict[str, Arcs]") -> None:
        self.collectors.add_arcs(arcs)
        theirs = self.for_owner(arcs)
        if self.wants_branches:
            self.data.add_arcs(theirs)
        else:
            self.data.add_lines({file: lines_of(each) for file, each in theirs.items()})

    def add_lines(self, lines: "dict[str, Iterable[int]]") -> None:
        self.collectors.add_lines(lines)
        self.data.add_lines(self.for_owner(lines))

    def add_file_tracers(self, tracers: "dict[str, str]") -> None:
        self.data.add_file_tracers(self.for_owner(tracers))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.data, name)


def lines_of(arcs: Arcs) -> set[int]:
    """A negative number stands for the entry to a function or the exit from it."""
    return {line for arc in arcs for line in arc if line > 0}
