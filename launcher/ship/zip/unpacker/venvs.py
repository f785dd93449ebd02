"""Writes the venv of each binary in a zip app as it unpacks, for the app's Python or the host's."""

import importlib.machinery
import os
import sys
from typing import Any, Dict

from writer.files import write
from writer.plan import read_plan
from writer.python import Python
from writer.shell import Refusal, call
from writer.venv import Venv
from writer.versions import meets_clause

from .archive import Archive

Json = Dict[str, Any]


def python_of(archive: Archive, binary: Json, host: Python, app: bytes) -> Python:
    """An app that brings its own Python uses it for every binary that brings none."""
    bundled = binary.get("bundled", archive.binary.get("bundled"))
    if not bundled:
        return host
    executable = archive.own.path_of(f"{archive.app['runfiles']}/{bundled['key']}", app)
    return Python(executable, bundled["libName"].encode(), (bundled["version"] + [0])[:3])


def check_host(file: str, binary: Json, host: Python) -> None:
    for need in binary["needs"]:
        if not meets(host, need):
            version = ".".join(map(str, host.version))
            problem = f"{file} {need['why']}, and cannot run on Python {version}: {sys.executable}"
            hint = b"put the right python3 first on PATH, or give the file to it: python3.N FILE"
            raise Refusal(problem.encode(errors="surrogateescape"), hint)


def meets(host: Python, need: Json) -> bool:
    """Whether the host's Python meets a HostNeed of ship/python-needs.ts."""
    if "range" in need:
        clauses = need["range"]
        return all(meets_clause(host, one["from"], one["to"], one["negated"]) for one in clauses)
    if "suffixes" in need:
        return bool(set(need["suffixes"]) & set(importlib.machinery.EXTENSION_SUFFIXES))
    if need.get("machine") == "mach-o":
        return sys.platform == "darwin"
    if "machine" in need:
        with open(host.executable, "rb") as program:
            header = program.read(20)
        return bool(need["machine"] == f"{header[4]}-{header[5]}-{header[18:].hex()}")
    return bool(need["libName"] == host.lib.decode())


def open_venv(archive: Archive, binary: Json, host: Python, unpacked: bytes, app: bytes) -> Venv:
    """`unpacked` holds the app's files now, and `app` is where they will be."""
    path_of, runfiles = archive.own.path_of, archive.app["runfiles"]
    plan = read_plan(path_of(binary["plan"], unpacked))
    python = python_of(archive, binary, host, app)
    return Venv(plan, python, path_of(runfiles, app), path_of(runfiles, unpacked))


def write_venv(
    archive: Archive, binary: Json, venv: Venv, host: Python, staging: bytes, app: bytes
) -> int:
    """Also writes the shell that starts the binary. Returns the size in bytes."""
    directory, final = (archive.own.path_of(binary["venv"], top) for top in (staging, app))
    os.makedirs(directory + b"/.pylaunch")
    size = venv.write(directory, final, app)
    launch = venv.launch(final)
    try:
        if venv.python is host:
            check_host(archive.file, binary, host)
    except Refusal as refusal:
        launch = call(b"_pl_fail", *refusal.args)
    write(directory + b"/.pylaunch/launch.sh", launch)
    return size
