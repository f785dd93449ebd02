# A local test has one listing in its runfiles for all the fetched files of a wheel or an
# interpreter. This finds those files, and links them into the runfiles where they would have been.
import posix

from .files import LINK, exists, parent, type_of
from .mirrors import Linker, ensure_folder
from .shell import Refusal

ANCHOR_SUFFIX = b"-anchor"
# Bazel 7 shows each repository a second time here.
LEGACY_FOLDER = b"/_main/external"
MAX_LINK_HOPS = 40


def complete_runfiles(runfiles: bytes, listings: "list[bytes]") -> "list[bytes]":
    # Gives the last link that each listing asks for.
    roots = [runfiles] + [runfiles + LEGACY_FOLDER] * exists(runfiles + LEGACY_FOLDER)
    try:
        return [link_fetched(root, listing) for root in roots for listing in listings]
    except OSError as error:
        problem = b"cannot link fetched files into the runfiles: "
        raise refuse(problem + str(error).encode(errors="replace")) from None


def link_fetched(root: bytes, listing: bytes) -> bytes:
    # docs/architecture/formats.md has the format of a listing.
    with open(root + b"/" + listing, "rb") as file:
        _, anchored, *keys = file.readline().rstrip(b"\n").split(b"\0")
    repository, slash, inner = anchored.partition(b"/")
    fetched = follow_anchor(root + b"/" + listing + ANCHOR_SUFFIX, slash + inner)
    paths = [key[len(repository + slash) :] for key in keys]
    if not fetched or not exists(fetched + paths[-1]):
        raise refuse(b"cannot reach the fetched files of " + repository)
    linker = Linker(root + slash + repository + slash, b".in", fetched, plain=0)
    for folder in {parent(linker.top + path) for path in paths}:
        make_folders(folder)
    for path in paths:
        try:
            linker.link(path, path)
        except FileExistsError:
            if type_of(linker.top + path) != LINK:
                merge(linker.top + path, fetched + path)
    return linker.top + paths[-1]


def follow_anchor(path: bytes, inner: bytes) -> bytes:
    # The first path that ends as the file's does is in the repository, which may hold links too.
    for _ in range(MAX_LINK_HOPS):
        if path.endswith(inner):
            return path[: -len(inner)] + b"/"
        if type_of(path) != LINK:
            break
        target = posix.readlink(path)
        path = target if target.startswith(b"/") else parent(path) + b"/" + target
    return b""


def merge(path: bytes, source: bytes) -> None:
    # Another of the test's dependencies has brought some of the files, or all.
    from .overlay import overlay

    for file in overlay(path, source):
        # It cannot be replaced, since Bazel would empty it again through our link.
        if posix.stat(file).st_size != posix.stat(source + file[len(path) :]).st_size:
            raise refuse(b"a file that Bazel added hides a fetched one: " + file)


def make_folders(folder: bytes) -> None:
    if not exists(folder):
        make_folders(parent(folder))
        ensure_folder(folder)


def refuse(problem: bytes) -> Refusal:
    return Refusal(problem, b"build the test without --@pylaunch//bazel:local_tests")
