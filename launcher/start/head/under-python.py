"""Hands over to the head when Python is given the launcher, to which all before this is a string.

That happens with `python3 BINARY`, and with the __main__.py of a zip from Bazel's built-in rules.
"""

import marshal
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import types
import zipfile

SHELL = ["/bin/bash", "-p"] if os.path.exists("/bin/bash") else ["/bin/sh"]


def command_for(prelude: str, launcher: str, report_descriptor: str = "") -> "list[str]":
    given = [launcher, sys.executable, __file__, report_descriptor]
    return [*SHELL, "-c", prelude, *given, *sys.argv[1:]]


def run_from_zip(prelude: str, archive: str, directory: str) -> int:
    with zipfile.ZipFile(archive) as entries:
        for entry in entries.infolist():
            os.chmod(entries.extract(entry, directory), entry.external_attr >> 16 & 0o777 | 0o700)
    binary = os.path.join(directory, os.path.basename(archive))
    os.rename(os.path.join(directory, "runfiles"), binary + ".runfiles")
    os.rename(os.path.join(directory, "__main__.py"), binary)
    child = subprocess.Popen(command_for(prelude, binary), close_fds=False)
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda received, frame: child.send_signal(received))
    # The terminal sends this one to both processes.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return child.wait()


def run_under_debugger(prelude: str, launcher: str) -> None:
    """Lets the head report its command, and execs that from here.

    A debugger follows the exec of another Python, and not that of a shell.
    """
    outlet, inlet = os.pipe()
    os.set_inheritable(inlet, True)
    head = subprocess.Popen(command_for(prelude, launcher, str(inlet)), close_fds=False)
    os.close(inlet)
    with open(outlet, "rb") as pipe:
        report = pipe.read()
    if head.wait() or not report:
        sys.exit(head.returncode)
    environment, command = marshal.loads(report)
    os.environb.clear()
    os.environb.update(environment)
    if command[:2] == [sys.executable, "-c"]:
        # The stock stub, which makes an exec of its own.
        sys.argv[:] = ["-c", *command[3:]]
        exec(command[2], {})
        sys.exit()
    # Not every debugger gets past a flag, and the start-up hook can do without this one.
    if command[1] in ("-P", "-Xpylaunch"):
        del command[1]
    os.execv(shutil.which(command[0]) or command[0], command)


def main(prelude: str) -> None:
    """template.ts appends the call, with the text of from-python.sh."""
    if os.path.isfile(__file__):
        if not isinstance(os.execv, types.BuiltinFunctionType):
            run_under_debugger(prelude, os.path.abspath(__file__))
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        os.execv(SHELL[0], command_for(prelude, os.path.abspath(__file__)))
    with tempfile.TemporaryDirectory(prefix="pylaunch-zip-") as unpacked:
        status = run_from_zip(prelude, os.path.dirname(__file__), unpacked)
    sys.exit(status if status >= 0 else 128 - status)
