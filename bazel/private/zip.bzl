"""Packs a py_binary into a standalone zip app."""

load(":common.bzl", "NODE_TOOLCHAINS")
load(":components.bzl", "components_aspect", "components_of", "empty_files_of", "without_local_tests")
load(":requests.bzl", "REQUEST_ATTRS", "new_request", "run_request")

def _pylaunch_zip_impl(ctx):
    binary = ctx.attr.binary[DefaultInfo].files_to_run
    app = ctx.actions.declare_file(ctx.attr.out or ctx.label.name + ".pyz")
    components = components_of(ctx, ctx.attr.binary)
    deflated = [component.deflated for component in components.python + components.wheels]
    options = {
        "binary": binary.executable.path,
        "compile": ctx.attr.compile,
        "deflated": [file.path for file in deflated],
        "emptyFiles": empty_files_of(ctx.attr.binary),
        "shell": ctx.attr.shell,
    }
    run_request(
        ctx,
        new_request(ctx, "pack", [app], options),
        inputs = depset(deflated),
        # As a tool, the binary comes with its runfiles tree.
        tools = [binary],
        outputs = [app],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchZip",
        progress_message = "Packing %{output}",
    )
    return [DefaultInfo(files = depset([app]), executable = app)]

pylaunch_zip = rule(
    doc = """Packs a binary and its runfiles into one executable file, a [zip app](../guides/zip-app.md).""",
    implementation = _pylaunch_zip_impl,
    executable = True,
    cfg = without_local_tests,
    attrs = REQUEST_ATTRS | {
        "binary": attr.label(doc = "This is the `py_binary` to pack.", mandatory = True, executable = True, cfg = "target", aspects = [components_aspect]),
        "compile": attr.bool(doc = "If true, the app also holds bytecode for the sources that the build has not compiled, such as the binary's `srcs`."),
        "out": attr.string(doc = "This names the file. The default is `NAME.pyz`."),
        "shell": attr.string(doc = "This follows `#!` in the app. Set it if the target machine has no `/bin/bash`."),
    },
    toolchains = NODE_TOOLCHAINS,
)
