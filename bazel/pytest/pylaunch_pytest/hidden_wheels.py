"""Keeps a test's neighbours from hiding wheels.

To import a test, pytest puts the directory above its topmost package first on sys.path. In a
repository with no `__init__.py` files that is the test's own directory, which may well hold a
`redis.py` or a `yaml/`.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder


class WheelFinder:
    def __init__(self, names: set[str]) -> None:
        self.names, self.path = names, list(sys.path)

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, self.path) if name in self.names else None


def keep_wheels_visible(files: list[str]) -> None:
    tops = [topmost_package_of(file) for file in files]
    directories = {os.path.dirname(top) for top in tops}
    neighbours = {
        module_name_of(name) for directory in directories for name in os.listdir(directory)
    }
    # pytest has to import the tests themselves under these names.
    own = {module_name_of(os.path.basename(top)) for top in tops} | {"conftest"}
    hidden = {name for name in neighbours - own if name.isidentifier() and is_in_wheel(name)}
    if hidden and PathFinder in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), WheelFinder(hidden))


def topmost_package_of(path: str) -> str:
    directory = os.path.dirname(path)
    is_package = os.path.isfile(os.path.join(directory, "__init__.py"))
    is_importable = os.path.basename(directory).isidentifier()
    return topmost_package_of(directory) if is_package and is_importable else path


def module_name_of(name: str) -> str:
    return name.partition(".")[0]


def is_in_wheel(name: str) -> bool:
    spec = PathFinder.find_spec(name)
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    return any(os.path.basename(os.path.dirname(place)) == "site-packages" for place in places)
