"""Runs the code in $CODE, which has these names."""

import importlib
import os
import subprocess
import sys
from importlib import metadata

RUNFILES = os.environ["RUNFILES_DIR"]
compiled = []
sys.addaudithook(lambda event, args: event == "compile" and compiled.append(str(args[1])))


def compiles(name):
    """Whether importing a module for the first time compiles its source."""
    assert name not in sys.modules
    return importlib.import_module(name).__file__ in compiled


def installed(name, bytecode=True):
    """Asserts all that a wheel of rules/workspace.ts has in an ordinary venv."""
    assert compiles(name) != bytecode, compiled
    module = sys.modules[name]
    assert module.__file__.startswith(sys.prefix), module.__file__
    assert metadata.version(name) == module.VERSION
    assert set(os.listdir(module.__path__[0] + "/templates")) - {"__pycache__"} == {"env.py"}
    assert output(f"{sys.prefix}/bin/{name}") == name
    return module


def output(*command):
    return subprocess.check_output(command, text=True).strip()


exec(os.environ["CODE"])
