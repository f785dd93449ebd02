"""The module through which rules_python tells a program about its build, for programs that import
it.
"""

import os

import _pylaunch_site as hook

BUILD_DATA_FILE = os.fsdecode(hook.config["build_data"])


def get_build_data() -> str:
    path = hook.load("places").in_built_runfiles(hook.config["build_data"])
    with open(path, encoding="utf-8-sig") as data:
        return data.read()
