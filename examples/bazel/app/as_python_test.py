"""Does what `PYLAUNCH_AS_PYTHON=1 bazel run //app:hello -- -c ...` does."""

import os
import subprocess

hello = os.path.join(os.environ["RUNFILES_DIR"], "_main/app/hello")
code = "from app.greeting import greet; print(greet('REPL'))"
environment = {**os.environ, "PYLAUNCH_AS_PYTHON": "1"}
said = subprocess.check_output([hello, "-c", code], env=environment, text=True)
assert said == "Hello, REPL, from a pylaunch venv\n", said
