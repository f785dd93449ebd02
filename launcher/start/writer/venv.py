"""Writes the venv that a plan describes, on a cold launch or when a zip app unpacks.

docs/architecture.md draws a finished one, and docs/architecture/formats.md has the records.
"""

import posix

from .command import render_start
from .files import BLOCK_BYTES, exists, parent, write
from .plan import Plan
from .python import Python
from .shell import assign, call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from .editable import Editable

# Part of each venv's name, since releases that write one plan differently may share a cache.
WRITER_VERSION = 4
# The code of the start-up hook lies beside this module's own, where load.py finds it.
read_section: "Callable[[str], bytes]" = globals()["__loader__"].read
# Generated from constants.json.
FIRST_MINOR_WITH_SAFE_PATH = 11
# With these, the caller's Python or venv would mislead the program or its children.
OF_ANOTHER_PYTHON = b"VIRTUAL_ENV VIRTUAL_ENV_PROMPT PYTHONEXECUTABLE __PYVENV_LAUNCHER__"
FREE_THREADED = b"t"
FOR_RPATHS = b"rpaths"
# Up to this many symlinks, short aliases would gain nothing: see symlink_trees.py.
FEW_SYMLINKS = 200


class Venv:
    editable: "Editable | None" = None

    def __init__(
        self,
        plan: Plan,
        python: Python,
        runfiles: bytes,
        present: bytes = b"",
        may_defer: bool = False,
    ) -> None:
        """`runfiles` is the final path of the runfiles directory. `present` is its path while the
        venv is written, if that differs.

        With `may_defer`, a package that needs a symlink tree gets it only when it is imported.
        """
        self.plan, self.python, self.runfiles = plan, python, runfiles
        self.present = (present or runfiles) + b"/"
        is_shunned = any(exists(python.outer_site + b"/" + name) for name, _ in plan[b"shuns"])
        self.outer_site = b"" if is_shunned else python.outer_site
        self.site = b"lib/" + python.lib + b"/site-packages"
        # The symlinks that have to become symlink trees, either now or when the hook expands them.
        symlink_trees = {
            path for path, runfiles_path in plan[b"absent"] if exists(self.present + runfiles_path)
        }
        deferrable = plan[b"folded"] if may_defer else []
        self.deferred = {path: cause for path, cause in deferrable if path in symlink_trees}
        self.symlink_trees = symlink_trees - self.deferred.keys()
        # The library path, each directory as a base and a path, and those that children must not
        # get.
        self.libraries: "list[tuple[bytes, bytes]]" = []
        self.private_libraries: "list[tuple[bytes, bytes]]" = []
        rpath_substitutes = plan[b"stand-in"] if FOR_RPATHS in self.deferred.values() else []
        if plan[b"library"] or rpath_substitutes:
            from .libraries import choose_directories

            chosen = choose_directories(plan, rpath_substitutes, self.site, runfiles)
            self.libraries, self.private_libraries = chosen
        self.tree_directories: "list[bytes]" = []
        self.left_out = [
            path
            for path, runfiles_path in plan[b"optional"]
            if not exists(self.present + runfiles_path)
        ]
        version = b"%d.%d" % (python.version[0], python.version[1])
        self.left_out += [path for path, others in plan[b"not-for"] if version in others.split()]
        # The paths that were taken, on a file system that ignores case. Each ends in a slash.
        self.clashes: "tuple[bytes, ...]" = ()
        self.warning = b""

    def identity(self) -> bytes:
        """Returns all that decides the venv's content, from which its name is made."""
        python = self.python
        base = (python.version, python.executable, self.outer_site, python.has_system_packages)
        trees = (sorted(self.symlink_trees), self.deferred)
        found = (WRITER_VERSION, self.libraries, trees, self.left_out)
        places = self.runfiles + (self.editable.entry if self.editable else b"")
        hook = read_section("hook-checksum")
        return self.plan.first_line + hook + places + repr((base, found)).encode()

    def own_files(self) -> "list[bytes]":
        """Returns the paths of the regular files that are written from the plan."""
        records = self.plan[b"file"] + self.plan[b"script"] + self.plan[b"hook"]
        return [b"pyvenv.cfg", *[self.from_top(path) for path, _ in records]]

    def own_directories(self) -> "list[bytes]":
        """Returns the paths of the real directories, less those that Python writes to."""
        planned = [path for path, _ in self.plan[b"folder"] if not path.endswith(b"__pycache__")]
        # A package's web assets should not slow each start, so only its top is among these.
        with_copies = tuple({path + b"/" for path, _ in self.plan[b"copy"]})
        expanded = [path for path in self.tree_directories if not path.startswith(with_copies)]
        return self.skeleton() + [*map(self.from_top, planned + expanded)]

    def skeleton(self) -> "list[bytes]":
        return [b"bin", b"include", b"lib", parent(self.site), self.site]

    def from_top(self, path: bytes) -> bytes:
        """A plan's paths start in site-packages."""
        directory = self.site
        while path.startswith(b"../"):
            directory, path = directory.rpartition(b"/")[0], path[len(b"../") :]
        return (directory + b"/" + path).lstrip(b"/")

    def write(self, directory: bytes, final: bytes, entry: bytes) -> int:
        """Fills `directory`, which will be at `final` in the cache's `entry`. Returns its size."""
        size = self.write_packages(directory, final)
        self.write_interpreter(directory)
        if any(path.startswith(b".pylaunch/runfiles/") for _, path in self.libraries):
            posix.symlink(self.runfiles, directory + b"/.pylaunch/runfiles")
        self.write_hook(entry)
        posix.chdir(b"/")
        return size

    def write_packages(self, directory: bytes, final: bytes) -> int:
        for name in self.skeleton():
            posix.mkdir(directory + b"/" + name)
        # The plan's paths start here, and so need no version.
        posix.chdir(directory + b"/" + self.site)
        return self.write_items(final)

    def write_interpreter(self, directory: bytes) -> None:
        python = self.python
        [(symlink, is_isolated)] = self.plan[b"python"]
        posix.symlink(python.executable, directory + b"/" + symlink)
        for name in {python.lib, python.lib.rstrip(FREE_THREADED)}:
            posix.symlink(b"python3", directory + b"/bin/" + name)
        system = b"true" if python.has_system_packages and not is_isolated else b"false"
        config = b"home = %s\ninclude-system-site-packages = %s\nversion = %d.%d.%d\n"
        home = parent(python.executable)
        write(directory + b"/pyvenv.cfg", config % (home, system, *python.version))

    def write_items(self, final: bytes) -> int:
        plan = self.plan
        for path, _ in plan[b"folder"]:
            self.place(path, posix.mkdir, path)
        for path, target in plan[b"alias"]:
            self.place(path, posix.symlink, target, path)
        for path, text in plan[b"file"]:
            if path not in self.left_out:
                self.place(path, write, path, text)
        if plan[b"script"]:
            from .scripts import render_scripts

            for path, script in render_scripts(plan, final):
                self.place(path, write, path, script, 0o755)
        size = sum(map(len, plan.records.values())) * BLOCK_BYTES
        if self.symlink_trees or plan[b"copy"] or len(plan[b"link"]) > FEW_SYMLINKS:
            return size + self.write_many_symlinks()
        for path, runfiles_path in plan[b"link"]:
            self.place(path, posix.symlink, self.runfiles + b"/" + runfiles_path, path)
        return size

    def write_many_symlinks(self) -> int:
        from .symlink_trees import Symlinker, SymlinkTree

        # The short names lie beside site-packages.
        symlinker = Symlinker(b"./", b"../.in", self.runfiles + b"/")
        # The hook copies those of a deferred package.
        symlinker.copied = tuple(
            [
                runfiles_path + b"/"
                for path, runfiles_path in self.plan[b"copy"]
                if path not in self.deferred
            ]
        )
        tree = SymlinkTree(symlinker, self.present, self.hidden_paths(), self.file_lists())
        for path, runfiles_path in sorted(
            self.plan[b"link"], key=lambda symlink: symlink[0] in self.symlink_trees
        ):
            if path in self.symlink_trees:
                self.place(path, posix.mkdir, path)
                self.place(path, tree.fill, path, runfiles_path)
            else:
                self.place(path, symlinker.symlink, runfiles_path, path)
        directories = sorted(tree.directories) + (
            [symlinker.short_names] if symlinker.names else []
        )
        self.tree_directories = directories
        return (symlinker.count + len(directories)) * BLOCK_BYTES + symlinker.copied_bytes

    def hidden_paths(self) -> "list[bytes]":
        return [runfiles_path for _, runfiles_path in self.plan[b"absent"]]

    def file_lists(self) -> "list[bytes]":
        return [runfiles_path for runfiles_path, _ in self.plan[b"fetched"]]

    def deferred_values(self) -> "dict[str, object]":
        """Returns what the hook needs to expand the deferred packages."""
        plan, hidden = self.plan, self.plan[b"absent"]
        deferred = [
            (path, runfiles_path, self.deferred[path] == FOR_RPATHS)
            for path, runfiles_path in plan[b"link"]
            if path in self.deferred and not (path + b"/").startswith(self.clashes)
        ]

        def triggers_of(path: bytes, runfiles_path: bytes) -> "tuple[bytes, ...]":
            owners = [owner for each, owner in plan[b"expand-for"] if each == path]
            inits = (
                [init for each, init in hidden if each == path and init != runfiles_path]
                if owners
                else []
            )
            has_implicit_init = any(exists(self.present + init) for init in inits)
            return tuple([each + b"/" for each in ([] if has_implicit_init else owners) or [path]])

        return {
            "folded": deferred,
            "expand_for": {
                path: triggers_of(path, runfiles_path) for path, runfiles_path, _ in deferred
            },
            "copied": tuple([runfiles_path + b"/" for _, runfiles_path in plan[b"copy"]]),
            "absent": self.hidden_paths(),
            "listings": self.file_lists(),
        }

    def place(self, path: bytes, make: "Callable[..., None]", *arguments: object) -> None:
        """Calls `make`, and records a clash if the path is taken."""
        try:
            if not path.startswith(self.clashes):
                make(*arguments)
        except FileExistsError:
            self.clashes += (path + b"/",)

    def write_hook(self, entry: bytes) -> None:
        [(path, text)] = self.plan[b"hook"]
        # A plan of format 1 brings the hook of its own release.
        text = text if self.plan.format == 1 else read_section("hook") + text
        values: "dict[str, object]" = {
            "runfiles": self.runfiles,
            "outer": self.outer_site,
            "libraries": self.libraries,
            "private_libraries": self.private_libraries,
            "lock": entry + b"/.pylaunch/used",
        }
        if self.editable:
            values.update(self.editable.hook_values())
        if self.deferred:
            values.update(self.deferred_values())
        text += b"config.update(%a)\n" % values
        if self.clashes:
            from .clashes import rescue_modules

            roots, self.warning = rescue_modules(self.plan, self.clashes)
            text += b'config["after"] += %a\n' % roots
        write(path, text)

    def launch(self, final: bytes) -> bytes:
        """Returns the shell that starts the program in the venv at `final`.

        The shell in a plan of format 1 reads the variables that are assigned here.
        """
        python, site = self.python, final + b"/" + self.site
        root = self.editable.root if self.editable else self.runfiles
        built = {b"venv": final, b"runfiles": self.runfiles}
        wants = [(built[base] + b"/" + path).rstrip(b"/") for base, path in self.libraries]
        safe = b"-P" if python.version[1] >= FIRST_MINOR_WITH_SAFE_PATH else b"-Xpylaunch"
        shell = assign(root=root, venv=final, site=site, safe=safe, wants=b":".join(wants))
        shell += assign(built_root=self.runfiles if self.editable else b"")
        if self.editable:
            shell += self.editable.enter_workspace()
        # head/begin.sh may have unexported it, so that no sanitizer was loaded into the head's
        # commands.
        shell += call(b"export", b"LD_PRELOAD")
        shell += call(b"unset", *OF_ANOTHER_PYTHON.split())
        if not python.needs_pythonhome:
            shell += call(b"unset", b"PYTHONHOME")
        return shell + render_start(self.plan, {**built, b"site": site}, root, python.wrapper_flags)
