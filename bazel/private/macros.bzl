"""rules_python's own py_binary and py_test, with a plan and bytecode in their runfiles."""

load("@pylaunch//bazel/derived:py_test.bzl", "CAN_LEAVE_OUT_PYTHON", _py_test = "py_test")
load("@rules_python//python:defs.bzl", _py_binary = "py_binary")
load(":local_tests.bzl", "deps_of_test")
load(":plan.bzl", "pylaunch_mapping", "pylaunch_plan")
load(":settings.bzl", "pylaunch_settings")

_FILES = ["data", "deps", "srcs"]
_PROGRAM = ["imports", "interpreter_args", "main", "main_module", "pyc_collection", "toolchains"]
_COMMON = ["compatible_with", "deprecation", "restricted_to", "target_compatible_with", "testonly"]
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
    expanded = repr([kwargs.get(key) for key in _EXPANDED])
    deps = deps_of_test(as_list(kwargs.get("deps") or []), ":" + name + _PLAN_SUFFIX, expanded)
    _py_test(name = name, **(_with_plan(name, launch, kwargs, is_test = True) | {"deps": deps}))

def _with_plan(name, launch, kwargs, is_test = False):
    def pick(names):
        return {key: kwargs[key] for key in names if kwargs.get(key) != None}

    if launch != None and type(launch) != "dict":
        fail("launch must be a dict, though each of its values may be a select: {}".format(launch))
    common = helper_attrs(kwargs, testonly = True) if is_test else helper_attrs(kwargs)
    helpers = {}
    if launch:
        helpers["settings"] = name + ".pylaunch_settings"
        pylaunch_settings(name = helpers["settings"], binary = name, **(launch | common))

    # Without `launch`, settings that ask for the aliases may be among the data.
    if launch.get("repo_aliases") if launch else kwargs.get("data"):
        helpers["mapping"] = name + ".pylaunch_mapping"
        pylaunch_mapping(name = helpers["mapping"], **(pick(_FILES) | common))
    plan = name + _PLAN_SUFFIX
    adds_inits = _adds_inits(kwargs.get("legacy_create_init"))
    pylaunch_plan(name = plan, binary = name, is_test = is_test, adds_inits = adds_inits, may_leave_out_python = CAN_LEAVE_OUT_PYTHON, **(pick(_FILES + _PROGRAM) | helpers | common))
    return kwargs | {"data": as_list(kwargs.get("data") or []) + [":" + plan]}

def _adds_inits(legacy_create_init):
    """Only a warning depends on this, so a select counts as no."""
    if legacy_create_init in (None, -1):
        return "inherit"
    return "yes" if legacy_create_init in (True, 1) else "no"

def helper_attrs(kwargs, **defaults):
    """The common attributes for a helper of the target that has `kwargs`."""
    shared = {key: kwargs[key] for key in _COMMON if kwargs.get(key) != None}
    return defaults | shared | {"tags": ["manual"], "visibility": ["//visibility:private"]}

def as_list(labels):
    """Makes the value of a label_list attribute one that a list can be added to."""
    return labels.to_list() if type(labels) == "depset" else list(labels) if type(labels) == "tuple" else labels
