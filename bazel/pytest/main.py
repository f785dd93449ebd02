"""The main file of a pytest_test. pytest.bzl fills in the constants.

It runs pytest with the plugin beside this file, and exits with the plugin's verdict. Bazel's test
encyclopedia defines the variables that both read.
"""

from __future__ import annotations

import os
import signal
import sys

LABEL = "%label%"
OWN_RLOCATION = "%rlocationpath%"
PACKAGE_RLOCATION = "%package%"
PLUGIN_RLOCATION = "%plugin%"
TEST_RLOCATIONS = ["%files%"]
PLUGIN_OPTIONS = ["%options%"]
IS_BAZEL_7 = bool("%is_bazel_7%")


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
        import pytest  # noqa: F401
    except ModuleNotFoundError as error:
        if error.name != "pytest":
            raise
        sys.exit(
            f"pylaunch: error: pytest is not among the dependencies of {LABEL}\n"
            'hint: add it to deps, as "@pypi//pytest" if your pip.parse hub is called pypi'
        )
    own_repository = OWN_RLOCATION.split("/")[0]
    own_tests = [path for path in TEST_RLOCATIONS if path.split("/")[0] == own_repository]
    anchor = own_tests[0] if own_tests else OWN_RLOCATION
    repository = directory_above(locate(anchor), anchor.count("/"))
    # xdist's workers get this path too, and load the plugin again.
    plugin_depth = len(["pylaunch_pytest", "__init__.py"])
    sys.path.append(directory_above(locate(PLUGIN_RLOCATION), plugin_depth))
    from pylaunch_pytest.conftests import warn_of_missing_conftests
    from pylaunch_pytest.session import run_session

    srcs = [locate(path) for path in TEST_RLOCATIONS]
    warn_of_missing_conftests(locate(PACKAGE_RLOCATION), srcs)
    return run_session(repository, srcs, [*PLUGIN_OPTIONS, *sys.argv[1:]])


def locate(rlocation: str) -> str:
    runfiles = directory_above(os.path.abspath(__file__), len(OWN_RLOCATION.split("/")))
    hook = sys.modules.get("_pylaunch_site")
    # An editable run has runfiles of its own, which need not hold this file.
    if hook and hook.config.get("editable"):
        runfiles = os.environ["RUNFILES_DIR"]
    path = os.path.join(runfiles, *rlocation.split("/"))
    manifest = os.environ.get("RUNFILES_MANIFEST_FILE")
    if os.path.exists(path) or not manifest:
        return path
    # On Windows, the stock stub may have only a manifest. A line with escapes starts with a space.
    starts = (rlocation + " ", " " + rlocation.replace(" ", r"\s") + " ")
    with open(manifest, encoding="utf-8") as lines:
        found = [line[len(start) :] for line in lines for start in starts if line.startswith(start)]
    return os.path.normpath(found[0].rstrip("\n")) if found else path


def directory_above(path: str, levels: int) -> str:
    return directory_above(os.path.dirname(path), levels - 1) if levels else path


if __name__ == "__main__":
    sys.exit(main())
