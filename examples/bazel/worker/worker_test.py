import os
from pathlib import Path

folder = Path(os.environ["RUNFILES_DIR"], "_main/worker")
assert [(folder / f"{name}.txt").read_text() for name in ("one", "two")] == ["ONE", "TWO"]
