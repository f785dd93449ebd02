"""Under `bazel run`, copies the snapshots that a plugin wrote into the runfiles to the workspace.

Nothing is deleted from the workspace unless the user passed --snapshot-update, and then only from
a snapshot directory.
"""

from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import Iterator

import pytest

from .environment import IS_BAZEL_RUN

# The option of syrupy, pytest-snapshot and snapshottest, which also removes unused snapshots.
SNAPSHOT_UPDATE = "--snapshot-update"
# With those of pytest-regressions and pytest-golden, whose files have no directory of a fixed name.
UPDATE_OPTIONS = [SNAPSHOT_UPDATE, "--force-regen", "--regen-all", "--update-goldens"]
SNAPSHOT_DIRECTORIES = {"__snapshots__", "snapshots"}


class Snapshots:
    def __init__(self, config: pytest.Config, tests: list[str]) -> None:
        self.is_updating = any(config.getoption(name, None) for name in UPDATE_OPTIONS)
        self.may_delete = bool(config.getoption(SNAPSHOT_UPDATE, None))
        self.repository = config.rootpath
        self.test_directories = {Path(test).parent for test in tests}
        self.workspace = workspace_of(self.repository)
        self.before = self.list_files()
        self.notes: list[str] = []
        if self.is_updating and not self.workspace:
            self.notes.append('only "bazel run" takes updated snapshots to the workspace')

    def list_files(self) -> dict[Path, tuple[str, int]]:
        """Returns each file beside or beneath the tests, with its symlink's target or its mtime."""
        files = {}
        for top in self.test_directories if self.workspace else []:
            for directory, subdirectories, names in os.walk(top):
                subdirectories[:] = [name for name in subdirectories if not is_scratch(name)]
                for path in [Path(directory, name) for name in names if not is_scratch(name)]:
                    files[path] = state_of(path)
        return files

    def is_in_snapshot_directory(self, path: Path) -> bool:
        """Only directories beneath a test count, so the name of its package has no effect."""
        nearest_test = next(parent for parent in path.parents if parent in self.test_directories)
        return bool(SNAPSHOT_DIRECTORIES.intersection(path.parent.relative_to(nearest_test).parts))

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Iterator[None]:
        """Plugins write their snapshots as late as in the summary, so this wraps all of that."""
        yield
        changed = {path for path, _ in self.before.items() ^ self.list_files().items()}
        for path in sorted(changed):
            if not os.path.lexists(path):
                self.follow_removal(path)
            elif not (self.is_updating or self.is_in_snapshot_directory(path)):
                self.notes.append(f"{self.name_of(path)} was written only to the runfiles")
            elif not self.copy_to_workspace(path):
                session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
        for note in self.notes:
            print("pylaunch: " + note)

    def name_of(self, path: Path) -> str:
        return os.path.relpath(path, self.repository)

    def was_source_file(self, path: Path) -> bool:
        target, _ = self.before.get(path, ("", 0))
        source = Path(self.workspace, self.name_of(path))
        return bool(target) and os.path.realpath(target) == os.path.realpath(source)

    def follow_removal(self, path: Path) -> None:
        if not self.was_source_file(path):
            return
        if self.may_delete and self.is_in_snapshot_directory(path):
            Path(self.workspace, self.name_of(path)).unlink()
            self.notes.append("removed " + self.name_of(path))
        elif path.parent.is_dir():
            restore(path, self.before[path][0])

    def copy_to_workspace(self, path: Path) -> bool:
        """Returns False if the workspace has a file there that must not be overwritten."""
        name = self.name_of(path)
        source = Path(self.workspace, name)
        target, _ = self.before.get(path, ("", 0))
        if not self.was_source_file(path) and (target or source.exists()):
            # The plugin did not see that file, so it has written only a part of it.
            cause = "the build generates it" if target else "it is not in the test's data"
            self.notes.append(f"error: did not update {name}, since {cause}")
            restore(path, target)
            return False
        source.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, source)
        restore(path, target)
        note = f"updated {name}" if target else f"wrote {name}; add it to the test's data"
        self.notes.append(note)
        return True


def workspace_of(repository: Path) -> str:
    """Returns the workspace, if `bazel run` has started a test of the main repository."""
    is_main = repository.name == os.environ.get("TEST_WORKSPACE")
    return os.environ.get("BUILD_WORKSPACE_DIRECTORY", "") if IS_BAZEL_RUN and is_main else ""


def state_of(path: Path) -> tuple[str, int]:
    return (os.readlink(path), 0) if path.is_symlink() else ("", path.stat().st_mtime_ns)


def is_scratch(name: str) -> bool:
    return name.startswith(".") or name == "__pycache__" or name.endswith((".lock", ".tmp"))


def restore(path: Path, target: str) -> None:
    """Bazel does not look at its runfiles again, so a later run would read what was left here."""
    path.unlink(missing_ok=True)
    if target:
        path.symlink_to(target)
