"""Gives first-party code the metadata that `pip install` would."""

load("@rules_python//python:defs.bzl", "py_library")
load(":helpers.bzl", "pick")
load(":metadata.bzl", "check_entry_points", "is_distribution_name", "is_version", "normalize_name")

# With the layout of a fetched wheel, it needs no rules of its own in a venv, a zip app or an image.
_SITE_PACKAGES = ".pylaunch-distribution/site-packages"

def pylaunch_distribution(name, distribution, version, entry_points = {}, **kwargs):
    """Declares a library with only a `.dist-info`, so that `importlib.metadata` finds your own code.

    Put it into the `deps` of the library that it describes. It moves no code.

    Args:
        name: The name of the target.
        distribution: The name for `importlib.metadata`, such as `"acme-core"`.
        version: A version as PEP 440 defines it, such as `"2.0"`.
        entry_points: This maps a group to a dict of names and `"module:attribute"` values. Those of
            `console_scripts` become commands in the venv.
        **kwargs: All other attributes, such as `visibility`, go to `py_library`.
    """
    if type(entry_points) != "dict":
        fail("entry_points must be a dict, with no select: {}".format(entry_points))
    _metadata(
        name = name + ".pylaunch_metadata",
        library = name,
        distribution = distribution,
        version = version,
        entry_points = json.encode(entry_points),
        tags = ["manual"],
        visibility = ["//visibility:private"],
        **pick(kwargs, ["compatible_with", "restricted_to", "target_compatible_with", "testonly"])
    )
    py_library(name = name, data = [name + ".pylaunch_metadata"], imports = [name + _SITE_PACKAGES], **kwargs)

def _metadata_impl(ctx):
    distribution, version = ctx.attr.distribution, ctx.attr.version
    if not is_distribution_name(distribution):
        fail("distribution takes letters and digits, with any of . _ - between them, and not {}".format(repr(distribution)))
    if not is_version(version):
        fail("version must follow PEP 440, as \"2.0\" and \"2.1rc1+build.5\" do, and not be {}".format(repr(version)))
    entry_points = json.decode(ctx.attr.entry_points)
    check_entry_points(entry_points)
    texts = {"METADATA": "Metadata-Version: 2.1\nName: {}\nVersion: {}\n".format(distribution, version)}
    if entry_points:
        texts["entry_points.txt"] = "".join([_render_group(*group) for group in entry_points.items()])
    dist_info = "{}-{}.dist-info".format(normalize_name(distribution), version.replace("-", "_"))
    files = []
    for file_name, text in texts.items():
        files.append(ctx.actions.declare_file("/".join([ctx.attr.library + _SITE_PACKAGES, dist_info, file_name])))
        ctx.actions.write(files[-1], text)
    return [DefaultInfo(files = depset(files), runfiles = ctx.runfiles(files))]

def _render_group(group, values):
    return "[{}]\n".format(group) + "".join(["{} = {}\n".format(*pair) for pair in values.items()])

_metadata = rule(
    implementation = _metadata_impl,
    attrs = {
        "distribution": attr.string(),
        "entry_points": attr.string(doc = "As JSON, since no attribute takes nested dicts."),
        "library": attr.string(),
        "version": attr.string(),
    },
)
