"""Writes the plan with which the shell head starts an unpacked app by itself."""

import json
import os
import stat
import sys
from shlex import quote
from typing import Any, Dict, List

from .archive import on_disk
from .cache import private_folder, staging_path
from .venvs import HOST

# The shell takes about 20 microseconds to check a folder.
MAX_WATCHED_FOLDERS = 100
VENV_CORE = ("", "/bin", "/lib/python/site-packages", "/lib/python/site-packages/_pylaunch_site")


def watched_paths(app: Dict[str, Any], folders: List[str]) -> List[str]:
    """A large app has only its core watched, and leaves the rest to the canary."""
    venvs = [binary["venv"] for binary in app["binaries"]]
    watched = [name for name in folders if not name.endswith(("/__pycache__", "/.pylaunch"))]
    if len(watched) > MAX_WATCHED_FOLDERS:
        own = os.path.dirname(app["runfiles"] + "/" + app["binaries"][0]["key"])
        watched = [app["runfiles"], own, *(venv + part for venv in venvs for part in VENV_CORE)]
    scripts = [f"{venv}/.pylaunch/{name}.sh" for venv in venvs for name in ("launch", "python")]
    return [".", *watched, *scripts]


def launch_script(app: str) -> str:
    return f"""_pl_app={quote(app)}
[ -z "$_pl_verbose" ] || printf 'pylaunch: %s\\n' "unpacked app: $_pl_app" >&2
{{ echo $$ 1<>"$_pl_app/.pylaunch/used"; }} 2>/dev/null
. "$_pl_app/venvs/0/.pylaunch/launch.sh"
"""


def save_plan(cache: str, key: str, app: str, watched: List[str], given: List[str]) -> None:
    """`given` are shell tests that must pass besides those of the cache."""
    paths = [on_disk(app, name) for name in watched]
    tests = list(given)
    if os.stat(os.path.dirname(cache)).st_mode & stat.S_ISVTX:
        tests.append(f"[ -k {quote(os.path.dirname(cache))} ]")
    names = " ".join(quote(os.fsdecode(name.encode())) for name in watched)
    tests += [
        f"_pl_why='the cache' _pl_in={quote(app)} _pl_stamp=$_pl_plan.0",
        '[ -e "$_pl_in/.pylaunch/canary" ] && { [ -O "$_pl_in" ] || [ ! -O "$_pl_plan" ]; }',
        '[ -e "$_pl_in/venvs/0/.pylaunch/launch.sh" ]',
        '[ -e "$_pl_in/venvs/0/.pylaunch/python.sh" ]',
        f"_pl_unchanged {names}",
    ]
    text = f"# {json.dumps([app])}\n" + "".join(f"{test} || return 0\n" for test in tests)
    folder = private_folder(os.path.join(private_folder(cache + "/plans"), key))
    plan = f"{folder}/{app[-16:]}.sh"
    newest = max(os.stat(path).st_mtime_ns for path in paths)
    open(plan + ".0", "a").close()
    os.utime(plan + ".0", ns=(newest, newest))
    scratch = staging_path(cache)
    with open(scratch, "wb") as output:
        output.write(os.fsencode(text + launch_script(app)))
    os.rename(scratch, plan)


def host_tests(host: str, choice: str) -> List[str]:
    """`host` is the command that led to this Python, and `choice` what its shim chose by."""
    tests = [f"[ -x {quote(HOST)} ] && [ -e {quote(os.__file__)} ]"]
    if os.path.samefile(host, sys.executable):
        return [f'[ "$_pl_host" -ef {quote(HOST)} ]', *tests]
    return [
        f'[ "$_pl_host" -ef {quote(os.path.abspath(host))} ]',
        *tests,
        f'_pl_shim_choice; [ "$_pl_choice" = {quote(choice)} ]',
    ]
