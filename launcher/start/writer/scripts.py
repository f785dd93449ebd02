"""Writes the `#!` lines of a venv's scripts on a cold launch.

A plan's scripts start with /bin/sh, which works anywhere. Here the venv's path is known, so most
can name its Python directly.
"""

from .files import exists
from .plan import Plan

# The shortest limit on a #! line among the kernels in use.
# Generated from constants.json.
MAX_SHEBANG_BYTES = 127
PORTABLE_SHELL = b"#!/bin/sh\n"
# The start of the second line of a Python script, which runs it with the venv's Python.
TRAMPOLINE = b"\f"


def render_scripts(plan: Plan, venv: bytes) -> "list[tuple[bytes, bytes]]":
    python = b"#!" + venv + b"/bin/python3\n"
    fits = len(python) <= MAX_SHEBANG_BYTES and len(python.split()) == 1
    # On macOS, no #! line may name a script, which bin/python3 is under some settings.
    [(interpreter_symlink, _)] = plan[b"python"]
    is_usable = fits and interpreter_symlink == b"bin/python3"
    # dash drops variables whose names it could not assign to, such as db.host.
    shell = b"#!/bin/bash -p\n" if exists(b"/bin/bash") else PORTABLE_SHELL
    scripts = []
    for path, encoded in plan[b"script"]:
        body = bytes.fromhex(encoded.decode())[len(PORTABLE_SHELL) :]
        is_direct = is_usable and body.startswith(TRAMPOLINE)
        scripts.append((path, python + body.partition(b"\n")[2] if is_direct else shell + body))
    return scripts
