"""rules_python's own py_binary and py_test, with a plan and bytecode in their runfiles."""

load("@pylaunch//bazel/derived:chosen.bzl", "CAN_LEAVE_OUT_PYTHON", "declare_py_test")
load("@rules_python//python:defs.bzl", _py_binary = "py_binary")
load(":helpers.bzl", "as_list", "declare_helper", "pick")
load(":local_tests.bzl", "deps_of_test")
load(":plan.bzl", "configured_mapping", "configured_plan", "pylaunch_mapping", "pylaunch_plan")
load(":settings.bzl", "configured_settings", "pylaunch_settings")

_FILES = ["data", "deps", "srcs"]
_PROGRAM = ["imports", "interpreter_args", "main", "main_module", "pyc_collection", "toolchains"]
_EXPANDED = ["args", "env", "interpreter_args"]
_PLAN_SUFFIX = ".pylaunch"

def py_binary(name, launch = None, **kwargs):
    """Declares rules_python's `py_binary`, and prepares its venv during the build.

    The build works out what the venv holds and compiles the wheels, so the binary needs no Node to run.
    It reports conflicts between wheels and missing shared libraries, and puts the shared libraries of
    `cc_import` and `cc_library` targets in `deps` into the runfiles. The helper targets are named
    `NAME.pylaunch*`, and are private and `manual`. Where pylaunch's toolchain is switched off or does
    not match, the binary starts as it does under rules_python alone.

    Args:
        name: The name of the binary.
        launch: This dict takes the attributes of [`pylaunch_settings`](#pylaunch_settings), except
            `binary`. Each value may be a `select`, but the dict may not.
        **kwargs: All other attributes go to rules_python's `py_binary`.
    """
    _py_binary(name = name, **_with_plan(name, launch, kwargs))

def py_test(name, launch = None, **kwargs):
    """Declares rules_python's `py_test`, and prepares its venv as [`py_binary`](#py_binary) does.

    With `--@pylaunch//bazel:local_tests`, the test has [only a few runfiles](../guides/fast-tests.md)
    for each fetched wheel.

    Args:
        name: The name of the test.
        launch: This is the same as for `py_binary`.
        **kwargs: All other attributes go to rules_python's `py_test`.
    """
    declare_test(name, launch, kwargs)

def declare_test(name, launch, kwargs, is_pytest = False):
    """Declares a `py_test` from the dict of its attributes."""
    expanded = repr([kwargs.get(key) for key in _EXPANDED])
    deps = deps_of_test(as_list(kwargs.get("deps") or []), ":" + name + _PLAN_SUFFIX, expanded)
    declare_py_test(name = name, **(_with_plan(name, launch, kwargs, is_test = True, is_pytest = is_pytest) | {"deps": deps}))

def _with_plan(name, launch, kwargs, is_test = False, is_pytest = False):
    if launch != None and type(launch) != "dict":
        fail("launch must be a dict, though each of its values may be a select: {}".format(launch))
    common = {"testonly": True} if is_test else {}
    helpers = {}
    if launch:
        helpers["settings"] = name + ".pylaunch_settings"
        declare_helper(pylaunch_settings, configured_settings, kwargs, name = helpers["settings"], binary = name, **(launch | common))

    # Without `launch`, settings that ask for the aliases may be among the data.
    if launch.get("repo_aliases") if launch else kwargs.get("data"):
        helpers["mapping"] = name + ".pylaunch_mapping"
        declare_helper(pylaunch_mapping, configured_mapping, kwargs, name = helpers["mapping"], **(pick(kwargs, _FILES) | common))
    plan = name + _PLAN_SUFFIX
    declare_helper(
        pylaunch_plan,
        configured_plan,
        kwargs,
        name = plan,
        binary = name,
        is_pytest = is_pytest,
        is_test = is_test,
        adds_inits = _adds_inits(kwargs.get("legacy_create_init")),
        may_leave_out_python = CAN_LEAVE_OUT_PYTHON,
        **(pick(kwargs, _FILES + _PROGRAM) | helpers | common)
    )
    return kwargs | {"data": as_list(kwargs.get("data") or []) + [":" + plan]}

def _adds_inits(legacy_create_init):
    """Only a warning depends on this, so a select counts as no."""
    if legacy_create_init in (None, -1):
        return "inherit"
    return "yes" if legacy_create_init in (True, 1) else "no"
