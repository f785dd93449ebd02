"""Lists the entries of a cache, whichever release wrote them, for `cache list` and for pruning."""

import glob
import json
import os
from contextlib import suppress
from typing import Any, Dict, List

from .cache import KINDS, PREPARED
from .files import namespace_id, parent, read

# Only directories with the kind of name that we give count; anything else is not ours to touch.
NAME_PATTERN = b"*-" + b"[0-9a-f]" * 16
SECTOR_BYTES = 512


class StoredEntry:
    def __init__(self, path: bytes) -> None:
        self.path = path
        self.used_at = last_use_of(path)
        record = read_record(path + b"/.pylaunch/entry.json")
        self.target: str = record.get("target", "(damaged)")
        self.source: str = record.get("source", "")
        self.size: int = record.get("bytes", 0) + size_beneath(path + b"/.pylaunch/bytecode")
        # entry.json has absolute paths, which are out of date if the cache has moved.
        root = parent(parent(path))
        uses = [os.fsencode(entry).split(b"/")[-2:] for entry in record.get("uses", [])]
        self.uses = [b"/".join([root, *kind_and_name]) for kind_and_name in uses]
        self.is_prepared = os.path.exists(path + PREPARED)
        # A path or a process of another sandbox or container cannot be seen from here.
        self.is_in_sight = record.get("mounts") == namespace_id(b"mnt")

    def holds_written_files(self) -> bool:
        """Whether an editable run was killed before it could take its files to the workspace."""
        if not parent(self.path).endswith(b"/editable") or self.is_orphan():
            return False
        trees = glob.glob(glob.escape(self.path) + b"/*.runfiles")
        walked = [each for tree in trees for each in os.walk(tree)]
        paths = [directory + b"/" + name for directory, _, names in walked for name in names]
        return not all(map(os.path.islink, paths))

    def is_orphan(self) -> bool:
        return bool(self.source) and not os.path.exists(self.source)


def list_entries(root: bytes) -> List[StoredEntry]:
    patterns = [b"%s/%s/%s" % (glob.escape(root), kind, NAME_PATTERN) for kind in KINDS]
    # A label may start with a dot.
    patterns += [pattern.replace(b"/*-", b"/.*-") for pattern in patterns]
    paths = [path for pattern in patterns for path in glob.glob(pattern)]
    return [StoredEntry(path) for path in paths if os.path.isdir(path) and not os.path.islink(path)]


def last_use_of(entry: bytes) -> float:
    for path in (entry + b"/.pylaunch/used", entry):
        with suppress(OSError):
            return os.path.getmtime(path)
    return 0


def read_record(file: bytes) -> Dict[str, Any]:
    # A power cut can leave it empty.
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(os.fsdecode(read(file))))
    return {}


def size_beneath(top: bytes) -> int:
    size = 0
    with suppress(OSError):
        for directory, _, names in os.walk(top):
            size += sum(
                os.lstat(directory + b"/" + name).st_blocks * SECTOR_BYTES for name in names
            )
    return size
