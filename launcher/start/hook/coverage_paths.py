"""Makes coverage.py know each runfile by its path in the runfiles.

coverage.py resolves symlinks, and a runfile leads into the source tree. No setting that names a
directory or a package of the runfiles would then match, and reports would show 0%. This runs under
`bazel coverage`, and in a pytest_test with pytest-cov.
"""

import os

from .places import RUNFILES

VARIABLE = "PYLAUNCH_COVERAGE_PATHS"
MAX_SYMLINK_HOPS = 40

real_path = os.path.realpath


def keep_runfiles_paths(by_real_path: "dict[str, str]") -> None:
    """Patches coverage.py. `by_real_path` maps source files to their runfiles."""
    from coverage import files  # type: ignore

    def resolve(path: str) -> str:
        for _ in range(MAX_SYMLINK_HOPS):
            directory, name = os.path.split(os.path.abspath(path))
            path = os.path.join(real_path(directory), name)
            is_runfile = path.startswith(RUNFILES + "/") and os.path.isfile(path)
            if is_runfile or not os.path.islink(path):
                break
            path = os.path.join(real_path(directory), os.readlink(path))
        return by_real_path.get(path, path)

    # This `os` is a copy that coverage.py has made for itself.
    if files.os.path is not os.path:
        files.os.path.realpath = resolve


def keep_runfiles_paths_in_all_processes() -> None:
    """Also reaches the children that pytest-cov measures, such as xdist's workers."""
    os.environ[VARIABLE] = "1"
    try:
        keep_runfiles_paths({})
    except ImportError:
        pass  # This is the venv of another binary, which a test has started.
