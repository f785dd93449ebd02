"""Keeps bytecode out of the source tree, and lets it outlive the venv."""

import _imp
import os
import sys

from . import BYTECODE, VENV, is_ours, read_plainly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import SourceFileLoader

CHECKED_HASH = b"\3\0\0\0"


def read(loader: "SourceFileLoader", path: str) -> bytes:
    """Gives what stands in for the missing file `path`, or raises as for that file."""
    if _is_in_our_pycache(loader, path):
        for other in (_beside_runfile(loader.path, path), BYTECODE + path):
            if other != path and os.access(other, os.R_OK):
                _point_to(loader, path, other)
                return read_plainly(loader, other)
    return read_plainly(loader, path)


def place(loader: "SourceFileLoader", path: str, data: bytes) -> "tuple[str, bytes]":
    """Says where the bytecode that is meant for `path` goes, and in which form."""
    if is_ours(loader.path):
        data = _outlast_fixed_dates(loader, data)
    if not _is_in_our_pycache(loader, path):
        return path, data
    for goal in (_beside_runfile(loader.path, path), path, BYTECODE + path):
        folder = os.path.realpath(goal.rsplit("/", 2)[0])
        inner = folder + "/__pycache__"
        if is_ours(folder) and os.access(inner if os.path.isdir(inner) else folder, os.W_OK):
            break
    if goal != path:
        _point_to(loader, path, goal)
    return goal, data


def _is_in_our_pycache(loader: "SourceFileLoader", path: str) -> bool:
    return is_ours(path) and path.startswith(loader.path.rpartition("/")[0] + "/__pycache__/")


def _outlast_fixed_dates(loader: "SourceFileLoader", data: bytes) -> bytes:
    """A whole second means that an archive set the date, and the next release may have the same."""
    try:
        if data[4:8] != bytes(4) or os.stat(loader.path).st_mtime_ns % 10**9:
            return data
        source = read_plainly(loader, loader.path)
    except OSError:
        return data
    digest = _imp.source_hash(int.from_bytes(data[:4], "little"), source)
    return data[:4] + CHECKED_HASH + digest + data[16:]


def _beside_runfile(source: str, path: str) -> str:
    try:
        link = os.path.normpath(os.path.join(os.path.dirname(source), os.readlink(source)))
    except OSError:
        return path
    if not (source.startswith(VENV) and is_ours(link)):
        return path
    return link.rpartition("/")[0] + "/__pycache__/" + path.rpartition("/")[2]


def _point_to(loader: "SourceFileLoader", path: str, real: str) -> None:
    """Makes the module's __cached__ name a file."""
    folder = os.path.dirname(path)
    if not real.startswith(BYTECODE) and not sys.dont_write_bytecode:
        try:
            os.makedirs(folder, exist_ok=True)
            os.symlink(real, path)
        except OSError:
            pass  # Another process was first, or the venv is read-only.
    module = sys.modules.get(loader.name)
    spec = getattr(module, "__dict__", {}).get("__spec__")
    if spec and spec.loader is loader and not os.path.islink(path):
        spec.cached = real
        if "__cached__" in vars(module):
            vars(module)["__cached__"] = real
