# Links for venvs that have thousands, which a sandboxed test makes and Bazel frees on every run.
# ext4 keeps a target of under 60 bytes in the inode, and gives a longer one a block. So a link
# goes by way of a short name for its runfile's folder.
import posix

# Beside site-packages, where relative paths start.
SHORT_NAMES = b"../.in"
# The first links are absolute, as Bazel's are, so a copy of a small package's links still works.
PLAIN_LINKS = 200


class Linker:
    # `runfiles` ends in a slash.
    def __init__(self, runfiles: bytes) -> None:
        self.runfiles = runfiles
        self.short_names: "dict[bytes, bytes]" = {}
        self.count = 0

    def link(self, key: bytes, path: bytes) -> None:
        self.count += 1
        depth = path.count(b"/")
        if self.count <= PLAIN_LINKS or not depth or path.startswith(b"../"):
            return posix.symlink(self.runfiles + key, path)
        folder, slash, name = key.rpartition(b"/")
        posix.symlink(b"../" * depth + self.short_name_of(folder) + slash + name, path)

    def short_name_of(self, folder: bytes) -> bytes:
        if not self.short_names:
            posix.mkdir(SHORT_NAMES)
        if folder not in self.short_names:
            self.short_names[folder] = b"%s/%x" % (SHORT_NAMES, len(self.short_names))
            posix.symlink(self.runfiles + folder, self.short_names[folder])
        return self.short_names[folder]

    def folders(self) -> "list[bytes]":
        return [SHORT_NAMES] if self.short_names else []
