# Runs behind a wrapper or a version manager's shim, and tells the head what that did. The
# environment that the wrapper was given comes on stdin, as `env -0` prints it.
import posix
import sys

from .files import absolute, exists, name_of, read, to_bytes
from .shell import Request, assign, guard, serve
from .wrapper_effects import WrapperEffects, encode

# What any shell or Python sets for itself, and what the head gives a wrapper.
INCIDENTAL = (b"PWD", b"OLDPWD", b"SHLVL", b"_", b"LC_CTYPE")
# The head has a value for these even if its caller gave none.
SHELL_DEFAULTS = b"""EPOCHREALTIME EPOCHSECONDS EUID FUNCNAME GROUPS HOSTNAME HOSTTYPE IFS LC_ALL
LINENO MACHTYPE OPTERR OPTIND OSTYPE PATH PIPESTATUS PPID PS4 RANDOM SECONDS SHELL SHELLOPTS SRANDOM
TERM UID""".split()
OWN_PREFIXES = (b"__", b"BASH", b"RUNFILES_", b"PYENV_", b"_PYENV_", b"ASDF_", b"MISE_", b"_MISE_")
# What compiled wrappers choose by, such as that of Xcode.
CHOOSERS = (b"PATH", b"DEVELOPER_DIR")
OUR_FLAGS = (b"-IBSc", b"-BSc")
MAX_SCRIPT_BYTES = 1 << 16
NAME_BYTES = {byte for byte in range(128) if chr(byte).isalnum() or chr(byte) == "_"}


def describe_wrapper(request: Request) -> bytes:
    given = parse_environment(sys.stdin.buffer.read())
    changes = {
        name: posix.environ.get(name)
        for name in sorted({*given, *posix.environ})
        if is_passed_on(name) and posix.environ.get(name) != given.get(name)
    }
    names = {*changes, *variables_read_by(request.found_python)}
    watched = [name for name in names if name in given or name not in SHELL_DEFAULTS]
    tests = b"".join(test_variable(name, given) for name in sorted(watched))
    tests += test_lookup(b"python3", given)
    tests += test_lookup(name_of(to_bytes(sys.executable)), given)
    tests += guard(b"_pl_chooses", request.found_python, request["choice"])
    encoded = encode(changes, added_flags(), tests)
    exports = WrapperEffects(encoded).exports()
    return assign(started_python=to_bytes(sys.executable), wrapper=encoded, wrapper_exports=exports)


def parse_environment(listing: bytes) -> "dict[bytes, bytes]":
    # An old `env` has no -0. Then a value of several lines looks changed, and launches stay cold.
    separator = b"\0" if b"\0" in listing else b"\n"
    variables = [each.partition(b"=") for each in listing.split(separator)]
    return {name: value for name, equals, value in variables if equals}


def is_passed_on(name: bytes) -> bool:
    is_shell_name = name.isascii() and name.decode().isidentifier()
    return is_shell_name and name not in INCIDENTAL and not name.startswith(OWN_PREFIXES)


def variables_read_by(wrapper: bytes) -> "list[bytes]":
    with open(wrapper, "rb") as file:
        text = file.read(MAX_SCRIPT_BYTES)
    if not text.startswith(b"#!"):
        return list(CHOOSERS)
    # A script may set a default, or unset a variable, with no effect on this one launch.
    words = b"".join(b"%c" % byte if byte in NAME_BYTES else b" " for byte in text).split()
    return [word for word in words if word.isupper() and is_passed_on(word)]


def test_variable(name: bytes, given: "dict[bytes, bytes]") -> bytes:
    return guard(b"_pl_has_variable", name, b"=" + given[name] if name in given else b"")


def test_lookup(name: bytes, given: "dict[bytes, bytes]") -> bytes:
    # A wrapper may run whichever Python is on PATH.
    for folder in given.get(b"PATH", b"").split(b":"):
        path = absolute(folder or b".") + b"/" + name
        if posix.access(path, posix.X_OK) and not exists(path + b"/."):
            return guard(b"_pl_finds", name, path)
    return guard(b"_pl_lacks_command", name)


def added_flags() -> "list[bytes]":
    command = [to_bytes(word) for word in getattr(sys, "orig_argv", [])]
    if not command and exists(b"/proc/self/cmdline"):
        command = read(b"/proc/self/cmdline").split(b"\0")
    return command[1 : next((at for at, word in enumerate(command) if word in OUR_FLAGS), 0)]


serve(describe_wrapper)
