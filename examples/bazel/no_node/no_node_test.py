"""The first launch of the given binary works with no Node on PATH."""

import os
import shutil
import subprocess
import sys
import tempfile

tools = tempfile.mkdtemp(dir=os.environ["TEST_TMPDIR"])
os.symlink(os.path.realpath(sys.executable), f"{tools}/python3")
# Bazel's default toolchain is a script that calls these.
for tool in ("grep", "which"):
    os.symlink(shutil.which(tool) or tool, f"{tools}/{tool}")
hello = os.environ["RUNFILES_DIR"] + "/_main/" + sys.argv[1]
output = subprocess.check_output([hello], env={"PATH": tools, "PYLAUNCH_CACHE": tools + "/cache"})
assert output == b"Hello, world, from a pylaunch venv\n", output
