"""The main file of a pytest_test, and a plugin for the pytest that it starts.

pytest.bzl fills in the three constants. Bazel's test encyclopedia defines the variables.
"""

from __future__ import annotations

import os
import re
import sys
from operator import attrgetter

LABEL = "%label%"
OWN_KEY = "%key%"
TEST_KEYS = ["%files%"]

try:
    import pytest
except ModuleNotFoundError as error:
    if error.name != "pytest":
        raise
    sys.exit(
        f"pylaunch: error: pytest is not among the dependencies of {LABEL}\n"
        'hint: add it to deps, as "@pypi//pytest" if your pip.parse hub is called pypi'
    )

CONFIG_NAMES = "pytest.toml .pytest.toml pytest.ini .pytest.ini pyproject.toml tox.ini setup.cfg"
SHARD_COUNT = int(os.environ.get("TEST_TOTAL_SHARDS") or 1)
SHARD_INDEX = int(os.environ.get("TEST_SHARD_INDEX") or 0)


def main() -> int:
    folder = os.path.dirname(os.path.abspath(__file__))
    runfiles = folder.rsplit("/", OWN_KEY.count("/"))[0]
    repository = os.path.join(runfiles, OWN_KEY.split("/")[0])
    files = [os.path.join(runfiles, key) for key in TEST_KEYS]
    given = sys.argv[1:]
    sys.path.append(folder)
    if os.environ.get("TEST_SHARD_STATUS_FILE"):
        open(os.environ["TEST_SHARD_STATUS_FILE"], "w").close()
    chosen = [] if names_a_test(given, files) else files
    status = pytest.main([*chosen, *confine_to(repository, files), *bazel_options(), *given])
    # The first shard is empty only if all are.
    return 0 if status == pytest.ExitCode.NO_TESTS_COLLECTED and SHARD_INDEX > 0 else int(status)


def names_a_test(arguments: list[str], files: list[str]) -> bool:
    real = {os.path.realpath(file) for file in files}
    return any(
        os.path.realpath(argument.split("::")[0]) in real
        for option, argument in zip(["", *arguments], arguments)
        if option not in ("--deselect", "--ignore")
    )


def confine_to(repository: str, files: list[str]) -> list[str]:
    """Outside a sandbox, the folders above the runfiles show all of the workspace."""
    options = [f"--rootdir={repository}", f"--confcutdir={repository}"]
    folder = os.path.commonpath(files)
    while (folder + "/").startswith(repository + "/"):
        if any(os.path.isfile(f"{folder}/{name}") for name in CONFIG_NAMES.split()):
            return options
        folder = os.path.dirname(folder)
    return [*options, "-c", os.devnull]


def bazel_options() -> list[str]:
    options = ["-p", "pylaunch_pytest"]
    if os.environ.get("XML_OUTPUT_FILE"):
        options.append(f"--junitxml={os.environ['XML_OUTPUT_FILE']}")
    if os.environ.get("TEST_TMPDIR"):
        options.append(f"--basetemp={os.environ['TEST_TMPDIR']}/pytest")
    if os.environ.get("TESTBRIDGE_TEST_RUNNER_FAIL_FAST") == "1":
        options.append("--exitfirst")
    return options


def pytest_addoption(parser: pytest.Parser) -> None:
    """Changes two defaults, so that the user's own configuration still wins."""
    parser.addini("junit_suite_name", "The name of the suite in test.xml", default=LABEL)
    if os.environ.get("TEST_TMPDIR"):
        cache = f"{os.environ['TEST_TMPDIR']}/pytest-cache"
        parser.addini("cache_dir", "The folder of the cache", default=cache)


def pytest_load_initial_conftests(early_config: pytest.Config, args: list[str]) -> None:
    # `bazel coverage` measures this process, and would miss what xdist's workers run.
    if os.environ.get("COVERAGE_DIR") and early_config.pluginmanager.hasplugin("xdist"):
        args.append("--numprocesses=0")


def pytest_configure(config: pytest.Config) -> None:
    wanted = os.environ.get("TESTBRIDGE_TEST_ONLY", "").strip()
    if not wanted:
        return
    if " " not in wanted:
        # A name such as `Class.test` or `file.py::test[1.5]`, whose parts pytest matches singly.
        wanted = " and ".join(filter(None, re.split(r"(?:::|[./])(?![^\[]*\])", wanted)))
    keyword = config.option.keyword
    config.option.keyword = f"({keyword}) and ({wanted})" if keyword else wanted


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    if SHARD_COUNT == 1:
        return
    # By name, since a plugin may shuffle the tests of each shard differently.
    own = set(sorted(items, key=attrgetter("nodeid"))[SHARD_INDEX::SHARD_COUNT])
    config.hook.pytest_deselected(items=[item for item in items if item not in own])
    items[:] = [item for item in items if item in own]


if __name__ == "__main__":
    sys.exit(main())
