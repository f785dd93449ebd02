"""The app and the binary inside it run with nothing on PATH but Python."""

import os
import subprocess
import sys
import tempfile
import zipfile

app = os.environ["RUNFILES_DIR"] + "/_main/zip/outer.pyz"
assert not [name for name in zipfile.ZipFile(app).namelist() if name.endswith("node")]
tools = tempfile.mkdtemp(dir=os.environ["TEST_TMPDIR"])
os.symlink(os.path.realpath(sys.executable), f"{tools}/python3")
output = subprocess.check_output([app], env={"PATH": tools, "TMPDIR": tools})
assert output == b"inner said: a note from mylib\n", output
