"""Finds a venv that root has prepared, when `pylaunch explain` asks which one a launch uses."""

from .cache import CACHE_DIRECTORY
from .files import absolute, checksum, exists, name_of, real_directory
from .shell import Request


def prefer_prepared(request: Request, venv: bytes, identity: bytes) -> bytes:
    """A launch first looks in the usual cache directory, even if it could not write there."""
    if not request.named_cache or not exists(absolute(request.named_cache) + CACHE_DIRECTORY):
        return venv
    root = real_directory(request.named_cache) + CACHE_DIRECTORY
    label = name_of(venv).rpartition(b"-")[0]
    prepared = b"%s/venvs/%s-%s" % (root, label, checksum(root + identity))
    return prepared if exists(prepared) else venv
