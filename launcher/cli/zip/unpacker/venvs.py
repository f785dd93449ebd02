"""Finishes the packed venvs with what only the target machine knows: where Python is."""

import importlib.machinery
import os
import shlex
import sys
from typing import Any, Dict, Iterator, Optional

from .archive import Refusal, on_disk

Binary = Dict[str, Any]

HOST = os.path.realpath(sys.executable)
HOST_VERSION = list(sys.version_info[:3])
HOST_LIB_NAME = "python%d.%d" % sys.version_info[:2] + "t" * ("t" in sys.abiflags)


def refuse_host(file: str, binary: Binary) -> Optional[Refusal]:
    for need in binary["needs"]:
        if not host_meets(need):
            return Refusal(
                f"{file} {need['why']}, and cannot run on Python"
                f" {'.'.join(map(str, HOST_VERSION))}: {sys.executable}",
                "put the right python3 first on PATH, or give the file to it: python3.N FILE",
            )
    return None


def host_meets(need: Dict[str, Any]) -> bool:
    if "range" in need:
        return all(
            ((clause["from"] + [0, 0])[:3] <= HOST_VERSION < clause["to"]) != clause["negated"]
            for clause in need["range"]
        )
    if "suffixes" in need:
        return bool(set(need["suffixes"]) & set(importlib.machinery.EXTENSION_SUFFIXES))
    if "machine" in need:
        with open(HOST, "rb") as program:
            header = program.read(20)
        return bool(need["machine"] == f"{header[4]}-{header[5]}-{header[18:].hex()}")
    return bool(need["libName"] == HOST_LIB_NAME)


def bundled_python(app: Dict[str, Any], binary: Binary) -> Any:
    # An app that brings its own Python cannot count on another.
    return binary.get("bundled", app["binaries"][0].get("bundled"))


def finished_paths(app: Dict[str, Any]) -> Iterator[str]:
    """What finish_venvs adds."""
    for binary in app["binaries"]:
        bundled = bundled_python(app, binary)
        lib_name = bundled["libName"] if bundled else HOST_LIB_NAME
        links = (binary["interpreterLink"], "bin/" + lib_name, "lib/" + lib_name)
        for name in (*links, "pyvenv.cfg", ".pylaunch/python.sh"):
            yield binary["venv"] + "/" + name


def finish_venvs(file: str, app: Dict[str, Any], staging: str, final: str) -> None:
    for binary in app["binaries"]:
        bundled = bundled_python(app, binary)
        python, lib_name, version = os.fsencode(HOST), HOST_LIB_NAME, HOST_VERSION
        if bundled:
            python = on_disk(final, app["runfiles"] + "/" + bundled["key"])
            lib_name, version = bundled["libName"], bundled["version"]
        venv = on_disk(staging, binary["venv"] + "/")
        os.symlink(python, venv + binary["interpreterLink"].encode())
        os.symlink(b"python3", venv + b"bin/" + lib_name.encode())
        os.symlink(b"python", venv + b"lib/" + lib_name.encode())
        with open(venv + b"pyvenv.cfg", "wb") as config:
            config.write(b"home = %s\n" % os.path.dirname(python))
            system = b"false" if binary["isolated"] else b"true"
            config.write(b"include-system-site-packages = %s\n" % system)
            config.write(b"version = %s\n" % ".".join(map(str, version)).encode())
        script = "_pl_safe=" + ("-P" if version[1] >= 11 else "-Xpylaunch")
        refusal = None if bundled else refuse_host(file, binary)
        if refusal:
            words = " ".join(map(shlex.quote, refusal.args))
            script = f"printf 'pylaunch: error: %s\\nhint: %s\\n' {words} >&2; exit 1"
        with open(venv + b".pylaunch/python.sh", "wb") as output:
            output.write(script.encode(errors="surrogateescape") + b"\n")
