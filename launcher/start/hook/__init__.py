"""The start-up hook: `00-pylaunch.pth` imports it as `_pylaunch_site` in each Python of a venv.

This file only loads the hook's other modules, and start.py does the work. Those modules may first
be needed while a program has mocked `open` or `os`, or after a cleaner has deleted the venv. So
their sources are kept in `config`, they stay out of sys.modules, and they see builtins and system
calls as they were at start-up.
"""

import _imp
import builtins
import marshal
import posix
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from types import SimpleNamespace as Namespace
    from typing import Any
else:
    Namespace = type(sys.implementation)
    _imp, marshal, posix = [Namespace(**vars(each)) for each in (_imp, marshal, posix)]
    __builtins__ = vars(builtins).copy()

# The build and the writer append this venv's values to this file: see venv/hook-files.ts.
config: "dict[str, Any]" = {}
modules: "dict[str, Any]" = {}
DIRECTORY = __path__[0]
MAGIC: bytes = sys.modules["_frozen_importlib_external"].MAGIC_NUMBER
# As PEP 552 has it, the header of a .pyc is the magic number, these flags and a hash.
CHECKED_BY_HASH = b"\3\0\0\0"
PYC_HEADER_BYTES = 16
OWN_BYTECODE: str = globals()["__spec__"].cached or ""
BOUND = {**sys.modules, "_imp": _imp, "marshal": marshal, "posix": posix}


def start() -> None:
    if sys.implementation.name == "pypy":
        register_proxies()
    load("start").start()


def load(name: str) -> "Any":
    """Returns one of the hook's modules, and runs it on the first call."""
    if name not in modules:
        module = type(sys)(name)
        vars(module).update(__builtins__=OWN_BUILTINS, __package__=__name__)
        exec(code_of(name), vars(module))
        modules.setdefault(name, module)
    return modules[name]


def import_privately(name: str, scope: "Any", local: "Any", names: "Any", level: int) -> "Any":
    """The `__import__` of the hook's modules. It ignores later changes to sys.modules."""
    if level:
        return load(name) if name else BOUND[__name__]
    return BOUND.get(name) or __import__(name, None, None, names)


# From Python 3.15, a program may make every import lazy.
OWN_BUILTINS = dict(vars(builtins), __import__=import_privately, __lazy_import__=import_privately)


def register_proxies() -> None:
    """PyPy ignores a module's own builtins, so there the modules are found in sys.modules."""
    for name in config["sources"]:

        def get_attribute(attribute: str, name: str = name) -> "Any":
            if attribute.startswith("__"):
                raise AttributeError(attribute)
            return getattr(load(name), attribute)

        proxy = sys.modules[f"{__name__}.{name}"] = type(sys)(name)
        vars(proxy)["__getattr__"] = get_attribute


def code_of(name: str) -> "CodeType":
    """Compiles a module of the hook, or reads its .pyc, which lies beside this file's own."""
    source = config["sources"][name]
    directory, _, suffix = OWN_BYTECODE.rpartition("/__init__.")
    file = f"{directory}/{name}.{suffix}"
    header = MAGIC + CHECKED_BY_HASH + _imp.source_hash(int.from_bytes(MAGIC, "little"), source)
    # Debuggers, profilers and coverage tools pass over code with such a name.
    label = f"<frozen {DIRECTORY}/{name}>"
    code = read_code(file, header)
    if code:
        _imp._fix_co_filename(code, label)  # type: ignore[attr-defined]
        return code
    compiled: "CodeType" = compile(source, label, "exec", optimize=0)
    if not sys.dont_write_bytecode and (name != "start" or check_own_bytecode()):
        write_whole(file, header + marshal.dumps(compiled))
    return compiled


def check_own_bytecode() -> bool:
    """Removes this file's .pyc if a full disk has cut it, as Python would fail on it ever after."""
    is_whole = read_code(OWN_BYTECODE, MAGIC) is not None
    if not is_whole:
        remove(OWN_BYTECODE)
    return is_whole


def read_code(file: str, header: bytes) -> "CodeType | None":
    stored = read_file(file)
    try:
        return marshal.loads(stored[PYC_HEADER_BYTES:]) if stored.startswith(header) else None
    except (EOFError, TypeError, ValueError):
        return None


def is_interruption(error: OSError) -> bool:
    """Whether a signal handler has raised this, as opposed to a system call that failed."""
    # An audit hook may forbid a call with a PermissionError of its own.
    is_from_python = error.errno is None and not isinstance(error, PermissionError)
    return is_from_python or isinstance(error, TimeoutError)


def raise_if_interruption(error: OSError) -> None:
    if is_interruption(error):
        raise error


def read_file(path: str) -> bytes:
    """Returns no bytes if the file cannot be read."""
    try:
        descriptor = posix.open(path, posix.O_RDONLY)
        try:
            return posix.read(descriptor, posix.fstat(descriptor).st_size)
        finally:
            posix.close(descriptor)
    except OSError as error:
        raise_if_interruption(error)
        return b""


def write_whole(path: str, content: bytes, mode: int = 0o644) -> None:
    """Writes a file so that it appears whole or not at all. A failure is ignored."""
    scratch = f"{path}.{posix.getpid()}.{id(content)}"
    try:
        descriptor = posix.open(scratch, posix.O_WRONLY | posix.O_CREAT | posix.O_EXCL, mode)
        try:
            while content:
                content = content[posix.write(descriptor, content) :]
        finally:
            posix.close(descriptor)
        posix.replace(scratch, path)
    except OSError as error:
        remove(scratch)
        raise_if_interruption(error)


def remove(path: str) -> None:
    try:
        posix.unlink(path)
    except OSError as error:
        raise_if_interruption(error)  # Otherwise it is gone already, or not ours to remove.
