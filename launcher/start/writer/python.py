# Describes the interpreter that runs this, which is the one that the venv is for.
import sys

from .base import exists, parent, real_file


class Python:
    # `found` is what the head started, and `choice` what a wrapper may have chosen by.
    def __init__(self, found: bytes, choice: bytes) -> None:
        self.version = list(sys.version_info[:3])
        name = b"pypy" if sys.implementation.name == "pypy" else b"python"
        self.lib = name + b"%d.%d" % sys.version_info[:2] + b"t" * ("t" in sys.abiflags)
        self.found, self.executable = found, real_file(found)
        # What a wrapper adds, as shell, and the tests that it would add the same again.
        self.exports = self.flags = self.tests = self.outer = b""
        self.has_system_packages = True
        reported = sys.executable.encode(sys.getfilesystemencoding(), "surrogateescape")
        stdlib = b"%s/lib/%s/os.py" % (parent(parent(self.executable)), self.lib)
        if reported != found or exists(parent(found) + b"/../pyvenv.cfg") or not exists(stdlib):
            from .wrapper import look_closer

            look_closer(self, reported, choice)
