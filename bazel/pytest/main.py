"""The main file of a pytest_test. pytest.bzl fills in the five constants.

Bazel's test encyclopedia defines the variables that this and the plugin read.
"""

from __future__ import annotations

import os
import signal
import sys

LABEL = "%label%"
OWN_KEY = "%key%"
PLUGIN_KEY = "%plugin%"
TEST_KEYS = ["%files%"]
IS_BAZEL_7 = bool("%is_bazel_7%")

CONFIG_NAMES = "pytest.toml .pytest.toml pytest.ini .pytest.ini pyproject.toml tox.ini setup.cfg"


def main() -> int:
    # Bazel fails a test that leaves this file behind. A test in a child must not remove it.
    unfinished = os.environ.pop("TEST_PREMATURE_EXIT_FILE", "")
    for file in filter(None, [unfinished, os.environ.get("TEST_SHARD_STATUS_FILE")]):
        open(file, "w").close()
    if unfinished and IS_BAZEL_7 and "BUILD_WORKSPACE_DIRECTORY" not in os.environ:
        continue_in_watched_child(unfinished)
    own_pid = os.getpid()
    status = run_pytest()
    if unfinished and status == 0 and os.getpid() == own_pid:
        os.remove(unfinished)
    return status


def continue_in_watched_child(unfinished: str) -> None:
    """Bazel 7 names that file but never looks at it, so a parent process has to."""
    child = os.fork() if hasattr(os, "fork") else 0
    if not child:
        return
    # Bazel signals the whole process group.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    _, status = os.waitpid(child, 0)
    if os.WIFSIGNALED(status):
        sys.exit(f"pylaunch: error: signal {os.WTERMSIG(status)} ended pytest in {LABEL}")
    if os.WEXITSTATUS(status) == 0 and os.path.exists(unfinished):
        sys.exit(f"pylaunch: error: {LABEL} ended with the status 0, but pytest had not passed")
    sys.exit(os.WEXITSTATUS(status))


def run_pytest() -> int:
    try:
        import pytest
    except ModuleNotFoundError as error:
        if error.name != "pytest":
            raise
        sys.exit(
            f"pylaunch: error: pytest is not among the dependencies of {LABEL}\n"
            'hint: add it to deps, as "@pypi//pytest" if your pip.parse hub is called pypi'
        )
    files = [locate(key) for key in TEST_KEYS]
    own_keys = [key for key in TEST_KEYS if key.split("/")[0] == OWN_KEY.split("/")[0]]
    key = own_keys[0] if own_keys else OWN_KEY
    repository = folder_above(locate(key), key.count("/"))
    # xdist's workers get this path too, and load the plugin again.
    sys.path.append(folder_above(locate(PLUGIN_KEY), len(["pylaunch_pytest", "__init__.py"])))
    given = sys.argv[1:]
    chosen = [] if names_a_test(given, files) else files
    return int(pytest.main([*chosen, *confine_to(repository, files), *bazel_options(), *given]))


def locate(key: str) -> str:
    runfiles = folder_above(os.path.abspath(__file__), len(OWN_KEY.split("/")))
    path = os.path.join(runfiles, *key.split("/"))
    manifest = os.environ.get("RUNFILES_MANIFEST_FILE")
    if os.path.exists(path) or not manifest:
        return path
    # On Windows, the stock stub may have only a manifest. A line with escapes starts with a space.
    starts = (key + " ", " " + key.replace(" ", r"\s") + " ")
    with open(manifest, encoding="utf-8") as lines:
        found = [line[len(start) :] for line in lines for start in starts if line.startswith(start)]
    return os.path.normpath(found[0].rstrip("\n")) if found else path


def folder_above(path: str, levels: int) -> str:
    return folder_above(os.path.dirname(path), levels - 1) if levels else path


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
    while (folder + os.sep).startswith(repository + os.sep):
        if any(os.path.isfile(os.path.join(folder, name)) for name in CONFIG_NAMES.split()):
            return options
        folder = os.path.dirname(folder)
    return [*options, "-c", os.devnull]


def bazel_options() -> list[str]:
    options = ["-p", "pylaunch_pytest"]
    if os.environ.get("XML_OUTPUT_FILE"):
        options.append(f"--junitxml={os.environ['XML_OUTPUT_FILE']}")
    if os.environ.get("TESTBRIDGE_TEST_RUNNER_FAIL_FAST") == "1":
        options.append("--exitfirst")
    return options


if __name__ == "__main__":
    sys.exit(main())
