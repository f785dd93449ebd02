"""Sets up each interpreter of the venv, while Python processes `00-pylaunch.pth`.

Each step that few interpreters need is in a module that is loaded only for them.
"""

import os
import sys

from . import config
from .importing import wrap_import_methods
from .places import SITE, VENV, in_runfiles

NO_DESCRIPTOR = -1

is_started = False


def start() -> None:
    global is_started
    if is_started:
        return
    if sys.prefix != VENV:
        from .pythonpath import start_hook_of_own_venv

        if start_hook_of_own_venv():
            return
    is_started = True
    # A subinterpreter shares a process that is set up already.
    owns_process = is_main_interpreter()
    if config["has_settings"] or config["outer"]:
        from .settings import apply_variables

        apply_variables()
    if owns_process and config["editable"]:
        from .editable import start_process

        start_process()
    if owns_process and (config["libraries"] or config["fallback_libraries"]):
        from .libraries import settle_library_path

        settle_library_path()
    if owns_process and config["lock"]:
        from .lock import hold_for_life

        hold_for_life(config["lock"])
    add_import_roots()
    wrap_import_methods()
    if config["has_settings"] or config["outer"]:
        from .settings import apply_to_imports

        apply_to_imports()
    if config["editable"]:
        from .editable import set_up_imports

        set_up_imports()
    if not getattr(sys.flags, "safe_path", False) or "PYTHONSAFEPATH" in os.environ:
        from .main_directory import place_main_directory

        place_main_directory(owns_process)
    if owns_process and "PYLAUNCH_COVERAGE_PATHS" in os.environ:
        from .coverage_paths import keep_runfiles_paths_in_all_processes

        keep_runfiles_paths_in_all_processes()
    if owns_process and "PYLAUNCH_COVERAGE" in os.environ:
        from .lcov import measure_child

        measure_child()


def is_main_interpreter() -> bool:
    """Only the main interpreter may handle signals. No other test works on every Python."""
    import _signal  # type: ignore

    try:
        _signal.set_wakeup_fd(_signal.set_wakeup_fd(NO_DESCRIPTOR))
    except ValueError:
        return False
    return True


def add_import_roots() -> None:
    """Puts the binary's import roots before and after site-packages, in the planned order."""
    roots = [*map(in_runfiles, config["before"]), SITE, *map(in_runfiles, config["after"])]
    if "PYTHONPATH" in os.environ:
        from .pythonpath import demote_other_binaries

        demote_other_binaries(roots)
    at = sys.path.index(SITE)
    ahead, known = sys.path[:at], set(roots)
    behind = [entry for entry in sys.path[at:] if entry not in known]
    sys.path[at:] = [root for root in roots if root not in ahead] + behind
