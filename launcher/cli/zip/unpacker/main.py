"""The first run of a zip app. ../unpack.sh gives the arguments and runs the answer."""

import json
import os
import signal
from typing import Any, Dict, List

from writer.base import ARGUMENTS, Refusal, answer, assign, checksum, quote
from writer.cache import PREPARING, Cache, in_cache
from writer.python import Python
from writer.saved import SavedLaunch, print_and_exit

from .archive import Archive, damaged, name_of, on_disk
from .venvs import check_host, watch_app, write_venvs

FILE, DECLARED, KEY, FOUND, CHOICE, NAMED, TEMP = ARGUMENTS


def main() -> bytes:
    archive = Archive(os.fsdecode(FILE), DECLARED.decode())
    try:
        app = json.loads(archive.read("app.json"))
        own = app["binaries"][0]
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(archive.file, f"app.json: {error}") from None
    host = Python(FOUND, CHOICE)
    # An app has its own packages, whichever venv is active.
    host.outer, host.has_system_packages = b"", True
    check_host(archive.file, own, host)
    return in_cache(NAMED, TEMP, FILE, lambda cache: unpack(cache, archive, app, host))


def unpack(cache: Cache, archive: Archive, app: Dict[str, Any], host: Python) -> bytes:
    own = app["binaries"][0]
    python = b"" if "bundled" in own else host.executable + host.lib + host.exports + host.flags
    label = app["runfiles"][: -len(".runfiles")].encode()
    final = cache.path_of(b"apps", label, checksum(archive.identity.encode() + python))
    if PREPARING == b"name":
        return print_and_exit(final + b"/venvs/0")
    folders = archive.folders()

    def fill(staging: bytes) -> int:
        archive.extract(staging)
        size = archive.size + 2048 * len(archive.entries)
        return size + write_venvs(archive.file, app, host, staging, staging, final)

    def fill_venvs(staging: bytes) -> int:
        return write_venvs(archive.file, app, host, final, staging, final)

    # Unpacking a large app again takes seconds. Fresh venvs are cheap, and show what is lost.
    is_unpacked = has_entries(archive, folders, final)
    if is_unpacked:
        cache.publish(final, own["target"].encode(), b"", fill_venvs)
    # A sweep may have taken the app in between.
    if not (is_unpacked and os.path.exists(final + b"/app.json")):
        cache.publish(final, own["target"].encode(), b"", fill)
    tests = b""
    if python:
        tests = b'[ "$_pl_host" -ef %s ] || return 0\n' % quote(FOUND) + host.tests
        tests += b"[ -x %s ] || return 0\n" % quote(host.executable)
    saved = SavedLaunch(cache, KEY, final + FOUND * bool(python), tests)
    script = final + b"/venvs/0/.pylaunch/launch.sh"
    saved.require(b"[ -e %s ]" % quote(script))
    watch_app(saved, app, folders, host, final)
    verbose = b"[ -z \"$_pl_verbose\" ] || printf 'pylaunch: %%s\\n' %s >&2\n"
    launch = verbose % quote(b"unpacked app: " + final) + b". " + quote(script) + b"\n"
    return saved.finish([], launch, final + b"/venvs/0")


def has_entries(archive: Archive, folders: List[str], final: bytes) -> bool:
    """Another user's app does not count, and publishing refuses it."""
    try:
        is_own = os.stat(final).st_uid == os.geteuid() and not os.stat(final).st_mode & 0o022
    except OSError:
        return False
    names = [*map(name_of, archive.entries), *folders, ".pylaunch/canary", ".pylaunch/entry.json"]
    paths = [on_disk(final, name) for name in names]
    return is_own and archive.is_complete and all(map(os.path.lexists, paths))


signal.signal(signal.SIGINT, signal.SIG_DFL)
try:
    answer(main())
except Refusal as refusal:
    answer(assign(problem=refusal.args[0], remedy=refusal.args[1]))
