"""Takes the place of a launcher in an image, which may have no shell. start.ts appends the call."""

import os
import sys


def start(command: "list[str]", variables: "list[list[str]]", venv_bin: str) -> None:
    for name, value in variables:
        os.environb[name.encode()] = value.encode()
    others = [directory for directory in os.get_exec_path() if directory != venv_bin]
    os.environ["PATH"] = ":".join([venv_bin, *others])
    os.execv(command[0], [*map(str.encode, command), *map(os.fsencode, sys.argv[1:])])
