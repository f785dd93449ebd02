"""Usage: run.py COVERAGE_TOOL (FILE | -m MODULE) [ARGUMENT...]

The head starts the program through this script under `bazel coverage`, and if the interpreter has
the flag -S, with which Python does not load the start-up hook.
"""

import os
import runpy
import sys


def main() -> None:
    if "_pylaunch_site" not in sys.modules:
        import site

        site_packages = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
        if sys.path[0] == os.path.realpath(os.path.dirname(__file__)):
            del sys.path[0]
        sys._xoptions.pop("pylaunch", None)
        sys.path.insert(0, site_packages)
        __import__("_pylaunch_site")
        del sys.path[0]
        site.addsitedir(site_packages)
    tool, *command = sys.argv[1:]
    if tool:
        sys.modules["_pylaunch_site"].load("lcov").run_with_coverage(tool, lambda: run(command))
    else:
        run(command)


def run(command: "list[str]") -> None:
    if command[0] == "-m":
        sys.argv[:] = command[1:]
        runpy.run_module(command[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv[:] = command
        runpy.run_path(command[0], run_name="__main__")


if __name__ == "__main__":
    main()
