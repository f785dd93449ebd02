import os
from pathlib import Path

from app.greeting import greet

assert greet("test") == "Hello, test, from a pylaunch venv"
generated = Path(os.environ["RUNFILES_DIR"], "_main/app/generated.txt").read_text()
assert generated == "Hello, genrule, from a pylaunch venv\n", generated
