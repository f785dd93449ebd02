"""Writes each packed binary's venv from its plan, for the app's Python or the host's."""

import importlib.machinery
import os
import sys
from typing import Any, Dict, List

from writer.base import Refusal, assign, quote, write
from writer.plan import Plan
from writer.python import Python
from writer.saved import SavedLaunch
from writer.venv import Venv

from .archive import on_disk

Json = Dict[str, Any]

# The shell takes about 20 microseconds to check a folder.
MAX_WATCHED_FOLDERS = 100


class Bundled(Python):
    def __init__(self, root: bytes, described: Json) -> None:
        self.found = self.executable = on_disk(root, described["key"])
        self.lib, self.version = described["libName"].encode(), (described["version"] + [0])[:3]
        self.exports = self.flags = self.tests = self.outer = b""
        self.has_system_packages = True


def check_host(file: str, binary: Json, host: Python) -> None:
    for need in binary["needs"]:
        if not meets(host, need):
            version = ".".join(map(str, host.version))
            problem = f"{file} {need['why']}, and cannot run on Python {version}: {sys.executable}"
            hint = b"put the right python3 first on PATH, or give the file to it: python3.N FILE"
            raise Refusal(problem.encode(errors="surrogateescape"), hint)


def meets(host: Python, need: Json) -> bool:
    if "range" in need:
        return all(
            ((clause["from"] + [0, 0])[:3] <= host.version < clause["to"]) != clause["negated"]
            for clause in need["range"]
        )
    if "suffixes" in need:
        return bool(set(need["suffixes"]) & set(importlib.machinery.EXTENSION_SUFFIXES))
    if "machine" in need:
        with open(host.executable, "rb") as program:
            header = program.read(20)
        return bool(need["machine"] == f"{header[4]}-{header[5]}-{header[18:].hex()}")
    return bool(need["libName"] == host.lib.decode())


def write_venvs(
    file: str, app: Json, host: Python, unpacked: bytes, staging: bytes, final: bytes
) -> int:
    """Gives the bytes that they take. `unpacked` holds the archive's entries by now."""
    root, present = on_disk(final, app["runfiles"]), on_disk(unpacked, app["runfiles"])
    size = 0
    for binary in app["binaries"]:
        # An app that brings its own Python cannot count on another.
        bundled = binary.get("bundled", app["binaries"][0].get("bundled"))
        python = Bundled(root, bundled) if bundled else host
        venv = Venv(Plan(on_disk(unpacked, binary["plan"])), python, root, present)
        folder, goal = on_disk(staging, binary["venv"]), on_disk(final, binary["venv"])
        os.makedirs(folder + b"/.pylaunch")
        size += venv.write(folder, goal)
        launch = venv.launch(goal)
        try:
            check_host(file, {"needs": []} if bundled else binary, host)
        except Refusal as refusal:
            words = b" ".join(map(quote, refusal.args))
            launch = b"printf 'pylaunch: error: %s\\nhint: %s\\n' " + words + b" >&2; exit 1\n"
        write(folder + b"/.pylaunch/launch.sh", launch)
    return size


def watch_app(saved: SavedLaunch, app: Json, folders: List[str], host: Python, root: bytes) -> None:
    """Of a large app's runfiles only the core is watched, and the rest is left to the canary."""
    watched = [name for name in folders if not name.endswith("/__pycache__")]
    own = app["binaries"][0]
    if len(watched) > MAX_WATCHED_FOLDERS:
        watched = [app["runfiles"], os.path.dirname(app["runfiles"] + "/" + own["key"])]
    saved.watch(root, b" ".join(quote(name.encode()) for name in [*watched, "venvs"]))
    for binary in app["binaries"]:
        bundled = binary.get("bundled", own.get("bundled"))
        lib = b"lib/" + (bundled["libName"].encode() if bundled else host.lib)
        [(paths, _)] = Plan(on_disk(root, binary["plan"]))[b"watch"]
        saved.tests += assign(lib=lib, **{"in": on_disk(root, binary["venv"])})
        saved.require(b"_pl_unchanged . .pylaunch .pylaunch/launch.sh " + paths)
