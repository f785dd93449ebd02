"""Takes pytest and xdist from the python3 on PATH, where a real workspace would use pip.parse."""

_LIST = """
import glob, importlib.util, os
for name in "pytest _pytest py pluggy iniconfig packaging pygments exceptiongroup tomli typing_extensions xdist execnet".split():
    spec = importlib.util.find_spec(name)
    if spec and spec.origin:
        path = os.path.dirname(spec.origin) if spec.submodule_search_locations else spec.origin
        distribution = "pytest_xdist" if name == "xdist" else name
        print(path, *glob.glob(f"{os.path.dirname(path)}/{distribution}-*.dist-info"), sep="\\n")
"""

_BUILD = """
load("@rules_python//python:defs.bzl", "py_library")

py_library(
    name = "host_pytest",
    srcs = glob(["site-packages/**/*.py"], allow_empty = True),
    data = glob(["site-packages/*.dist-info/*"], allow_empty = True),
    imports = ["site-packages"],
    target_compatible_with = {},
    visibility = ["//visibility:public"],
)
"""

def _host_pytest_impl(ctx):
    for path in ctx.execute(["python3", "-c", _LIST]).stdout.splitlines():
        ctx.symlink(path, "site-packages/" + ctx.path(path).basename)

    # Without pytest, `bazel test //...` skips the tests that need it.
    is_found = ctx.path("site-packages/pytest").exists
    ctx.file("BUILD.bazel", _BUILD.format([] if is_found else ["@platforms//:incompatible"]))

host_pytest = repository_rule(implementation = _host_pytest_impl, local = True)
