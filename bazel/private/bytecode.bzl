"""Compiles a wheel, or a standard library, into one pack of bytecode."""

load(":common.bzl", "FlagInfo")

BYTECODE_ATTRS = {
    "_compile_pack": attr.label(default = Label(":compile_pack.py"), allow_single_file = True),
    "_precompile": attr.label(default = Label("//bazel:precompile")),
}

# The interpreter may be for another machine, or absent from this one. An empty pack holds nothing.
_COMMAND = 'PYTHONHASHSEED=0 "$@" 2>/dev/null || : >"$4"'

def compile_pack(ctx, runtime, listing = None, files = [], folder = ""):
    """Declares the pack beside the current target, unless precompiling is off.

    Args:
        ctx: Of a rule or aspect with BYTECODE_ATTRS.
        runtime: The PyRuntimeInfo whose interpreter compiles.
        listing: Args that name `files` as compile_pack.py wants, or None for the standard library.
        files: A list of Files.
        folder: Where in the package the pack goes. Ends with a slash, or is empty.

    Returns:
        A list with the File, or an empty one.
    """
    if not ctx.attr._precompile[FlagInfo].value:
        return []
    pack = ctx.actions.declare_file(folder + ctx.label.name.replace("/", "@") + ".pylaunch-pyc")
    interpreter = [runtime.interpreter] if runtime.interpreter else []
    python = "./" + runtime.interpreter.path if interpreter else runtime.interpreter_path
    script = ctx.file._compile_pack
    ctx.actions.run_shell(
        command = _COMMAND,
        arguments = [python, "-BsS", script.path, pack.path] + ([listing] if listing else []),
        inputs = depset(files + interpreter + [script], transitive = [runtime.files or depset()]),
        outputs = [pack],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchCompile",
        progress_message = "Compiling the bytecode of %{label}",
    )
    return [pack]
