"""Finds the real installation of an interpreter that is in a venv, or in a tree of symlinks."""

from .files import exists, parent, read, real_file


def find_installation(reported: bytes, lib: bytes) -> "tuple[bytes, bytes, bool]":
    """Returns the executable, its venv's site-packages, and whether that sees the system's."""
    real, prefix = real_file(reported), parent(parent(reported))
    if not exists(prefix + b"/pyvenv.cfg"):
        is_gathered = has_stdlib(reported, lib) and not has_stdlib(real, lib)
        return reported if is_gathered else real, b"", True
    lines = [line.partition(b"=") for line in read(prefix + b"/pyvenv.cfg").splitlines()]
    config = {name.strip(): value.strip() for name, _, value in lines}
    # A venv may hold a copy of its interpreter, and then only its home leads to the real one.
    is_copy = exists(parent(parent(real)) + b"/pyvenv.cfg")
    if is_copy and b"home" in config and exists(config[b"home"] + b"/python3"):
        real = real_file(config[b"home"] + b"/python3")
    has_system_packages = config.get(b"include-system-site-packages", b"").lower() != b"false"
    return real, b"%s/lib/%s/site-packages" % (prefix, lib), has_system_packages


def has_stdlib(executable: bytes, lib: bytes) -> bool:
    prefix = parent(parent(executable))
    return any(exists(b"%s/%s/%s/os.py" % (prefix, name, lib)) for name in (b"lib", b"lib64"))
