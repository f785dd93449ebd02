# Usage: python -c THIS FILE MODULE NAME=VALUE...
# Imports modules from the sections of FILE. The head puts this in single quotes, so it has none.
# Its types are in comments, so that Python 2 gets as far as the refusal.
import gc
import sys

if sys.version_info < (3, 8):
    sys.exit("Python %d.%d is not supported" % sys.version_info[:2])

MARKER = b"\n#pylaunch:"
MAX_HEAD_BYTES = 1 << 17


class Sections:
    # The command has no such file at hand, and gives the text itself.
    text = sys.argv[1].encode(sys.getfilesystemencoding(), "surrogateescape")
    if not text.startswith(MARKER):
        with open(text, "rb") as file:
            text = file.read(MAX_HEAD_BYTES)

    def read(self, name):
        # type: (str) -> bytes
        title = MARKER + name.encode() + b"\n"
        start = self.text.index(title) + len(title)
        return self.text[start : self.text.index(MARKER, start - 1) + 1]

    def find_spec(self, name, path, target):
        # type: (str, object, object) -> object
        if name.split(".")[0] not in ("writer", "unpacker"):
            return None
        return type(vars(sys)["__spec__"])(name, self, is_package="." not in name)

    def create_module(self, spec):
        # type: (object) -> None
        pass

    def exec_module(self, module):
        # type: (object) -> None
        exec(self.read(vars(module)["__name__"]), vars(module))


gc.disable()  # It would only take time: the process ends in a moment.
sys.path[:] = filter(None, sys.path)
sys.meta_path.insert(0, Sections())  # type: ignore[arg-type]
__import__(sys.argv[2])
