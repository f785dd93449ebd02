"""The writer's side of head/start-writer.sh: a request comes as arguments, and the answer is shell.

An answer only assigns values and calls functions of the head: see docs/architecture/exchange.md.
"""

import posix
import sys

from .files import to_bytes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

STDOUT = 1


class Request:
    """The NAME=VALUE arguments, as attributes."""

    # head/start-writer.sh gives these.
    pid: bytes
    named_cache: bytes
    temp_directory: bytes
    found_python: bytes
    started_python: bytes
    choice: bytes
    # head/follow-plan.sh gives these, and other callers some of them.
    binary: bytes
    near: bytes
    name: bytes
    runfiles_path: bytes
    source: bytes
    variable: bytes
    anchor: bytes
    plan_file: bytes
    wanted_python: bytes
    editable = b""
    workspace_name: bytes

    def __init__(self) -> None:
        for word in sys.argv[3:]:
            name, _, value = word.partition("=")
            setattr(self, name, to_bytes(value))

    def __getitem__(self, name: str) -> bytes:
        """Returns a value that only one caller gives."""
        return bytes(getattr(self, name))


class Refusal(Exception):
    """An error for the user. Its arguments are a message and a hint, as bytes."""

    pass


class EarlyAnswer(Exception):
    """Ends a request that cannot be carried out yet, or at all. Its argument is the answer."""

    pass


def serve(handle: "Callable[[Request], bytes]") -> None:
    """Prints the answer to this process's request, and exits."""
    try:
        answer = handle(Request())
    except Refusal as refusal:
        answer = assign(problem=refusal.args[0], remedy=refusal.args[1])
    except EarlyAnswer as early:
        answer = early.args[0]
    # A wrapper may have printed something before, so the head looks for this line.
    with open(STDOUT, "wb") as output:
        output.write(b"\n#pylaunch:answer\n" + answer)
    posix._exit(0)


def quote(text: bytes) -> bytes:
    return b"'" + text.replace(b"'", b"'\\''") + b"'"


def quote_all(words: "list[bytes]") -> bytes:
    return b" ".join(map(quote, words))


def assign(**values: bytes) -> bytes:
    pairs = [b"_pl_" + name.encode() + b"=" + quote(text) for name, text in values.items()]
    return b" ".join(pairs) + b"\n"


def call(command: bytes, *values: bytes) -> bytes:
    return b" ".join([command, *map(quote, values)]) + b"\n"


def freshness_check(command: bytes, *values: bytes) -> bytes:
    """Returns the line with which a saved launch gives up unless the command succeeds."""
    return b" ".join([command, *map(quote, values), b"|| return 0\n"])


def require_wrapped(wrapped: bytes, runfiles: bytes) -> bytes:
    """Returns the step at which a launch runs its wrapper. An empty `wrapped` means none."""
    return b'_pl_is_wrapped_as %s "$@" || return 0\n' % quote_all([wrapped, runfiles])


def print_and_exit(text: bytes) -> bytes:
    return call(b"_pl_print_and_exit", text)


def to_json(text: bytes) -> bytes:
    """Leaves bytes that are not ASCII as they are, so a reader decodes them as it does a path."""
    escaped = [b"\\u%04x" % byte if byte < 32 or byte in b'"\\' else b"%c" % byte for byte in text]
    return b'"' + b"".join(escaped) + b'"'
