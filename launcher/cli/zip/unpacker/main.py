"""Usage: FILE DECLARED KEY HOST CHOICE. Unpacks an app and prints the shell that starts it."""

import hashlib
import json
import os
import re
import shlex
import shutil
import signal
import sys
from contextlib import suppress
from typing import Any, Dict, List

from .archive import Archive, Refusal, damaged, name_of, on_disk
from .cache import SEALED_READABLE, named_base, open_cache, private_folder, staging_path
from .saved import host_tests, launch_script, save_plan, watched_paths
from .sweep import collect_leftovers, sweep_apps
from .venvs import HOST, HOST_LIB_NAME, finish_venvs, finished_paths, refuse_host


def main(file: str, declared: str, key: str, *host: str) -> str:
    os.umask(0o022)
    archive = Archive(file, declared)
    try:
        app = json.loads(archive.read("app.json"))
        own = app["binaries"][0]
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(file, f"app.json: {error}") from None
    refusal = refuse_host(file, own)
    if refusal:
        raise refusal
    is_bundled = "bundled" in own
    identity = archive.identity + ("" if is_bundled else HOST + HOST_LIB_NAME)
    label = re.sub(r"[^\w.-]", "_", app["runfiles"][: -len(".runfiles")], flags=re.ASCII)[:24]
    name = f"{label}-{hashlib.sha256(os.fsencode(identity)).hexdigest()[:16]}"
    preparing = os.environ.get("PYLAUNCH_PREPARE", "")
    is_sharing = preparing not in ("", "private")
    failures = []
    for is_temp in [True] if not named_base() else [False] if is_sharing else [False, True]:
        try:
            cache = open_cache(is_temp)
            collect_leftovers(cache)
            final = os.path.join(private_folder(cache + "/apps"), name)
            watched = install(archive, app, cache, final)
            tests = [] if is_bundled else host_tests(*host)
            if is_temp:
                tests.append(f'[ "$_pl_named" = {shlex.quote(named_base())} ]')
            save_plan(cache, key, final, watched, tests)
            sweep_apps(cache)
            if is_sharing:
                os.chmod(cache, SEALED_READABLE)
        except OSError as error:
            failures.append(str(error)[:600])
            continue
        venv = shlex.quote(final + "/venvs/0")
        return f"printf '%s\\n' {venv}; exit 0" if preparing else launch_script(final)
    raise Refusal(
        f"cannot unpack {file} to any cache folder: {'; '.join(failures)}",
        "set PYLAUNCH_CACHE to a folder with free space that only this user can write to",
    )


def install(archive: Archive, app: Dict[str, Any], cache: str, final: str) -> List[str]:
    """Makes sure that the app is whole, and gives the folders whose change would say otherwise."""
    folders = archive.folders()
    expected = [*map(name_of, archive.entries), *folders, *finished_paths(app)]
    expected += [".pylaunch/canary", ".pylaunch/entry.json"]
    is_whole = all(os.path.lexists(on_disk(final, name)) for name in expected)
    if not (is_whole and archive.is_complete):
        staging = staging_path(cache)
        try:
            build(archive, app, staging, final)
            try:
                os.rename(staging, final)
            except OSError:
                is_aged = not os.path.exists(final + "/.pylaunch/canary")
                restore_missing(staging, private_folder(final), is_aged)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    with open(private_folder(final) + "/.pylaunch/used", "w") as used:
        used.write(f"{os.getppid()}\n")
    return watched_paths(app, folders)


def build(archive: Archive, app: Dict[str, Any], staging: str, final: str) -> None:
    os.makedirs(staging + "/.pylaunch")
    open(staging + "/.pylaunch/canary", "w").close()
    archive.extract(staging)
    finish_venvs(archive.file, app, staging, final)
    size = archive.size + 2048 * len(archive.entries)
    with open(staging + "/.pylaunch/entry.json", "w") as record:
        json.dump({"target": app["binaries"][0]["target"], "bytes": size}, record)


def restore_missing(fresh: str, final: str, is_aged: bool) -> None:
    """Programs may be running from `final`, so what is still there stays."""
    for entry in list(os.scandir(fresh)):
        goal = os.path.join(final, entry.name)
        if entry.is_dir(follow_symlinks=False) and os.path.isdir(goal):
            restore_missing(entry.path, goal, is_aged)
        elif not os.path.lexists(goal):
            # Another launch may be restoring the same.
            with suppress(FileExistsError):
                os.rename(entry.path, goal)
        elif is_aged:
            # Or it would be older than the new canary, and a cleaner would take it unnoticed.
            os.utime(goal, follow_symlinks=False)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        sys.stdout.buffer.write(os.fsencode(main(*sys.argv[1:])))
    except Refusal as refusal:
        sys.exit("pylaunch: error: %s\nhint: %s" % refusal.args)
