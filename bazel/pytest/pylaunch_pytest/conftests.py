"""Warns of a conftest.py that lies beside a test's source, but is not among its inputs.

pytest would run the test without its fixtures and hooks, such as one that guards a database.
"""

from __future__ import annotations

import os
import sys
from os.path import dirname, isfile, join, realpath


def warn_of_missing_conftests(package: str, srcs: list[str]) -> None:
    """`package` is the directory of the test's package in the runfiles."""
    missing = set()
    for path in srcs:
        in_runfiles, in_workspace = dirname(path), dirname(realpath(path))
        while (in_runfiles + os.sep).startswith(package + os.sep):
            source = join(in_workspace, "conftest.py")
            if isfile(source) and not isfile(join(in_runfiles, "conftest.py")):
                missing.add(source)
            in_runfiles, in_workspace = dirname(in_runfiles), dirname(in_workspace)
    for source in sorted(missing):
        message = f"pytest does not see {source}; add it to the test's srcs, or use pytest_suite"
        print("pylaunch: warning: " + message, file=sys.stderr)
