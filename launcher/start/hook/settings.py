"""Applies the binary's settings as a Python of the venv starts.

This reaches interpreters that no launcher started, such as a child or an editor's.
"""

import os
import sys

from . import config
from .places import BYTECODE, VENV, to_text


def apply_variables() -> None:
    for name, value, *placeholders in config["variables"]:
        if os.environb.get(name) in (None, *placeholders):
            os.environb[name] = value
    # The launcher renamed PYTHONPATH so that this Python would ignore it. Children still get it.
    if config["isolated"] and b"PYLAUNCH_PYTHONPATH" in os.environb:
        os.environb[b"PYTHONPATH"] = os.environb.pop(b"PYLAUNCH_PYTHONPATH")


def apply_to_imports() -> None:
    if config["bytecode"] == b"off":
        sys.dont_write_bytecode = True
    if config["bytecode"] == b"cache":
        sys.pycache_prefix = BYTECODE
    if config["bytecode"] == b"cache" or config["isolated"]:
        # With these settings bin/python3 is a script, which applies them before a child's first
        # import.
        sys.executable = VENV + "/bin/python3"
    if config["outer"] and not config["isolated"]:
        import site

        site.addsitedir(to_text(config["outer"]))
