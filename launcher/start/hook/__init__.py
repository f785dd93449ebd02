# The start-up hook of a venv. This file loads the hook's other parts, which run inside other
# people's mocks and after their cleaners. So their sources are in `config`, they are not in
# sys.modules, and they see builtins and system calls as they were at start-up.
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

# hook-files.ts and the writer append the values.
config: "dict[str, Any]" = {}
parts: "dict[str, Any]" = {}
FOLDER = __path__[0]
CHECKSUM_BYTES = 8
PYC_HEADER_BYTES = 16
OWN_BYTECODE: str = globals()["__spec__"].cached or ""
BOUND = {**sys.modules, "_imp": _imp, "marshal": marshal, "posix": posix}


def start() -> None:
    if sys.implementation.name == "pypy":
        register_parts()
    load("start").start()


def load(name: str) -> "Any":
    if name not in parts:
        part = type(sys)(name)
        vars(part).update(__builtins__=PART_BUILTINS, __package__=__name__)
        exec(code_of(name), vars(part))
        parts.setdefault(name, part)
    return parts[name]


def import_for_part(name: str, scope: "Any", local: "Any", names: "Any", level: int) -> "Any":
    if level:
        return load(name) if name else BOUND[__name__]
    return BOUND.get(name) or __import__(name, None, None, names)


# From Python 3.15, a program may make every import lazy.
PART_BUILTINS = dict(vars(builtins), __import__=import_for_part, __lazy_import__=import_for_part)


def register_parts() -> None:
    # PyPy ignores the builtins of a module, so there the parts find each other in sys.modules.
    for name in config["parts"]:

        def get_attribute(attribute: str, name: str = name) -> "Any":
            if attribute.startswith("__"):
                raise AttributeError(attribute)
            return getattr(load(name), attribute)

        proxy = sys.modules[f"{__name__}.{name}"] = type(sys)(name)
        vars(proxy)["__getattr__"] = get_attribute


def code_of(name: str) -> "CodeType":
    source, file = config["parts"][name], OWN_BYTECODE + "." + name
    stored = read_file(file)
    checksum, code = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
    if checksum == _imp.source_hash(sys.hexversion, source + code):
        return marshal.loads(code)  # type: ignore[no-any-return]
    # Debuggers, profilers and coverage tools pass over code with such a name.
    compiled: "CodeType" = compile(source, f"<frozen {FOLDER}/{name}>", "exec", optimize=0)
    if not sys.dont_write_bytecode and (name != "start" or check_own_bytecode()):
        code = marshal.dumps(compiled)
        write_whole(file, _imp.source_hash(sys.hexversion, source + code) + code)
    return compiled


def check_own_bytecode() -> bool:
    # On a full disk Python leaves a cut .pyc, and fails on it ever after.
    try:
        marshal.loads(read_file(OWN_BYTECODE)[PYC_HEADER_BYTES:])
    except (EOFError, ValueError):
        remove(OWN_BYTECODE)
        return False
    return True


def read_file(path: str) -> bytes:
    # Gives nothing for a file that cannot be read.
    try:
        descriptor = posix.open(path, posix.O_RDONLY)
        try:
            return posix.read(descriptor, posix.fstat(descriptor).st_size)
        finally:
            posix.close(descriptor)
    except OSError:
        return b""


def write_whole(path: str, content: bytes, mode: int = 0o644) -> None:
    # The file appears whole or not at all, and a failure is no error.
    scratch = f"{path}.{posix.getpid()}.{id(content)}"
    try:
        descriptor = posix.open(scratch, posix.O_WRONLY | posix.O_CREAT | posix.O_EXCL, mode)
        try:
            while content:
                content = content[posix.write(descriptor, content) :]
        finally:
            posix.close(descriptor)
        posix.replace(scratch, path)
    except OSError:
        remove(scratch)


def remove(path: str) -> None:
    try:
        posix.unlink(path)
    except OSError:
        pass  # It is gone already, or not ours to remove.
