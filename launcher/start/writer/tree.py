# Builds the tree that Bazel would have made from a manifest.
import posix

from .base import Refusal, checksum, exists, read, write
from .cache import Cache


def publish_tree(cache: Cache, manifest: bytes, name: bytes, target: bytes) -> bytes:
    # Gives the root.
    text = read(manifest)
    path = cache.path_of(b"trees", name, checksum(manifest + text))
    entries = parse(manifest, text)
    cache.publish(path, target, manifest, lambda folder: fill(folder + b"/" + name, entries))
    return path + b"/" + name


def parse(manifest: bytes, text: bytes) -> "dict[bytes, bytes]":
    if text[:2] in (b"\xff\xfe", b"\xfe\xff"):
        text = text.decode("utf-16", "replace").encode()
    entries = {}
    for number, line in enumerate(text.replace(b"\xef\xbb\xbf", b"", 1).split(b"\n"), 1):
        key, space, target = line.rstrip(b"\r").lstrip(b" ").partition(b" ")
        if line[:1] == b" ":
            key, target = unescape(key.replace(b"\\s", b" ")), unescape(target)
        if not (key or space):
            continue
        if not space or b"\0" in line or {b"", b".", b".."} & set(key.split(b"/")):
            message = b"%s:%d: expected a relative path, a space and a target"
            raise Refusal(message % (manifest, number), b"build the target again")
        entries[key] = target
    return entries


def unescape(text: bytes) -> bytes:
    return text.replace(b"\\n", b"\n").replace(b"\\b", b"\\")


def fill(root: bytes, entries: "dict[bytes, bytes]") -> int:
    folders = {b""}
    for key in entries:
        folder = key.rpartition(b"/")[0]
        while folder not in folders:
            folders.add(folder)
            folder = folder.rpartition(b"/")[0]
    for folder in sorted(folders):
        posix.mkdir(root + b"/" + folder)
    for key, target in entries.items():
        if key not in folders:
            posix.symlink(target, root + b"/" + key) if target else write(root + b"/" + key, b"")
    # A linked folder with entries beneath it shows both.
    for key in sorted(folders & entries.keys(), reverse=True):
        if entries[key][:1] == b"/":
            overlay(root + b"/" + key, entries[key])
    return (len(entries) + len(folders)) * 4096


def overlay(folder: bytes, source: bytes) -> None:
    present = posix.listdir(folder)
    for name in posix.listdir(source) if exists(source + b"/.") else []:
        path = folder + b"/" + name
        if name not in present:
            posix.symlink(source + b"/" + name, path)
        elif posix.lstat(path).st_mode >> 12 == 4:
            overlay(path, source + b"/" + name)
