# Usage: python -c THIS ROOT SOURCE...
# Compiles files beneath a folder that stands for the image's root. Python checks such bytecode by
# the source's hash, so it needs no date.
import os
import py_compile
import sys
from importlib.util import cache_from_source
from types import SimpleNamespace


def compile_parts(hook_file: str) -> None:
    # The start-up hook compiles each of its parts on first use, and keeps the result.
    hook = type(sys)("_pylaunch_site")
    spec = SimpleNamespace(cached=cache_from_source(hook_file))
    vars(hook).update(__path__=["/" + os.path.dirname(hook_file)], __spec__=spec)
    with open(hook_file, "rb") as file:
        exec(file.read(), vars(hook))
    sys.dont_write_bytecode = False
    for name in hook.config["parts"]:
        hook.code_of(name)
    sys.dont_write_bytecode = True


os.chdir(sys.argv[1])
for source in sys.argv[2:]:
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    py_compile.compile(source, dfile="/" + source, doraise=True, invalidation_mode=mode)
    if source.endswith("/_pylaunch_site/__init__.py"):
        compile_parts(source)
