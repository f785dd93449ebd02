# Repeats folders of the runfiles as real folders of links, less the files that Bazel added.
import posix

from .links import Linker
from .plan import Plan


class Mirror:
    # `present` has the files now, and ends in a slash.
    def __init__(self, plan: Plan, linker: Linker, present: bytes) -> None:
        self.linker, self.present = linker, present
        self.absent = {key for _, key in plan[b"absent"]}
        self.folders: "list[bytes]" = []
        self.count = 0

    def repeat_folder(self, path: bytes, key: bytes) -> None:
        posix.mkdir(path)
        self.folders.append(path)
        for entry in posix.scandir(self.present + key):
            name = b"/" + entry.name
            self.count += 1
            if name != b"/__pycache__" and entry.is_dir(follow_symlinks=False):
                self.repeat_folder(path + name, key + name)
            elif key + name not in self.absent:
                self.linker.link(key + name, path + name)
