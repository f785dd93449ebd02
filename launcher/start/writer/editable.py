"""Writes the runfiles of an editable run, on a cold launch. workspace_view.py draws them.

They and a symlink to the venv keep their paths from build to build. A reloader's child may take
sys.path from its parent, and still has to find the new dependencies.
"""

import posix

from .cache import Cache
from .entry import Entry
from .files import DIRECTORY, SYMLINK, exists, name_of, parent, real_directory, type_of
from .symlink_trees import ensure_directory
from .saved import SavedLaunch
from .shell import Request, call
from .workspace_view import WorkspaceView, mtime_of

MANIFEST_SUFFIXES = (b"_manifest", b"/MANIFEST")
# Bazel 7 shows all other repositories a second time here.
LEGACY_DIRECTORY = b"/external"


class Editable:
    def __init__(self, request: Request, binary: bytes, source: bytes, built: bytes) -> None:
        """`source` is Bazel's runfiles tree or manifest, and `built` a tree in either case."""
        self.request, self.binary, self.built = request, binary, built
        self.workspace = real_directory(request.editable)
        self.main_repository = b"/" + request.workspace_name
        self.bazel_tree = source
        for suffix in MANIFEST_SUFFIXES:
            if source.endswith(suffix):
                self.bazel_tree = source[: -len(suffix)]
        # One of these changes whenever a build changes the binary or its runfiles.
        outputs = [binary, binary + b".launch.plan", self.bazel_tree + b"_manifest"]
        self.built_at = {path: mtime_of(path) for path in outputs}

    def publish(self, cache: Cache, target: bytes, python: bytes) -> None:
        name = name_of(self.request.runfiles_path)
        identity = b"\0".join([self.binary, self.bazel_tree, self.workspace, python])
        self.entry = cache.path_of(b"editable", name, cache.name_here(identity))
        self.root, self.venv = b"%s/%s.runfiles" % (self.entry, name), self.entry + b"/venv"
        Entry(self.entry, target, self.workspace, []).publish(cache, lambda directory: 0)

    def update(self, venv: bytes) -> None:
        """Makes the entry show this venv and the present build."""
        generated: "dict[bytes, list[bytes]]" = {}
        if exists(self.built + self.main_repository):
            self.find_generated(b"", generated)
        view = WorkspaceView(self.entry, self.root + self.main_repository, self.workspace)
        lock = view.lock()
        try:
            self.arrange(view, generated)
            replace_symlink(venv, self.venv)
            view.built_at = self.built_at
            view.write_state()
        finally:
            posix.close(lock)

    def find_generated(self, path: bytes, generated: "dict[bytes, list[bytes]]") -> None:
        """Adds the mixed directories at and beneath `path`, with the names that the build gives."""
        names, launch_files, is_mixed = [], [], False
        for entry in posix.scandir(self.built + self.main_repository + path):
            inner = path + b"/" + entry.name
            if self.serves_launch(inner):
                launch_files.append(entry.name)
            elif entry.is_symlink():
                names += [] if is_same_file(entry.path, self.workspace + inner) else [entry.name]
            elif not entry.is_dir():
                pass  # It is an implicit __init__.py, or an ordinary run has left it.
            elif self.is_source_directory(inner):
                self.find_generated(inner, generated)
                is_mixed |= inner in generated
            elif has_symlinks(entry.path):
                names.append(entry.name)
        if names or is_mixed:
            generated[path] = names + launch_files

    def is_source_directory(self, path: bytes) -> bool:
        if path == LEGACY_DIRECTORY:
            return type_of(self.workspace + path) == DIRECTORY
        return exists(self.workspace + path + b"/.")

    def serves_launch(self, path: bytes) -> bool:
        """Whether rules_python or pylaunch made it to start the binary. That mixes no directory."""
        name, binary = name_of(path), name_of(self.request.runfiles_path)
        if exists(self.workspace + path):
            return name == b"__pycache__"
        if name == b"__pycache__" or b".pylaunch-" in name:
            return True
        is_beside = parent(self.main_repository + path) == parent(b"/" + self.request.runfiles_path)
        starts = (binary + b".launch.", binary + b".pylaunch", b"_%s_stage2_bootstrap." % binary)
        names = (binary, binary + b".build_data.txt", b"_%s.venv" % binary)
        return is_beside and (name in names or name.startswith(starts))

    def arrange(self, view: WorkspaceView, generated: "dict[bytes, list[bytes]]") -> None:
        repositories = set(posix.listdir(self.built)) - {b"MANIFEST", self.main_repository[1:]}
        self.symlink_built(self.root, self.built, repositories)
        for path in sorted(view.mixed - generated.keys(), reverse=True):
            self.symlink_built(view.top + path, b"", set())
            if remove_unless_written(view.top + path):
                view.mixed.remove(path)
        view.mixed |= generated.keys()
        for path in sorted(generated):
            built = self.built + self.main_repository + path
            self.symlink_built(view.top + path, built, set(generated[path]) - {b"__pycache__"})
        for path in view.mixed:
            view.follow_workspace(path)
        if not view.mixed:
            replace_symlink(self.workspace, view.top)

    def symlink_built(self, directory: bytes, built: bytes, names: "set[bytes]") -> None:
        """Makes a real directory whose only symlinks into the build are these."""
        if type_of(directory) == SYMLINK:
            posix.unlink(directory)
        ensure_directory(directory)
        for entry in posix.scandir(directory):
            if entry.is_symlink() and entry.name not in names:
                if not (posix.readlink(entry) + b"/").startswith(self.workspace + b"/"):
                    posix.unlink(entry)
        for name in names:
            # Anything else there is what a program has written, and is on its way to the workspace.
            if type_of(directory + b"/" + name) in (0, SYMLINK):
                replace_symlink(built + b"/" + name, directory + b"/" + name)

    def hook_values(self) -> "dict[str, object]":
        places = (self.workspace, self.entry, self.binary, self.bazel_tree)
        return {"editable": places, "runfiles": self.root, "built_runfiles": self.built}

    def freshness_check(self, saved: SavedLaunch, venv: bytes) -> None:
        saved.about(b"the build")
        for path in self.built_at:
            saved.pin(path)
        saved.require(b"test", self.venv, b"-ef", venv)
        saved.require(b"test -e", self.root + self.main_repository)
        saved.watch(self.entry, [b".pylaunch/state"], [])

    def enter_workspace(self) -> bytes:
        return call(b"_pl_enter_workspace", self.root)


def is_same_file(runfile: bytes, source: bytes) -> bool:
    if posix.readlink(runfile) == source:
        return True
    if not (exists(runfile) and exists(source)):
        return False
    one, other = posix.stat(runfile), posix.stat(source)
    return (one.st_dev, one.st_ino) == (other.st_dev, other.st_ino)


def has_symlinks(directory: bytes) -> bool:
    entries = list(posix.scandir(directory))
    return any(each.is_symlink() or each.is_dir() and has_symlinks(each.path) for each in entries)


def replace_symlink(target: bytes, path: bytes) -> None:
    """A running program sees the old target or the new one."""
    if type_of(path) != SYMLINK or posix.readlink(path) != target:
        scratch = b"%s.%d.new" % (path, posix.getpid())
        posix.symlink(target, scratch)
        posix.rename(scratch, path)


def remove_unless_written(directory: bytes) -> bool:
    entries = list(posix.scandir(directory))
    if not all(entry.is_symlink() for entry in entries):
        return False
    for entry in entries:
        posix.unlink(entry)
    posix.rmdir(directory)
    return True
