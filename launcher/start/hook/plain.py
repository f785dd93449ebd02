"""Python's own import methods, saved at start-up before importing.py wraps them."""

import posix

from . import config, raise_if_interruption
from .places import RUNFILES, is_ours

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import FileFinder, SourceFileLoader
else:
    from _frozen_importlib_external import FileFinder, SourceFileLoader

find_plainly = FileFinder.find_spec
read_plainly = SourceFileLoader.get_data
write_plainly = SourceFileLoader.set_data


def may_be_implicit(init: str) -> bool:
    """Whether this could be an empty `__init__.py` that Bazel added under legacy_create_init."""
    if config["given_inits"] and not init.startswith(RUNFILES + "/"):
        return False
    try:
        return is_ours(init) and not posix.stat(init, follow_symlinks=config["is_copy"]).st_size
    except OSError as error:
        raise_if_interruption(error)
        return False
