# Usage: python -c THIS FILE MODULE ARGUMENT...
# Imports modules from the sections of FILE. The head puts this in single quotes, so it has none.
import sys

if sys.version_info < (3, 8):
    sys.exit("Python %d.%d is not supported" % sys.version_info[:2])


class Sections:
    with open(sys.argv[1], "rb") as file:
        text = file.read(1 << 17)

    def read(self, name: str) -> bytes:
        start = self.text.index(b"\n#pylaunch:" + name.encode() + b"\n") + 12 + len(name)
        return self.text[start : self.text.index(b"\n#pylaunch:", start - 1) + 1]

    def find_spec(self, name: str, *rest: object) -> object:
        if name.split(".")[0] not in ("writer", "unpacker"):
            return None
        return type(vars(sys)["__spec__"])(name, self, is_package="." not in name)

    def create_module(self, spec: object) -> None:
        pass

    def exec_module(self, module: object) -> None:
        exec(self.read(vars(module)["__name__"]), vars(module))


sys.path[:] = filter(None, sys.path)
sys.meta_path.insert(0, Sections())  # type: ignore[arg-type]
__import__(sys.argv.pop(2))
