"""Writes the plan with which the shell head starts an unpacked app by itself."""

import json
import os
import stat
import sys
from shlex import quote
from typing import List

from .archive import on_disk
from .cache import private_folder, staging_path
from .venvs import HOST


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
    names = " ".join(quote("./" + os.fsdecode(name.encode())) for name in watched)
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
    newest = max(os.stat(path).st_mtime_ns for path in paths) + 1000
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
