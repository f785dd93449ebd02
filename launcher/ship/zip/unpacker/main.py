"""Unpacks a zip app into the cache, when no saved launch of it passes its checks.

../unpack.sh gives the arguments, and runs the shell with which this answers.
"""

import os
import signal

from writer.cache import Cache
from writer.location import PREPARE, in_cache
from writer.python import Python, this_python
from writer.saved import SavedLaunch
from writer.shell import Request, call, freshness_check, serve

from .archive import Archive
from .publish import Unpacking
from .venvs import check_host
from .watch import watch_app


def main(request: Request) -> bytes:
    archive = Archive(os.fsdecode(request.binary), request["declared"].decode())
    host = this_python(request)
    # An app has its own packages, so the caller's active venv is ignored.
    host.outer_site, host.has_system_packages = b"", True
    # `pylaunch explain` and `check` also open an app that cannot run here.
    if PREPARE != b"name":
        check_host(archive.file, archive.binary, host)
    return in_cache(request, request.binary, lambda cache: unpack(cache, request, archive, host))


def unpack(cache: Cache, request: Request, archive: Archive, host: Python) -> bytes:
    identity, found, checks, wrapper_step = archive.own.identity.encode(), b"", b"", b""
    if "bundled" not in archive.binary:
        identity += host.executable + host.lib + b"\0".join(host.wrapper_flags)
        found = request.found_python
        checks = freshness_check(b"_pl_is_host", found) + host.wrapper_checks()
        checks += freshness_check(b"test -x", host.executable)
        wrapper_step = host.wrapper_step(runfiles=b"")
    label = archive.app["runfiles"][: -len(".runfiles")].encode()
    app = cache.path_of(b"apps", label, cache.name_here(identity))
    unpacking = Unpacking(cache, archive, host, app)
    unpacking.publish()
    saved = SavedLaunch(cache, request.name, app + found + checks + wrapper_step, checks)
    watch_app(saved, unpacking)
    script = app + b"/venvs/0/.pylaunch/launch.sh"
    saved.require(b"test -s", script)
    launch = wrapper_step + call(b"_pl_say_if_verbose", b"unpacked app: " + app)
    launch += call(b".", script)
    return saved.finish([], launch, app + b"/venvs/0")


signal.signal(signal.SIGINT, signal.SIG_DFL)
serve(main)
