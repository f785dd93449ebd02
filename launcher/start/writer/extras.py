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
    sandbox = venv.root.partition(b"/execroot/")[0] + b"/"
    is_throwaway = b"/sandbox/" in sandbox and final.startswith(sandbox)
    return sum(mirror(venv, path, key, absent, is_throwaway) for path, key in links)


def mirror(venv: "Venv", path: bytes, key: bytes, absent: "set[bytes]", is_throwaway: bool) -> int:
    # Repeats a folder of the runfiles as real folders of links, less the absent files.
    posix.mkdir(path)
    count = 1
    for entry in posix.scandir(venv.present + key):
        name = b"/" + entry.name
        if name != b"/__pycache__" and entry.is_dir(follow_symlinks=False):
            count += mirror(venv, path + name, key + name, absent, is_throwaway)
        elif key + name not in absent:
            if not (is_throwaway and share_link(entry.path, path + name)):
                posix.symlink(venv.root + b"/" + key + name, path + name)
            count += 1
    return count


def share_link(link: bytes, path: bytes) -> bool:
    # A new link takes a disk block, which Bazel has to free after each test. A second name for
    # Bazel's own takes none, but would not follow a rebuild, so it suits only a sandbox.
    try:
        if not posix.readlink(link).startswith(b"/"):
            return False
        posix.link(link, path, follow_symlinks=False)
    except (OSError, NotImplementedError):
        return False
    return True
