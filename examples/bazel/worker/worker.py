"""Speaks Bazel's JSON worker protocol, which a stray byte on stdin or stdout would break."""

import json
import sys
from pathlib import Path


def shout(text: str, output: str) -> None:
    Path(output).write_text(text.upper())


assert "/pylaunch-v" in sys.prefix
if sys.argv[1] == "--persistent_worker":
    for line in sys.stdin:
        request = json.loads(line)
        shout(*request["arguments"])
        print(json.dumps({"exitCode": 0, "requestId": request.get("requestId", 0)}), flush=True)
else:
    # A plain action, as on a remote machine, gets its arguments as @FILE.
    shout(*Path(sys.argv[1][1:]).read_text().splitlines())
