"""Parses a runfiles manifest on a cold launch that has no runfiles tree.

The runfiles library for Node has a parser too, since it serves programs with no Python.
"""

from .shell import Refusal

# Generated from constants.json.
MAX_LINE_LENGTH = 65536
# Generated from constants.json.
MAX_PATH_DEPTH = 256
UTF8_BOM = b"\xef\xbb\xbf"


def parse_manifest(file: bytes, content: bytes) -> "dict[bytes, bytes]":
    """Returns the target of each runfiles path. That of an implicit `__init__.py` is empty."""
    entries = {}
    for number, ended in enumerate(to_utf8(content).split(b"\n"), 1):
        line = ended[:-1] if ended.endswith(b"\r") else ended
        if not line.strip():
            continue
        is_escaped = line.startswith(b" ")
        runfiles_path, space, target = line[is_escaped:].partition(b" ")
        if is_escaped:
            runfiles_path, target = unescape(runfiles_path.replace(b"\\s", b" ")), unescape(target)
        problem = (
            find_problem(line, runfiles_path) if space else b"expected a path, a space and a target"
        )
        if problem:
            raise Refusal(b"%s:%d: %s" % (file, number, problem), b"build the target again")
        entries[runfiles_path] = target
    return entries


def to_utf8(content: bytes) -> bytes:
    if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return content.decode("utf-16", "replace").encode()
    if b"\0" in content[:2] and content[:2] != b"\0\0":
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace").encode()
    return content[len(UTF8_BOM) :] if content.startswith(UTF8_BOM) else content


def find_problem(line: bytes, runfiles_path: bytes) -> bytes:
    names = runfiles_path.split(b"/")
    is_long = len(line) > MAX_LINE_LENGTH
    if is_long and len(line.decode(errors="replace")) > MAX_LINE_LENGTH:
        return b"the line is longer than %d characters" % MAX_LINE_LENGTH
    if b"\0" in line:
        return b"the line holds a NUL character"
    if b"" in names or b"." in names or b".." in names:
        return b'the path must be relative, with no empty, "." or ".." part'
    if len(names) > MAX_PATH_DEPTH:
        return b"the path is more than %d directories deep" % MAX_PATH_DEPTH
    return b""


def unescape(text: bytes) -> bytes:
    return text.replace(b"\\n", b"\n").replace(b"\\b", b"\\")
