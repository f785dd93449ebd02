# The cold launch of a planned binary. ../head/planned.sh gives the arguments and runs the answer.
import posix

from .base import ARGUMENTS, Refusal, answer, assign, checksum, exists, quote, read
from .base import real_file, shell_section, with_real_parent
from .cache import PREPARING, Cache, in_cache
from .plan import Plan
from .python import Python
from .saved import SavedLaunch, print_and_exit
from .venv import Venv

BINARY, NEAR, NAME, KEY, SOURCE, VIA, PLAN, ASKED, FOUND, CHOICE, NAMED, TEMP = ARGUMENTS


def launch(cache: Cache) -> bytes:
    target, main = plan[b"target"][0]
    root = source
    is_tree = exists(source + b"/.")
    if not is_tree:
        from .tree import publish_tree

        root = publish_tree(cache, source, KEY.rpartition(b"/")[2] + b".runfiles", target)
    plan.check_owner(read(BINARY), root + b"/")
    venv = Venv(plan, python, root)
    path = cache.path_of(b"venvs", KEY.rpartition(b"/")[2], checksum(venv.identity()))
    if PREPARING == b"name":
        return print_and_exit(path + b":" + root)
    cache.publish(path, target, root, lambda folder: venv.write(folder, path))

    binary, near = real_file(BINARY), with_real_parent(NEAR)
    tests = assign(binary=binary, sighted=near, own=KEY, source=source, via=VIA, line=plan.line)
    file = root + b"/" + KEY + b".launch.plan"
    tests += assign(file=file) + shell_section("planned") + python.tests
    if b"/" not in ASKED:
        tests += shell_section("which") + b"_pl_which %s\n" % quote(ASKED)
        tests += b'[ "$_pl_found" = %s ] || return 0\n' % quote(FOUND)
    identity = b"\0".join((binary, near, source, VIA, FOUND, python.executable))
    saved = SavedLaunch(cache, NAME, identity, tests)
    for each in (binary, python.executable, *[root + b"/" + key for key, _ in plan[b"sum"]]):
        saved.pin(each)
    saved.require(b"[ -e %s ]" % quote(root + b"/" + main))
    if not (posix.stat(binary).st_mtime_ns % 10**9 and posix.stat(source).st_mtime_ns % 10**9):
        from .fixed_dates import guard_contents

        guard_contents(saved, binary, python, b"" if is_tree else source)
    if python.tests:
        saved.pin(FOUND)
    else:
        saved.require(b"[ %s -ef %s ]" % (quote(FOUND), quote(real_file(FOUND))))
    saved.tests += assign(lib=b"lib/" + python.lib)
    saved.watch(path, plan[b"watch"][0][0])
    if not is_tree:
        saved.pin(source)
        saved.require(b'! [ -e "$_pl_near/$_pl_own" ]')
        saved.watch(root.rpartition(b"/")[0], quote(root.rpartition(b"/")[2]))
    said = b"plan: " + PLAN, b"runfiles: " + root, b"interpreter: " + FOUND, b"venv: " + path
    verbose = b"[ -z \"$_pl_verbose\" ] || printf 'pylaunch: %%s\\n' %s >&2\n"
    shell = verbose % b" ".join(map(quote, said)) + venv.launch(path)
    return saved.finish([binary, near], shell, path)


try:
    plan = Plan(PLAN)
    python = Python(FOUND, CHOICE)
    source = with_real_parent(SOURCE)
    if plan[b"version"]:
        from .versions import check_version

        check_version(plan, python)
    answer(in_cache(NAMED, TEMP, source, launch))
except Refusal as refusal:
    answer(assign(problem=refusal.args[0], remedy=refusal.args[1]))
