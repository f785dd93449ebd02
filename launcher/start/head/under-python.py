# Runs when Python is given the launcher: as `python3 BINARY`, or as the __main__.py of a zip that
# Bazel's built-in rules made. To Python, all before this is one string.
import os
import signal
import subprocess
import sys
import tempfile
import zipfile

SHELL = ["/bin/bash", "-p"] if os.path.exists("/bin/bash") else ["/bin/sh"]


def run_from_zip(archive: str, folder: str) -> int:
    with zipfile.ZipFile(archive) as entries:
        for entry in entries.infolist():
            os.chmod(entries.extract(entry, folder), entry.external_attr >> 16 & 0o777 | 0o700)
    binary = os.path.join(folder, os.path.basename(archive))
    os.rename(os.path.join(folder, "runfiles"), binary + ".runfiles")
    os.rename(os.path.join(folder, "__main__.py"), binary)
    child = subprocess.Popen([*SHELL, binary, *sys.argv[1:]], close_fds=False)
    for number in (signal.SIGHUP, signal.SIGTERM):
        signal.signal(number, lambda received, frame: child.send_signal(received))
    # The terminal sends this one to both processes.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return child.wait()


if os.path.isfile(__file__):
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(SHELL[0], [*SHELL, os.path.abspath(__file__), *sys.argv[1:]])
with tempfile.TemporaryDirectory(prefix="pylaunch-zip-") as unpacked:
    status = run_from_zip(os.path.dirname(__file__), unpacked)
sys.exit(status if status >= 0 else 128 - status)
