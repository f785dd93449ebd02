import os
from pathlib import Path

directory = Path(os.environ["RUNFILES_DIR"], "_main/worker")
assert [(directory / f"{name}.txt").read_text() for name in ("one", "two")] == ["ONE", "TWO"]
