"""Under `bazel run`, takes the snapshots that a plugin wrote into the runfiles to the workspace."""

from __future__ import annotations

import os
import re
import shutil
from pathlib import Path
from typing import Iterator

import pytest

# As in --snapshot-update, --force-regen and --update-goldens.
UPDATING_OPTION = re.compile(r"--[\w-]*(update|regen)")


class Snapshots:
    def __init__(self, config: pytest.Config, tests: list[str]) -> None:
        arguments = [*config.getini("addopts"), *map(str, config.invocation_params.args)]
        self.is_updating = any(UPDATING_OPTION.match(argument) for argument in arguments)
        self.runfiles = config.rootpath
        self.folders = {Path(test).parent for test in tests}
        self.workspace = workspace_of(self.runfiles)
        self.before = self.list_files() if self.workspace else {}
        self.notes: list[str] = []
        if self.is_updating and not self.workspace:
            self.notes.append('only "bazel run" takes updated snapshots to the workspace')

    def list_files(self) -> dict[Path, tuple[str, int]]:
        """Gives each file that may be a snapshot, with the target of its link or else its date."""
        files = {}
        for top in self.folders:
            for folder, subfolders, names in os.walk(top):
                subfolders[:] = [name for name in subfolders if not is_scratch(name)]
                for path in [Path(folder, name) for name in names if not is_scratch(name)]:
                    if self.is_updating or self.is_snapshot(path):
                        files[path] = state_of(path)
        return files

    def is_snapshot(self, path: Path) -> bool:
        return "snapshot" in os.path.relpath(path.parent, self.runfiles).lower()

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Iterator[None]:
        """Plugins write their snapshots as late as in the summary, so this wraps all of that."""
        yield
        after = self.list_files() if self.workspace else {}
        changed = {path for path, _ in self.before.items() ^ after.items()}
        all_arrived = all([self.take_to_workspace(path) for path in sorted(changed)])
        if not all_arrived and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED
        for note in self.notes:
            print("pylaunch: " + note)

    def take_to_workspace(self, path: Path) -> bool:
        name = os.path.relpath(path, self.runfiles)
        source = Path(self.workspace, name)
        link, _ = self.before.get(path, ("", 0))
        was_source = bool(link) and os.path.realpath(link) == os.path.realpath(source)
        if not os.path.lexists(path):
            if was_source and self.is_snapshot(path):
                source.unlink()
                self.notes.append("removed " + name)
            return True
        if not was_source and (link or source.exists()):
            # The plugin did not see that file, so it has written only a part of it.
            cause = "the build generates it" if link else "it is not in the test's data"
            self.notes.append(f"error: did not update {name}, since {cause}")
            restore(path, link)
            return False
        source.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, source)
        restore(path, link)
        self.notes.append(f"updated {name}" if link else f"wrote {name}; add it to the test's data")
        return True


def workspace_of(runfiles: Path) -> str:
    """The workspace, if `bazel run` has started a test of the main repository."""
    is_run = "BUILD_WORKING_DIRECTORY" in os.environ
    is_main = runfiles.name == os.environ.get("TEST_WORKSPACE")
    return os.environ.get("BUILD_WORKSPACE_DIRECTORY", "") if is_run and is_main else ""


def state_of(path: Path) -> tuple[str, int]:
    return (os.readlink(path), 0) if path.is_symlink() else ("", path.stat().st_mtime_ns)


def is_scratch(name: str) -> bool:
    return name.startswith(".") or name == "__pycache__" or name.endswith((".lock", ".tmp"))


def restore(path: Path, link: str) -> None:
    """Bazel does not look at its runfiles again, so a later run would read what was left here."""
    path.unlink()
    if link:
        path.symlink_to(link)
