# Interpreters that are not a plain installation: wrappers, venvs and gathered trees.
import posix
import sys

from .base import exists, parent, quote, read, real_file, shell_section

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .python import Python

# What any shell, Python or version manager sets for itself.
INCIDENTAL = (b"PATH", b"PWD", b"OLDPWD", b"SHLVL", b"_", b"LC_CTYPE")
MANAGERS = (b"PYENV_", b"ASDF_", b"MISE_")


def look_closer(python: "Python", reported: bytes, choice: bytes) -> None:
    real = real_file(reported or python.found)
    if real != python.executable:
        take_over_wrapper(python, choice)
    python.executable = real
    prefix = parent(parent(reported))
    if exists(prefix + b"/pyvenv.cfg"):
        lines = [line.partition(b"=") for line in read(prefix + b"/pyvenv.cfg").splitlines()]
        config = {name.strip(): value.strip() for name, _, value in lines}
        python.outer = b"%s/lib/%s/site-packages" % (prefix, python.lib)
        shares = config.get(b"include-system-site-packages", b"").lower()
        python.has_system_packages = shares != b"false"
        # A venv may hold a copy of its interpreter, and then only its home leads to the real one.
        base = config.get(b"home", b"/absent") + b"/python3"
        if exists(parent(parent(real)) + b"/pyvenv.cfg") and exists(base):
            python.executable = real_file(base)
    elif has_stdlib(reported, python.lib) and not has_stdlib(real, python.lib):
        # A tree may gather an installation whose files really lie far apart.
        python.executable = reported


def has_stdlib(executable: bytes, lib: bytes) -> bool:
    prefix = parent(parent(executable))
    return any(exists(b"%s/%s/%s/os.py" % (prefix, name, lib)) for name in (b"lib", b"lib64"))


def take_over_wrapper(python: "Python", choice: bytes) -> None:
    # The wrapper does not run again, so the launch has to add what it added.
    command = [each.encode(errors="surrogateescape") for each in getattr(sys, "orig_argv", [])]
    if not command and exists(b"/proc/self/cmdline"):
        command = read(b"/proc/self/cmdline").split(b"\0")
    ours = [at for at, word in enumerate(command) if word in (b"-IBSc", b"-BSc")]
    if ours and ours[0] > 1:
        python.flags = b'set -- %s "$@"\n' % b" ".join(map(quote, command[1 : ours[0]]))
    python.tests = shell_section("choice") + b"_pl_choose_by %s\n" % quote(python.found)
    python.tests += b'[ "$_pl_choice" = %s ] || return 0\n' % quote(choice)
    # For a script, the head pipes in the environment that it gave.
    given = b"\n" + sys.stdin.buffer.read()
    for name, value in posix.environ.items() if given.strip() else ():
        is_own = name in INCIDENTAL or name.lstrip(b"_").startswith(MANAGERS) or name[:2] == b"__"
        is_name = name.replace(b"_", b"x").isalnum() and not name[:1].isdigit()
        if is_name and not is_own and b"\n%s=%s\n" % (name, value) not in given:
            python.exports += b"export %s=%s\n" % (name, quote(value))
            before = given.partition(b"\n" + name + b"=")[2].partition(b"\n")[0]
            python.tests += b'[ "${%s-}" = %s ] || return 0\n' % (name, quote(before))
