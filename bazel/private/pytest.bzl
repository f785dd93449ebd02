"""A py_test whose srcs pytest runs."""

load("//bazel/builtin:version.bzl", "IS_BAZEL_7")
load(":common.bzl", "runfiles_path")
load(":helpers.bzl", "as_list", "configured_rule", "declare_helper")
load(":macros.bzl", "declare_test")

# pytest imports these by itself, and would take them for test modules if they were named.
NOT_TESTS = ["__init__.py", "conftest.py"]
_PLUGIN = Label("//bazel/pytest:plugin")

def pytest_test(name, srcs = [], shard_by = "function", **kwargs):
    """Declares a [`py_test`](#py_test) that runs pytest. pytest and its plugins must be among the `deps`.

    Args:
        name: The name of the test.
        srcs: pytest collects tests from these files, and from any that the test's arguments name.
        shard_by: With `"function"`, all cases of a test function run in one shard. With `"case"`, shards split
            them, and you promise that every process collects the same cases in the same order.
        **kwargs: All other attributes go to `py_test`. `main` has no effect, and `main_module` is an error.
    """
    declare_pytest_test(name, srcs, kwargs | {"shard_by": shard_by})

def declare_pytest_test(name, srcs, attrs, is_in_suite = False):
    """Declares a `pytest_test`.

    Args:
        name: The name of the test.
        srcs: Its files.
        attrs: A dict of its other attributes.
        is_in_suite: Whether a filter that selects nothing may be meant for another test.
    """
    kwargs = dict(attrs)
    shard_by, launch = kwargs.pop("shard_by", "function"), kwargs.pop("launch", None)
    if kwargs.get("main_module"):
        fail("pytest_test runs pytest, so it takes no main_module; use py_test for {}".format(name))

    # In a directory of its own, since a stub may put that directory on sys.path.
    main = name + ".pylaunch_pytest/pylaunch_main.py"
    declare_helper(
        _pytest_main,
        _configured_pytest_main,
        kwargs,
        name = name + ".pylaunch_main",
        test = "{}//{}:{}".format(native.repository_name().rstrip("@"), native.package_name(), name),
        srcs = as_list(srcs),
        shard_by = shard_by,
        is_in_suite = is_in_suite,
        out = main,
        testonly = True,
    )
    own = {"data": as_list(kwargs.get("data") or []) + [_PLUGIN], "main": main, "srcs": as_list(srcs) + [main]}
    declare_test(name, launch, kwargs | own, is_pytest = True)

def _pytest_main_impl(ctx):
    files = [
        runfiles_path(ctx, file)
        for file in ctx.files.srcs
        if file.is_directory or (file.extension == "py" and file.basename not in NOT_TESTS)
    ]
    if not files:
        fail("the srcs of {} have no file in which pytest could look for tests".format(ctx.attr.test))
    options = ["--pylaunch-shard-by=" + ctx.attr.shard_by] + (["--pylaunch-in-suite"] if ctx.attr.is_in_suite else [])
    package = runfiles_path(ctx, ctx.outputs.out).removesuffix("/" + ctx.attr.out.name)
    ctx.actions.expand_template(template = ctx.file._template, output = ctx.outputs.out, substitutions = {
        '"%rlocationpath%"': json.encode(runfiles_path(ctx, ctx.outputs.out)),
        '"%label%"': json.encode(ctx.attr.test),
        '"%package%"': json.encode(package),
        '"%plugin%"': json.encode(runfiles_path(ctx, ctx.files._plugin[0])),
        'bool("%is_bazel_7%")': str(IS_BAZEL_7),
        '["%files%"]': json.encode(files),
        '["%options%"]': json.encode(options),
    })

_DEFINITION = dict(
    implementation = _pytest_main_impl,
    attrs = {
        "is_in_suite": attr.bool(),
        "out": attr.output(),
        "shard_by": attr.string(values = ["function", "case"]),
        "srcs": attr.label_list(allow_files = True),
        "test": attr.string(doc = "The label of the test, for messages."),
        "_plugin": attr.label(default = _PLUGIN),
        "_template": attr.label(default = Label("//bazel/pytest:main.py"), allow_single_file = True),
    },
)

_pytest_main = rule(**_DEFINITION)
_configured_pytest_main = configured_rule(**_DEFINITION)
