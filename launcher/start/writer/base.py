import posix
import sys

ARGUMENTS = [each.encode(sys.getfilesystemencoding(), "surrogateescape") for each in sys.argv[1:]]
CWD = posix.environ.get(b"PWD", b"")
USER = posix.geteuid()


class Refusal(Exception):
    # Carries a message and a hint, as bytes.
    pass


def shell_section(name: str) -> bytes:
    return bytes(globals()["__loader__"].read(name))


def answer(shell: bytes) -> None:
    # A wrapper may have printed something before, so the head looks for this line.
    with open(1, "wb") as output:
        output.write(b"\n#pylaunch:answer\n" + shell)
    posix._exit(0)


def quote(text: bytes) -> bytes:
    return b"'" + text.replace(b"'", b"'\\''") + b"'"


def assign(**values: bytes) -> bytes:
    pairs = [b"_pl_" + name.encode() + b"=" + quote(text) for name, text in values.items()]
    return b" ".join(pairs) + b"\n"


def to_json(text: bytes) -> bytes:
    return b'"%s"' % b"".join([b"%c" % c if c > 34 and c != 92 else b"\\u%04x" % c for c in text])


def checksum(content: bytes) -> bytes:
    return b"%016x" % (int.from_bytes(b"\1" + content, "big") % 0xC6A4A7935BD1E99D)


def exists(path: bytes) -> bool:
    return posix.access(path, 0)


def read(path: bytes) -> bytes:
    with open(path, "rb", 0) as file:
        return file.readall()


def write(path: bytes, content: bytes, mode: int = 0o644) -> None:
    descriptor = posix.open(path, posix.O_WRONLY | posix.O_CREAT, mode)
    while content:
        content = content[posix.write(descriptor, content) :]
    posix.close(descriptor)


def parent(path: bytes) -> bytes:
    return path.rpartition(b"/")[0] or b"/"


def absolute(path: bytes) -> bytes:
    return path if path[:1] == b"/" else CWD + b"/" + path


def real_folder(path: bytes) -> bytes:
    posix.chdir(absolute(path))
    return posix.getcwdb()


def with_real_parent(path: bytes) -> bytes:
    folder, _, name = absolute(path).rstrip(b"/").rpartition(b"/")
    return real_folder(folder + b"/").rstrip(b"/") + b"/" + name


def real_file(path: bytes) -> bytes:
    while posix.lstat(path).st_mode >> 12 == 10:
        target = posix.readlink(path)
        path = target if target[:1] == b"/" else parent(path) + b"/" + target
    return with_real_parent(path)
