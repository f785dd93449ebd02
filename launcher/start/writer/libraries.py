# A plan is made for any machine. A library that this one has beats a copy in the runfiles.
import posix

from .base import exists, read
from .plan import Plan


def choose_folders(plan: Plan, site: bytes, root: bytes) -> "list[tuple[bytes, bytes]]":
    folders = []
    listed = read(b"/etc/ld.so.cache") if exists(b"/etc/ld.so.cache") else b""
    for place, sonames in plan[b"library"]:
        if sonames and all(is_installed(name, listed) for name in sonames.split(b"/")):
            continue
        base, _, path = place.partition(b"/")
        if base == b"site":
            base, path = b"venv", site + b"/" + path
        # The loader splits at these or expands them, with no way to escape one.
        elif base == b"runfiles" and any(c in root for c in b":;$"):
            base, path = b"venv", b".pylaunch/runfiles/" + path
        folders.append((base, path))
    return folders


def is_installed(soname: bytes, listed: bytes) -> bool:
    # Every version of the loader's cache keeps whole paths as NUL-terminated strings.
    paths = [part.rpartition(b"\0")[2] for part in listed.split(b"/" + soname + b"\0")[:-1]]
    multiarch = b"/" + posix.uname().machine.encode() + b"-linux-gnu"
    paths += [top + rest for top in (b"/lib", b"/usr/lib") for rest in (multiarch, b"64", b"")]
    own = machine_of(b"/proc/self/exe")
    return any(machine_of(folder + b"/" + soname) == own != b"" for folder in paths)


def machine_of(path: bytes) -> bytes:
    try:
        with open(path, "rb", 0) as file:
            header = file.read(20)
    except OSError:
        return b""
    return header[:6] + header[18:]
