"""Chooses the directories of the library path on a cold launch.

A plan is made for any machine. If this one has a library installed, that beats a copy in the
runfiles which the planner only inferred.
"""

import posix

from .files import exists, read
from .plan import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    Places = list[tuple[bytes, bytes]]

LOADER_CACHE = b"/etc/ld.so.cache"
# The parts of an ELF header that tell word size, byte order and CPU.
ELF_CLASS, ELF_MACHINE = slice(0, 6), slice(18, 20)


def choose_directories(
    plan: Plan, rpath_substitutes: "Places", site: bytes, runfiles: bytes
) -> "tuple[Places, Places]":
    """Returns the directories of the library path, and those that children must not inherit."""
    listed = read(LOADER_CACHE) if exists(LOADER_CACHE) else b""
    needed = [
        place
        for place, sonames in plan[b"library"]
        if not (sonames and all(is_installed(name, listed) for name in sonames.split(b"/")))
    ]
    private = [place for place, _ in plan[b"private"] if place in needed]
    added = [place for place, _ in rpath_substitutes if place not in needed]
    return locate(needed + added, site, runfiles), locate(private + added, site, runfiles)


def locate(places: "list[bytes]", site: bytes, runfiles: bytes) -> "Places":
    """Turns each `BASE/path` of a plan into a base, `venv` or `runfiles`, and a path."""
    directories = []
    for place in places:
        base, _, path = place.partition(b"/")
        if base == b"site":
            base, path = b"venv", site + b"/" + path
        # The loader splits at these or expands them, with no way to escape one.
        elif base == b"runfiles" and any(character in runfiles for character in b":;$"):
            base, path = b"venv", b".pylaunch/runfiles/" + path
        directories.append((base, path))
    return directories


def is_installed(soname: bytes, listed: bytes) -> bool:
    # Every version of the loader's cache keeps whole paths as NUL-terminated strings.
    directories = [part.rpartition(b"\0")[2] for part in listed.split(b"/" + soname + b"\0")[:-1]]
    multiarch = b"/" + posix.uname().machine.encode() + b"-linux-gnu"
    directories += [
        top + rest for top in (b"/lib", b"/usr/lib") for rest in (multiarch, b"64", b"")
    ]
    own = machine_of(b"/proc/self/exe")
    return any(machine_of(directory + b"/" + soname) == own != b"" for directory in directories)


def machine_of(path: bytes) -> bytes:
    try:
        with open(path, "rb", 0) as file:
            header = file.read(ELF_MACHINE.stop)
    except OSError:
        return b""
    return header[ELF_CLASS] + header[ELF_MACHINE]
