"""Writes the shell that starts the program. It ends a cold launch, and each saved launch."""

from .plan import Plan
from .shell import assign, call, quote_all

# The `start` records of a plan. command/start.sh reads each as the variable _pl_NAME.
START_VALUES = (
    "main module coverage_tool may_be_compiled skips_site hides_pythonpath library_variable"
).split()
RUNNER = b"/_pylaunch_site/run.py"


def render_start(
    plan: Plan, bases: "dict[bytes, bytes]", root: bytes, wrapper_flags: "list[bytes]"
) -> bytes:
    """A plan's places lead from `bases`. `root` is the runfiles that the program sees."""
    if plan.format == 1:
        # A plan of format 1 brings its own shell.
        [(choose_program, start)] = plan[b"launch"]
        return choose_program + b'set -- %s "$@"\n' % quote_all(wrapper_flags) + start

    def locate(place: bytes) -> bytes:
        base, slash, path = place.partition(b"/")
        return (bases[base] + slash + path).rstrip(b"/") if place else b""

    given = dict(plan[b"start"])
    values = {name: given.get(name.encode(), b"") for name in START_VALUES}
    [(interpreter, _)] = plan[b"python"]
    flags = wrapper_flags + [text + locate(place) for text, place in plan[b"flag"]]
    unassignable = [name + b"=" + value for name, value in plan[b"env"]]
    values.update(
        main=root + b"/" + values["main"],
        python=bases[b"venv"] + b"/" + interpreter,
        runner=bases[b"site"] + RUNNER,
        interpreter_flags=quote_all(flags),
        env_command=quote_all([b"/usr/bin/env", b"--", *unassignable]) if unassignable else b"",
        fallback=b":".join([locate(place) for place, _ in plan[b"fallback"]]),
    )
    exports = [call(b"export", name + b"=" + value) for name, value in plan[b"export"]]
    return b"".join(exports) + assign(**values) + b'_pl_start "$@"\n'
