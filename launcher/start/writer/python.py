# The interpreter that a venv is for.
import sys

from .files import exists, parent, real_file, to_bytes
from .shell import EarlyAnswer, Refusal, Request


class Python:
    # The packages of the venv that the interpreter belongs to, if any.
    outer_site = b""
    has_system_packages = True
    needs_pythonhome = False
    # As shell: what a wrapper does to the environment, the flags that it adds, and the tests that
    # it would do the same again.
    wrapper_exports = wrapper_flags = wrapper_tests = b""

    def __init__(self, executable: bytes, lib: bytes, version: "list[int]") -> None:
        # `lib` is the folder beneath lib/, such as python3.13t.
        self.executable, self.lib, self.version = executable, lib, version
        self.landmark = b"%s/lib/%s/os.py" % (parent(parent(executable)), lib)


def this_python(request: Request) -> Python:
    started = request.started_python
    reported = to_bytes(sys.executable or "") or started
    executable = real_file(reported)
    if reported != started and executable != real_file(started) and not request.wrapper:
        # The head took a compiled wrapper for the interpreter itself.
        raise EarlyAnswer(b"#pylaunch:wrapper")
    if b"\n" in executable:
        hint = b"move it, since pyvenv.cfg cannot name such a folder"
        raise Refusal(b"the interpreter's path holds a line break: " + executable, hint)
    name = b"pypy" if sys.implementation.name == "pypy" else b"python"
    lib = name + b"%d.%d" % sys.version_info[:2] + b"t" * ("t" in sys.abiflags)
    python = Python(executable, lib, list(sys.version_info[:3]))
    # The head tries -I first.
    python.needs_pythonhome = not sys.flags.isolated
    if exists(parent(reported) + b"/../pyvenv.cfg") or not exists(python.landmark):
        from .installation import find_installation

        python.executable, python.outer_site, python.has_system_packages = find_installation(
            reported, lib
        )
    if request.wrapper:
        from .wrapper_effects import WrapperEffects

        effects = WrapperEffects(request.wrapper)
        python.wrapper_exports, python.wrapper_flags = effects.exports(), effects.add_flags()
        python.wrapper_tests = effects.tests
    return python
