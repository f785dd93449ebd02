"""Runs the contenders on stdin in turn, and prints the time and peak memory of each run."""

import json
import os
import shutil
import sys
import time

QUIET = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]


def start(command: "list[str]", env: "dict[str, str]") -> int:
    return os.posix_spawn(command[0], command, env, file_actions=QUIET)


request = json.load(sys.stdin)
results: "dict[str, list[dict[str, float]]]" = {name: [] for name in request["contenders"]}
for _ in range(request["runs"]):
    for name, contender in request["contenders"].items():
        if "emptied" in contender:
            shutil.rmtree(contender["emptied"], ignore_errors=True)
        command = contender["command"]
        started = time.perf_counter()
        _, status, usage = os.wait4(start(command, contender["env"]), 0)
        elapsed = time.perf_counter() - started
        if status:
            sys.exit(f"{name} failed: {command}")
        unit = 1 if sys.platform == "darwin" else 1024
        results[name].append({"ms": elapsed * 1000, "megabytes": usage.ru_maxrss * unit / 1e6})
print(json.dumps(results))
