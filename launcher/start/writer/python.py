"""Describes the interpreter that a venv is for. On a cold launch, that is the one running this."""

import posix
import sys

from .files import exists, parent, real_file, to_bytes
from .shell import EarlyAnswer, Refusal, Request, require_wrapped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .wrapper import Wrapper


class Python:
    # If the interpreter belongs to another venv: the site-packages of that.
    outer_site = b""
    has_system_packages = True
    needs_pythonhome = False
    wrapper: "Wrapper | None" = None
    wrapper_flags: "list[bytes]" = []

    def __init__(self, executable: bytes, lib: bytes, version: "list[int]") -> None:
        """`lib` is the directory beneath lib/, such as python3.13t."""
        self.executable, self.lib, self.version = executable, lib, version
        self.landmark = b"%s/lib/%s/os.py" % (parent(parent(executable)), lib)

    def wrapper_checks(self) -> bytes:
        return self.wrapper.freshness_checks() if self.wrapper else b""

    def wrapper_step(self, runfiles: bytes) -> bytes:
        """Returns the shell with which a launch of this interpreter has to begin."""
        return self.wrapper.step(runfiles) if self.wrapper else require_wrapped(b"", b"")


def this_python(request: Request) -> Python:
    started, wrapped = request.started_python, posix.environ.get(b"PYLAUNCH_WRAPPED")
    reported = to_bytes(sys.executable or "") or started
    executable = real_file(reported)
    if reported != started and executable != real_file(started) and not wrapped:
        # The head took a compiled wrapper for the interpreter itself.
        raise EarlyAnswer(b"#pylaunch:wrapper")
    if b"\n" in executable:
        hint = b"move it, since pyvenv.cfg cannot name such a directory"
        raise Refusal(b"the interpreter's path holds a line break: " + executable, hint)
    name = b"pypy" if sys.implementation.name == "pypy" else b"python"
    lib = name + b"%d.%d" % sys.version_info[:2] + b"t" * ("t" in sys.abiflags)
    python = Python(executable, lib, list(sys.version_info[:3]))
    # The head tries -I first, and drops it only for a Python that cannot start without PYTHONHOME.
    python.needs_pythonhome = not sys.flags.isolated
    if exists(parent(reported) + b"/../pyvenv.cfg") or not exists(python.landmark):
        from .installation import find_installation

        python.executable, python.outer_site, python.has_system_packages = find_installation(
            reported, lib
        )
    if wrapped:
        from .wrapper import Wrapper

        python.wrapper = Wrapper(request, wrapped)
        python.wrapper_flags = python.wrapper.flags
        # The head unsets the caller's PYTHONHOME before a wrapper runs, so any value is the
        # wrapper's.
        python.needs_pythonhome |= not python.wrapper.is_skipped
    return python
