"""Adjusts pytest to an editable run, which starts in the workspace and whose runfiles show it."""

from __future__ import annotations

import copy

import pytest

from .environment import HOOK


def start_in_runfiles(config: pytest.Config) -> None:
    """Has pytest read and print paths as if it had started at the root of the test's repository.

    A test that was named by its path in the workspace would find no generated file beside it.
    """
    invocation = copy.copy(config.invocation_params)
    # The class is frozen.
    object.__setattr__(invocation, "dir", config.rootpath)
    config.invocation_params = invocation


def cache_directory() -> str:
    """Bazel empties TEST_TMPDIR for each run, and --lf needs the results of the last."""
    assert HOOK
    return str(HOOK.load("editable").ENTRY) + "/.pylaunch/pytest-cache"
