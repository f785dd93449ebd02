"""What rules_python tells a program about its own build."""

import os

import _pylaunch

BUILD_DATA_FILE = os.fsdecode(_pylaunch.config["build_data"])


def get_build_data() -> str:
    with open(_pylaunch.in_runfiles(_pylaunch.config["build_data"]), encoding="utf-8-sig") as data:
        return data.read()
