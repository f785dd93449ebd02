"""One pytest_test for each file."""

load(":helpers.bzl", "as_list", "pick")
load(":pytest.bzl", "NOT_TESTS", "declare_pytest_test")

def pytest_suite(name, srcs, **kwargs):
    """Declares a [`pytest_test`](#pytest_test) for each file, and a `test_suite` of them.

    The test of `unit/test_api.py` is called `NAME_unit.test_api`. Each gets the `conftest.py` files of this
    package that apply to it. A test passes, with its cases skipped, if a filter has deselected them all.

    Args:
        name: The name of the `test_suite`.
        srcs: The files with tests. Any `__init__.py` or `conftest.py` among them goes to every test.
        **kwargs: All other attributes go to each `pytest_test`. `legacy_create_init` is `False` by default.
    """
    if type(as_list(srcs)) != "list":
        fail("the srcs of the pytest_suite {} name its tests, so they must be a list with no select".format(name))
    labels = {native.package_relative_label(src): None for src in as_list(srcs)}
    shared = [label for label in labels if label.name.rpartition("/")[2] in NOT_TESTS]
    tests = {}
    for label in [label for label in labels if label not in shared]:
        conftests = [native.package_relative_label(path) for path in _conftests_above(label)]
        test = "{}_{}".format(name, label.name.removesuffix(".py").replace("/", "."))
        tests[test] = [label] + shared + [each for each in conftests if each not in shared]

    # A test_suite with no tests would stand for all those of its package.
    if not tests:
        fail("the srcs of the pytest_suite {} have no file in which pytest could look for tests".format(name))
    for test, files in tests.items():
        declare_pytest_test(test, files, {"legacy_create_init": False} | kwargs, is_in_suite = True)

    # Any other tag of a test_suite would filter its tests.
    tags = [tag for tag in kwargs.get("tags") or [] if tag == "manual"]
    native.test_suite(name = name, tests = tests.keys(), tags = tags, **pick(kwargs, ["visibility"]))

def _conftests_above(label):
    is_own = label == native.package_relative_label(":" + label.name)
    directories = label.name.split("/")[:-1] if is_own else []
    paths = ["/".join(directories[:depth] + ["conftest.py"]) for depth in range(len(directories) + 1)]
    return native.glob(paths, allow_empty = True)
