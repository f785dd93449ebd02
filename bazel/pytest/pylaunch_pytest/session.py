"""Builds pytest's command line for a pytest_test, runs it, and returns the verdict."""

from __future__ import annotations

import os
import shlex
from pathlib import Path

import pytest

from .verdict import Verdict

# In pytest's own order.
CONFIG_NAMES = "pytest.toml .pytest.toml pytest.ini .pytest.ini pyproject.toml tox.ini setup.cfg"


def run_session(repository: str, srcs: list[str], arguments: list[str]) -> int:
    """`repository` is the root of the test's repository in the runfiles."""
    options = ["-p", "pylaunch_pytest", *[f"--pylaunch-src={path}" for path in srcs]]
    options += [f"--rootdir={repository}", f"--confcutdir={repository}"]
    if not names_config_file(shlex.split(os.environ.get("PYTEST_ADDOPTS", ""))):
        options += ["-c", find_config_file(repository, srcs)]
    if os.environ.get("XML_OUTPUT_FILE"):
        options.append(f"--junitxml={os.environ['XML_OUTPUT_FILE']}")
    if os.environ.get("TESTBRIDGE_TEST_RUNNER_FAIL_FAST") == "1":
        options.append("--exitfirst")
    verdict = Verdict()
    return verdict.exit_status(pytest.main([*srcs, *options, *arguments], plugins=[verdict]))


def names_config_file(arguments: list[str]) -> bool:
    return any(argument.startswith(("-c", "--config-file")) for argument in arguments)


def find_config_file(repository: str, srcs: list[str]) -> str:
    """Searches as pytest does, but stops at the root of the repository.

    pytest would go on upwards. Outside a sandbox it would reach the execroot, which shows files
    that are not among the test's inputs.
    """
    candidates: list[str] = []
    directory = os.path.commonpath(srcs)
    while (directory + os.sep).startswith(repository + os.sep):
        candidates += [os.path.join(directory, name) for name in CONFIG_NAMES.split()]
        directory = os.path.dirname(directory)
    files = [path for path in candidates if os.path.isfile(path)]
    # With nothing better, pytest takes a pyproject.toml that has no table for it.
    fallbacks = [path for path in files if os.path.basename(path) == "pyproject.toml"]
    return next(filter(configures_pytest, files), fallbacks[0] if fallbacks else os.devnull)


def configures_pytest(file: str) -> bool:
    from _pytest.config.findpaths import load_config_dict_from_file

    try:
        return load_config_dict_from_file(Path(file)) is not None
    except (pytest.UsageError, pytest.fail.Exception):
        return True  # pytest reports the fault when it reads the file again.
