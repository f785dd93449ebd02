"""Runs a binary of an external repository from its own data."""

import subprocess

from python.runfiles import runfiles

output = subprocess.check_output([runfiles.Create().Rlocation("renamed/read_note")], text=True)
assert output == "a note from mylib\n", output
print("inner said:", output.strip())
