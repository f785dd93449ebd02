"""Where the venv and the runfiles are. Every other module of the hook uses these paths."""

import sys

from . import __file__ as hook_file
from . import config

ENCODING = sys.getfilesystemencoding()
SITE = hook_file.rsplit("/", 2)[0]
VENV = SITE.rsplit("/", 3)[0]
RUNFILES: str = config["runfiles"].decode(ENCODING, "surrogateescape")
# An editable run has runfiles of its own, which lack what serves only the launch.
BUILT_RUNFILES: str = config["built_runfiles"].decode(ENCODING, "surrogateescape") or RUNFILES
OWN_PREFIXES = (RUNFILES + "/", VENV + "/", BUILT_RUNFILES + "/")
BYTECODE = VENV + "/.pylaunch/bytecode"


def to_text(path: bytes) -> str:
    return path.decode(ENCODING, "surrogateescape")


def to_bytes(path: str) -> bytes:
    return path.encode(ENCODING, "surrogateescape")


def in_runfiles(runfiles_path: bytes) -> str:
    return RUNFILES + "/" + to_text(runfiles_path) if runfiles_path else RUNFILES


def in_built_runfiles(runfiles_path: bytes) -> str:
    return BUILT_RUNFILES + "/" + to_text(runfiles_path) if runfiles_path else BUILT_RUNFILES


def is_ours(path: str) -> bool:
    """Whether a path is in the venv or the runfiles. Symlinks are not resolved."""
    return (path + "/").startswith(OWN_PREFIXES)
