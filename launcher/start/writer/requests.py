"""Serves the `pylaunch` command and the planner, which run it as the head runs launch.py.

Each answer is printed as JSON.
"""

import json
import os
import pwd
import sys
from contextlib import suppress
from typing import Any, Callable, Dict, List

from .bases import own_temp_bases
from .cache import CACHE_DIRECTORY, Cache
from .entry import Entry
from .fetched import complete_runfiles
from .files import BLOCK_BYTES, USER, absolute, checksum, name_of, parent, with_real_parent, write
from .abandoned import remove_abandoned_work, remove_dead_launches
from .cache_entries import StoredEntry, list_entries
from .location import in_cache
from .python import this_python
from .shell import Refusal, Request, print_and_exit, serve
from .prune import DAY, MEBIBYTE, limits_from_environment, prune
from .tree import Tree

Json = Dict[str, Any]


def describe_interpreter(request: Request) -> Json:
    python = this_python(request)
    described: Json = {
        "executable": python.executable,
        "version": python.version,
        "libName": python.lib,
        "hasSystemPackages": python.has_system_packages,
    }
    if python.outer_site:
        described["outerSitePackages"] = python.outer_site
    if python.wrapper:
        # The answer has to be UTF-8.
        env = {name: value for name, value in os.environ.items() if (name + value).isprintable()}
        executable, flags = python.wrapper.executable, python.wrapper.flags
        described["wrapper"] = {"executable": executable, "flags": flags, "env": env}
    return described


def publish_tree(request: Request) -> Json:
    manifest = with_real_parent(request.source)

    def publish(cache: Cache) -> bytes:
        return Tree(cache, manifest, request.runfiles_path, request["target"]).root

    return {"root": in_cache(request, manifest, publish)}


def symlink_fetched(request: Request) -> Json:
    file_lists = sys.stdin.buffer.read().split(b"\0")
    complete_runfiles(request.source, file_lists, this_python(request).executable)
    return {}


def publish_stub(request: Request) -> Json:
    stub, runfiles = sys.stdin.buffer.read(), request.source

    def fill(directory: bytes) -> int:
        write(directory + b"/" + request.name, stub, 0o755)
        return len(stub) + BLOCK_BYTES

    def publish(cache: Cache) -> bytes:
        path = cache.path_of(b"stubs", request.name, checksum(runfiles + stub))
        Entry(path, request["target"], runfiles, []).publish(cache, fill)
        return path + b"/" + request.name

    return {"file": in_cache(request, runfiles, publish)}


def list_cache(request: Request) -> Json:
    roots = find_roots(request)
    entries = [describe_entry(entry) for root in roots for entry in list_entries(root)]
    return {"directories": roots, "entries": entries}


def prune_cache(request: Request) -> Json:
    roots = find_roots(request)
    for root in roots:
        if os.lstat(root).st_uid != USER:
            raise Refusal(b"another user owns the cache: " + root, b"run this as that user")
    limits = limits_from_environment()._replace(grace=0)
    if request["max_days"]:
        limits = limits._replace(max_idle=float(request["max_days"]) * DAY)
    if request["max_mb"]:
        limits = limits._replace(max_bytes=float(request["max_mb"]) * MEBIBYTE)
    results = []
    for root in roots:
        results.append(prune(Cache(root, request.pid), limits))
        remove_abandoned_work(root)
        remove_dead_launches(root)
    removed = [entry for result in results for entry in result.removed]
    return {
        "removed": [entry.path for entry in removed],
        "inUse": [entry.path for result in results for entry in result.in_use],
        "bytes": sum(entry.size for entry in removed),
    }


def find_roots(request: Request) -> List[bytes]:
    bases = [absolute(request.named_cache)] if request.named_cache else []
    with suppress(OSError):
        bases += own_temp_bases(absolute(request.temp_directory))
    roots = [os.path.realpath(base + CACHE_DIRECTORY) for base in bases]
    return [root for root in dict.fromkeys(roots) if os.path.isdir(root)]


def describe_entry(entry: StoredEntry) -> Json:
    source = {"source": entry.source} if entry.source else {}
    return {
        "kind": name_of(parent(entry.path)),
        "path": entry.path,
        "target": entry.target,
        **source,
        "bytes": entry.size,
        "user": owner_of(entry.path),
        "lastUsed": entry.used_at,
    }


def owner_of(path: bytes) -> str:
    uid = os.stat(path).st_uid if os.path.exists(path) else USER
    with suppress(KeyError):
        if uid == USER:
            return pwd.getpwuid(uid).pw_name
    return str(uid)


HANDLERS: Dict[bytes, Callable[[Request], Json]] = {
    b"interpreter": describe_interpreter,
    b"tree": publish_tree,
    b"fetched": symlink_fetched,
    b"stub": publish_stub,
    b"list": list_cache,
    b"prune": prune_cache,
}


def handle(request: Request) -> bytes:
    answer = HANDLERS[request["request"]](request)
    return print_and_exit(json.dumps(answer, default=os.fsdecode).encode())


serve(handle)
