"""Describes the wrapper through which this Python was started. See head/wrapper.sh."""

import sys

from .files import exists, name_of, parent, real_file
from .shell import Request, call, freshness_check, require_wrapped

# Where pyenv and asdf keep their Pythons, beside `shims`.
INSTALLATIONS = (b"/versions/", b"/installs/")
XCODE_SHIM = b"/usr/bin/python3"
XCODE_CHOICE = b"/var/db/xcode_select_link"


class Wrapper:
    def __init__(self, request: Request, wrapped: bytes) -> None:
        self.wrapped = wrapped
        self.path, self.executable, *self.flags = wrapped.split(b"\n")
        # Only a head that is not behind the wrapper yet says what a shim would choose by.
        self.choice = request.choice
        self.is_xcode_shim = sys.platform == "darwin" and self.path == XCODE_SHIM
        is_shim = self.is_xcode_shim or self.is_version_manager_shim()
        # A shim only picks a Python, so later launches skip it, as a venv made with it does.
        self.is_skipped = bool(self.choice) and is_shim

    def is_version_manager_shim(self) -> bool:
        if name_of(parent(self.path)) != b"shims":
            return False
        with open(self.path, "rb") as file:
            # mise's shims are its own program, which also sets variables.
            is_script = file.read(len(b"#!")) == b"#!"
        root = parent(parent(self.path))
        return is_script and self.executable.startswith(tuple(root + at for at in INSTALLATIONS))

    def freshness_checks(self) -> bytes:
        """Returns the tests that a shim would pick the same Python again."""
        if not self.is_skipped:
            return b""
        checks = freshness_check(b"_pl_chooses", self.path, self.choice)
        if self.is_xcode_shim and exists(XCODE_CHOICE):
            checks += freshness_check(b"test", XCODE_CHOICE, b"-ef", real_file(XCODE_CHOICE))
        return checks

    def step(self, runfiles: bytes) -> bytes:
        """Returns the shell that runs the wrapper, or takes the place of a shim."""
        if not self.is_skipped:
            return require_wrapped(self.wrapped, runfiles)
        step = require_wrapped(b"", runfiles)
        if not self.is_xcode_shim:
            step += call(b"_pl_prepend_to_path", parent(self.executable))
        return step
