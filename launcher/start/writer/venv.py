# Writes the venv that a plan describes.
import posix

from .files import BLOCK_BYTES, exists, parent, write
from .links import Linker
from .plan import Plan
from .python import Python
from .shell import assign

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

# Part of each venv's name, since releases that write one plan differently may share a cache.
WRITER_VERSION = 2
FIRST_WITH_SAFE_PATH = [3, 11]
# With these, the caller's Python or venv would mislead the program or its children.
OF_ANOTHER_PYTHON = b"VIRTUAL_ENV VIRTUAL_ENV_PROMPT PYTHONEXECUTABLE __PYVENV_LAUNCHER__"


class Venv:
    # `runfiles` is where they will be, and `present` where they are until the venv is published.
    def __init__(self, plan: Plan, python: Python, runfiles: bytes, present: bytes = b"") -> None:
        self.plan, self.python, self.runfiles = plan, python, runfiles
        self.present = (present or runfiles) + b"/"
        is_shunned = any(exists(python.outer_site + b"/" + name) for name, _ in plan[b"shuns"])
        self.outer_site = b"" if is_shunned else python.outer_site
        self.site = b"lib/" + python.lib + b"/site-packages"
        # The folders of the library path, each as a base and a path, and those not for children.
        self.libraries: "list[tuple[bytes, bytes]]" = []
        self.private_libraries: "list[tuple[bytes, bytes]]" = []
        if plan[b"library"]:
            from .libraries import choose_folders

            self.libraries, self.private_libraries = choose_folders(plan, self.site, runfiles)
        # The links that have to be real folders, and all the folders that this took.
        self.mirrors = {path for path, key in plan[b"absent"] if exists(self.present + key)}
        self.mirrored_folders: "list[bytes]" = []
        self.left_out = [path for path, key in plan[b"optional"] if not exists(self.present + key)]
        # What a file system that ignores case had no room for. Each path ends in a slash.
        self.clashes: "tuple[bytes, ...]" = ()
        self.warning = b""

    def identity(self) -> bytes:
        python = self.python
        facts = (python.version, python.executable, self.outer_site, python.has_system_packages)
        found = (WRITER_VERSION, self.libraries, sorted(self.mirrors), self.left_out)
        return self.plan.first_line + self.runfiles + repr((facts, found)).encode()

    def write(self, folder: bytes, final: bytes, entry: bytes) -> int:
        # `folder` will be at `final`, in the cache's `entry`. Gives the bytes that it takes.
        for name in (b"bin", b"include", b"lib", parent(self.site), self.site):
            posix.mkdir(folder + b"/" + name)
        self.write_interpreter(folder)
        # The plan's paths start here, and so need no version.
        posix.chdir(folder + b"/" + self.site)
        count = self.write_items(final)
        if any(path.startswith(b".pylaunch/runfiles/") for _, path in self.libraries):
            posix.symlink(self.runfiles, folder + b"/.pylaunch/runfiles")
        self.write_hook(entry)
        posix.chdir(b"/")
        return count * BLOCK_BYTES

    def write_interpreter(self, folder: bytes) -> None:
        python = self.python
        [(link, is_isolated)] = self.plan[b"python"]
        posix.symlink(python.executable, folder + b"/" + link)
        posix.symlink(b"python3", folder + b"/bin/" + python.lib)
        system = b"true" if python.has_system_packages and not is_isolated else b"false"
        config = b"home = %s\ninclude-system-site-packages = %s\nversion = %d.%d.%d\n"
        home = parent(python.executable)
        write(folder + b"/pyvenv.cfg", config % (home, system, *python.version))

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
        linker = Linker(self.runfiles + b"/")
        for path, key in plan[b"link"]:
            if path not in self.mirrors:
                self.place(path, linker.link, key, path)
        count = sum(map(len, plan.records.values()))
        if self.mirrors:
            from .mirrors import Mirror

            mirror = Mirror(plan, linker, self.present)
            for path, key in plan[b"link"]:
                if path in self.mirrors:
                    self.place(path, mirror.repeat_folder, path, key)
            self.mirrored_folders = [self.site + b"/" + path for path in mirror.folders]
            count += mirror.count
        self.mirrored_folders += [self.site + b"/" + path for path in linker.folders()]
        return count

    def place(self, path: bytes, make: "Callable[..., None]", *arguments: object) -> None:
        try:
            if not path.startswith(self.clashes):
                make(*arguments)
        except FileExistsError:
            self.clashes += (path + b"/",)

    def write_hook(self, entry: bytes) -> None:
        [(path, text)] = self.plan[b"hook"]
        values = {
            "runfiles": self.runfiles,
            "outer": self.outer_site,
            "libraries": self.libraries,
            "private_libraries": self.private_libraries,
            "lock": entry + b"/.pylaunch/used",
        }
        text += b"config.update(%a)\n" % values
        if self.clashes:
            from .clashes import rescue_modules

            roots, self.warning = rescue_modules(self.plan, self.clashes)
            text += b'config["after"] += %a\n' % roots
        write(path, text)

    def launch(self, final: bytes) -> bytes:
        # The shell that starts the program. Its variables are part of the plan's format.
        python = self.python
        bases = {b"venv": final, b"runfiles": self.runfiles}
        wants = [(bases[base] + b"/" + path).rstrip(b"/") for base, path in self.libraries]
        safe = b"-P" if python.version >= FIRST_WITH_SAFE_PATH else b"-Xpylaunch"
        site = final + b"/" + self.site
        shell = assign(root=self.runfiles, venv=final, site=site, safe=safe, wants=b":".join(wants))
        # head/begin.sh may have kept a sanitizer from its own commands.
        shell += b"export LD_PRELOAD\n"
        shell += b"unset %s\n" % OF_ANOTHER_PYTHON
        if not python.needs_pythonhome:
            shell += b"unset PYTHONHOME\n"
        [(choose_program, start)] = self.plan[b"launch"]
        return shell + python.wrapper_exports + choose_program + python.wrapper_flags + start
