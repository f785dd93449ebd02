"""Gives `tmp_path` a parent that no other test uses.

pytest's default is one directory for each user, from which every run removes all but the newest
three. Outside a sandbox, those may belong to tests that are still running.
"""

from __future__ import annotations

import os
import shutil
import stat
import tempfile
from contextlib import suppress

import pytest


def use_private_temp_directory(config: pytest.Config) -> None:
    if config.getoption("basetemp", None):
        return
    # Beneath TEST_TMPDIR, a path would be too long for a Unix socket.
    root = tempfile.mkdtemp(prefix="pt", dir=os.environ.get("PYTEST_DEBUG_TEMPROOT"))
    config.option.basetemp = os.path.join(root, "tmp")
    own_pid = os.getpid()
    # A child that a test forks may come here too.
    config.add_cleanup(lambda: remove_tree(root) if os.getpid() == own_pid else None)


def remove_tree(root: str) -> None:
    for parent, names, _ in os.walk(root):
        for directory in [os.path.join(parent, name) for name in names]:
            # A test may leave a read-only directory.
            with suppress(OSError):
                if not os.path.islink(directory):
                    os.chmod(directory, stat.S_IRWXU)
    shutil.rmtree(root, ignore_errors=True)
