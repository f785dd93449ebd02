# Python's own import methods, kept before importing.py wraps them, and a test of what they find.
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
    # Whether this could be one of the empty __init__.py files that Bazel adds (legacy_create_init).
    if config["given_inits"] and not init.startswith(RUNFILES + "/"):
        return False
    try:
        return is_ours(init) and not posix.stat(init, follow_symlinks=config["is_copy"]).st_size
    except OSError as error:
        raise_if_interruption(error)
        return False
