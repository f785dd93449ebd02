from pathlib import Path

from python.runfiles import runfiles


def repository() -> str:
    return str(runfiles.Create().CurrentRepository())


def read() -> str:
    return Path(runfiles.Create().Rlocation("mylib/note.txt")).read_text().strip()
