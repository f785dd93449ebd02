import posix

from .base import assign, exists, parent, write
from .plan import Plan
from .python import Python


class Venv:
    # `root` is the runfiles, and `present` where they are until the venv is published.
    def __init__(self, plan: Plan, python: Python, root: bytes, present: bytes = b"") -> None:
        self.plan, self.python, self.root = plan, python, root
        self.present = (present or root) + b"/"
        is_shunned = any(exists(python.outer + b"/" + name) for name, _ in plan[b"shuns"])
        self.outer = b"" if is_shunned else python.outer
        self.site = b"lib/" + python.lib + b"/site-packages"
        # Those of the library path, each as a base and a path.
        self.folders: "list[tuple[bytes, bytes]]" = []
        if plan[b"library"]:
            from .libraries import choose_folders

            self.folders = choose_folders(plan, self.site, root)
        self.mirrors = {path for path, key in plan[b"absent"] if exists(self.present + key)}
        self.left_out = [path for path, key in plan[b"optional"] if not exists(self.present + key)]

    def identity(self) -> bytes:
        python = self.python
        facts = (python.version, python.executable, self.outer, python.has_system_packages)
        found = (self.folders, sorted(self.mirrors), self.left_out)
        return self.plan.line + self.root + repr((facts, found)).encode()

    def write(self, folder: bytes, final: bytes) -> int:
        plan, python, root = self.plan, self.python, self.root + b"/"
        for name in (b"bin", b"include", b"lib", parent(self.site), self.site):
            posix.mkdir(folder + b"/" + name)
        # The plan's paths start here, and so need no version.
        posix.chdir(folder + b"/" + self.site)
        for path, _ in plan[b"folder"]:
            posix.mkdir(path)
        for path, key in plan[b"link"]:
            if path not in self.mirrors:
                posix.symlink(root + key, path)
        for path, target in plan[b"alias"]:
            posix.symlink(target, path)
        for path, text in plan[b"file"]:
            if path not in self.left_out:
                write(path, text)
        count = sum(map(len, plan.records.values()))
        if self.mirrors or self.folders or plan[b"script"]:
            from .extras import write_extras

            count += write_extras(self, folder, final)
        [(path, text)] = plan[b"hook"]
        places = (self.root, self.outer, self.folders)
        write(path, text + b"config.update(runfiles=%a, outer=%a, libraries=%a)\n" % places)
        [(link, isolated)] = plan[b"python"]
        posix.symlink(python.executable, folder + b"/" + link)
        posix.symlink(b"python3", folder + b"/bin/" + python.lib)
        system = b"true" if python.has_system_packages and not isolated else b"false"
        config = b"home = %s\ninclude-system-site-packages = %s\nversion = %d.%d.%d\n"
        config %= (parent(python.executable), system, *python.version)
        write(folder + b"/pyvenv.cfg", config)
        posix.chdir(b"/")
        return count * 4096

    def launch(self, final: bytes) -> bytes:
        python = self.python
        bases = {b"venv": final, b"runfiles": self.root}
        wants = b":".join([(bases[base] + b"/" + path).rstrip(b"/") for base, path in self.folders])
        safe = b"-P" if python.version[1] > 10 else b"-Xpylaunch"
        site = final + b"/" + self.site
        places = assign(root=self.root, venv=final, site=site, safe=safe, wants=wants)
        [(before, after)] = self.plan[b"launch"]
        return places + python.exports + before + python.flags + after
