"""Packs a py_binary into a standalone zip app."""

load(":common.bzl", "CLI_SCRIPT_ATTRS", "CLI_TOOLCHAINS", "run_cli")

def _pylaunch_zip_impl(ctx):
    binary = ctx.attr.binary[DefaultInfo].files_to_run
    app = ctx.actions.declare_file(ctx.attr.out or ctx.label.name + ".pyz")
    shell = ["--shell", ctx.attr.shell] if ctx.attr.shell else []
    compile = ["--compile"] if ctx.attr.compile else []
    run_cli(
        ctx,
        ["pack", binary.executable.path, "--output", app.path, "--quiet"] + shell + compile,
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
    doc = "One executable file that holds a binary and its runfiles, and needs no Node.",
    implementation = _pylaunch_zip_impl,
    executable = True,
    attrs = CLI_SCRIPT_ATTRS | {
        "binary": attr.label(doc = "A py_binary.", mandatory = True, executable = True, cfg = "target"),
        "compile": attr.bool(doc = "Add the bytecode that the build did not make, such as that of first-party code."),
        "out": attr.string(doc = "The file's name; NAME.pyz by default."),
        "shell": attr.string(doc = "For the `#!` line, if the target machine has no /bin/bash."),
    },
    toolchains = CLI_TOOLCHAINS,
)
