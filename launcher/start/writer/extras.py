# The parts of a venv that a small binary does without.
import posix

from .base import write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .venv import Venv

# The shortest limit on a #! line among the kernels in use.
MAX_SHEBANG_BYTES = 127


def write_extras(venv: "Venv", folder: bytes, final: bytes) -> int:
    plan = venv.plan
    line = b"#!" + final + b"/bin/python3\n"
    is_plain = len(line) <= MAX_SHEBANG_BYTES and len(line.split()) == 1
    for path, text in plan[b"script"]:
        script = bytes.fromhex(text.decode())
        # A Python script comes with two lines that work anywhere, and slowly.
        if is_plain and script.startswith(b"#!/bin/sh\n\f"):
            script = line + script.split(b"\n", 2)[2]
        write(path, script, 0o755)
    if any(path.startswith(b".pylaunch/runfiles/") for _, path in venv.folders):
        posix.symlink(venv.root, folder + b"/.pylaunch/runfiles")
    absent = {key for _, key in plan[b"absent"]}
    links = [(path, key) for path, key in plan[b"link"] if path in venv.mirrors]
    return sum(mirror(venv, path, key, absent) for path, key in links)


def mirror(venv: "Venv", path: bytes, key: bytes, absent: "set[bytes]") -> int:
    # Repeats a folder of the runfiles as real folders of links, less the absent files.
    posix.mkdir(path)
    count = 1
    for entry in posix.scandir(venv.present + key):
        name = b"/" + entry.name
        if name != b"/__pycache__" and entry.is_dir(follow_symlinks=False):
            count += mirror(venv, path + name, key + name, absent)
        elif key + name not in absent:
            posix.symlink(venv.root + b"/" + key + name, path + name)
            count += 1
    return count
