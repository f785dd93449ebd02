"""Speaks Bazel's JSON worker protocol, which a stray byte on stdin or stdout would break."""

import json
import sys
from pathlib import Path

assert sys.argv[1:] == ["--persistent_worker"] and "/pylaunch-v" in sys.prefix
for line in sys.stdin:
    request = json.loads(line)
    text, output = request["arguments"]
    Path(output).write_text(text.upper())
    print(json.dumps({"exitCode": 0, "requestId": request.get("requestId", 0)}), flush=True)
