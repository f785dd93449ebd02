"""Keeps another binary's imports from beating this one's. It runs if PYTHONPATH is set.

A stock stub or a parent process may hand down its whole sys.path in that variable.
"""

import builtins
import os
import sys

from . import config
from .places import SITE

HOOK = "_pylaunch_site"
STDLIB = os.path.dirname(os.__file__)
STDLIB_ZIP = "%s/python%d%d.zip" % (os.path.dirname(STDLIB), *sys.version_info[:2])


def start_hook_of_own_venv() -> bool:
    """Starts the right hook if PYTHONPATH has led to a parent's. Returns whether it did so."""
    name = "pypy" if sys.implementation.name == "pypy" else "python"
    lib = name + "%d.%d" % sys.version_info[:2] + "t" * ("t" in sys.abiflags)
    own_site = f"{sys.prefix}/lib/{lib}/site-packages"
    if not os.path.isdir(f"{own_site}/{HOOK}") or os.path.samefile(own_site, SITE):
        return False
    del sys.modules[HOOK]
    sys.path.insert(0, own_site)
    own_hook = builtins.__import__(HOOK)
    del sys.path[0]
    own_hook.start()
    return True


def demote_other_binaries(own_roots: "list[str]") -> None:
    """Moves another binary's entries to the end of sys.path. An isolated binary drops them."""
    handed_down, usual = split_path()
    if not handed_down or (SITE in handed_down and not config["isolated"]):
        # A parent of this venv has its sys.path in order already.
        return
    demoted = [entry for entry in handed_down if is_foreign(entry, handed_down)]
    ahead = [entry for entry in handed_down if entry not in demoted]
    behind = [] if config["isolated"] else [entry for entry in demoted if entry not in own_roots]
    sys.path[:] = ahead + usual + ([] if SITE in usual else [SITE]) + behind


def split_path() -> "tuple[list[str], list[str]]":
    """Returns the first entries of sys.path, which came from PYTHONPATH, and the rest."""
    value = "" if sys.flags.ignore_environment else os.environ["PYTHONPATH"]
    given = {os.path.abspath(entry) for entry in value.split(":")} if value else set()
    count = next((at for at, entry in enumerate(sys.path) if entry not in given), len(sys.path))
    return sys.path[:count], sys.path[count:]


def is_foreign(entry: str, handed_down: "list[str]") -> bool:
    if entry in (STDLIB_ZIP, STDLIB, STDLIB + "/lib-dynload"):
        return False
    if config["isolated"] or is_of_a_binary(entry):
        return True
    # In a whole sys.path, the interpreter's own packages follow the standard library.
    follows_stdlib = STDLIB in handed_down[: handed_down.index(entry)]
    return follows_stdlib and any(map(is_of_a_binary, handed_down))


def is_of_a_binary(entry: str) -> bool:
    return ".runfiles/" in entry + "/" or os.path.isdir(entry + "/../../../.pylaunch")
