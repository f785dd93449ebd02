"""A module is imported by its apparent name, and each side sees its own repo mapping."""

from pathlib import Path

from python.runfiles import runfiles
from renamed.util import notes

lookup = runfiles.Create()
assert lookup.CurrentRepository() == ""
assert notes.repository() in ("mylib~", "mylib+"), notes.repository()
assert notes.read() == "a note from mylib"
assert Path(lookup.Rlocation("renamed/note.txt")).read_text() == "a note from mylib\n"
