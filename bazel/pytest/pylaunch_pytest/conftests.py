"""Warns of a conftest.py that lies beside a test's source, but is not among its inputs.

pytest would run the test without its fixtures and hooks, such as one that guards a database.
"""

from __future__ import annotations

import os
import sys


def warn_of_missing_conftests(package: str, srcs: list[str]) -> None:
    """`package` is the directory of the test's package in the runfiles."""
    missing = set()
    for path in srcs:
        directory, source_directory = os.path.dirname(path), os.path.dirname(os.path.realpath(path))
        while (directory + os.sep).startswith(package + os.sep):
            source = os.path.join(source_directory, "conftest.py")
            if os.path.isfile(source) and not os.path.isfile(os.path.join(directory, "conftest.py")):
                missing.add(source)
            directory, source_directory = map(os.path.dirname, (directory, source_directory))
    for source in sorted(missing):
        message = f"pytest does not see {source}; add it to the test's srcs, or use pytest_suite"
        print("pylaunch: warning: " + message, file=sys.stderr)
