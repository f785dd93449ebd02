"""rules_python's own py_binary and py_test, with a plan and bytecode in their runfiles."""

load("@rules_python//python:defs.bzl", _py_binary = "py_binary", _py_test = "py_test")
load(":plan.bzl", "pylaunch_mapping", "pylaunch_plan")
load(":settings.bzl", "pylaunch_settings")

_FILES = ["data", "deps", "srcs"]
_PROGRAM = ["imports", "interpreter_args", "main", "main_module", "toolchains"]
_COMMON = ["compatible_with", "deprecation", "restricted_to", "target_compatible_with", "testonly"]

def py_binary(name, launch = None, **kwargs):
    """A py_binary that needs no Node to run.

    Args:
        name: Of the binary.
        launch: A dict with attributes of pylaunch_settings.
        **kwargs: For rules_python's py_binary.
    """
    _py_binary(name = name, **_with_plan(name, launch, kwargs))

def py_test(name, launch = None, **kwargs):
    """A py_test that needs no Node to run.

    Args:
        name: Of the test.
        launch: A dict with attributes of pylaunch_settings.
        **kwargs: For rules_python's py_test.
    """
    _py_test(name = name, **_with_plan(name, launch, kwargs, testonly = True))

def _with_plan(name, launch, kwargs, **defaults):
    def pick(names):
        return {key: kwargs[key] for key in names if kwargs.get(key) != None}

    if launch != None and type(launch) != "dict":
        fail("launch must be a dict, though each of its values may be a select: {}".format(launch))
    common = defaults | pick(_COMMON) | {"tags": ["manual"], "visibility": ["//visibility:private"]}
    helpers = {}
    if launch:
        helpers["settings"] = name + ".pylaunch_settings"
        pylaunch_settings(name = helpers["settings"], binary = name, **(launch | common))

    # Without `launch`, settings that ask for the aliases may be among the data.
    if launch.get("repo_aliases") if launch else kwargs.get("data"):
        helpers["mapping"] = name + ".pylaunch_mapping"
        pylaunch_mapping(name = helpers["mapping"], **(pick(_FILES) | common))
    plan = name + ".pylaunch"
    pylaunch_plan(name = plan, binary = name, **(pick(_FILES + _PROGRAM) | helpers | common))
    data = kwargs.get("data") or []
    data = data.to_list() if type(data) == "depset" else list(data) if type(data) == "tuple" else data
    return kwargs | {"data": data + [":" + plan]}
