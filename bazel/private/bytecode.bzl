"""Compiles a wheel or a py_library into bytecode packs."""

load("//bazel/node:rules.bzl", "ONE_EXEC_PLATFORM_ATTRS")
load(":python_info.bzl", "short_package")
load(":requests.bzl", "AS_WORKER", "add_files", "new_request", "run_request")
load(":wheel_files.bzl", "directory_of", "modules_to_compile")

# Generated from constants.json.
PACK_SUFFIX = ".pylaunch-pyc"

BYTECODE_ATTRS = ONE_EXEC_PLATFORM_ATTRS | {
    "_compile_pack": attr.label(default = Label(":compile_pack.py"), allow_single_file = True),
}

# About a second of work, so that a large wheel spreads over the cores.
_MAX_MODULES_IN_PACK = 350

_AS_COMPILER = AS_WORKER | {"worker-key-mnemonic": "PylaunchCompile"}

def compile_wheel(ctx, compiler, files, homes):
    """Declares the packs of the current target's wheels.

    Args:
        ctx: Of an aspect with BYTECODE_ATTRS, and as for run_request.
        compiler: A CompilerInfo.
        files: The wheels' Files, as split_files gives them.
        homes: Their directories, as split_files gives them.

    Returns:
        A list of Files.
    """

    # A launch looks for a pack in the directories above a wheel, so it goes as close as it can.
    package = directory_of(short_package(ctx.label))
    inside = [home for home in homes if home.startswith(package)]
    if not inside:
        return []
    directory = inside[0][len(package):] if len(inside) == 1 else ""
    return [_compile_modules(ctx, compiler, part, directory) for part in _split_evenly(modules_to_compile(files, homes))]

def compile_library(ctx, compiler, srcs):
    """Declares the pack of the current py_library.

    Args:
        ctx: As for compile_wheel.
        compiler: A CompilerInfo.
        srcs: Its Files that are in no wheel.

    Returns:
        A list with the File, or an empty one.
    """

    # An import looks for this pack in the directories above its module.
    package = directory_of(short_package(ctx.label))
    modules = [file for file in srcs if file.extension == "py" and directory_of(file.short_path).startswith(package)]
    if not modules:
        return []

    # A program that lists its own directory expects a __pycache__, and no other new name.
    pack = ctx.actions.declare_file("__pycache__/" + ctx.label.name.replace("/", "+") + PACK_SUFFIX)

    # Python should still show the author each SyntaxWarning.
    _compile(ctx, compiler, modules, pack, warnings = "skip")
    return [pack]

def _split_evenly(modules):
    count = (len(modules) + _MAX_MODULES_IN_PACK - 1) // _MAX_MODULES_IN_PACK
    return [modules[len(modules) * part // count:len(modules) * (part + 1) // count] for part in range(count)]

def _compile_modules(ctx, compiler, modules, directory):
    # Targets that name the same files then declare the same action, which Bazel runs once. The
    # name is shipped, so the configuration has no part in it.
    name = "%x" % (hash("\n".join([file.short_path for file in modules])) & 0xffffffff)
    pack = ctx.actions.declare_file(directory + name + PACK_SUFFIX)
    _compile(ctx, compiler, modules, pack, warnings = "ignore")
    return pack

def _compile(ctx, compiler, modules, pack, warnings):
    script = ctx.file._compile_pack
    request = new_request(ctx, "compile", [pack]).add(warnings, format = "warnings=%s")
    request.add(compiler.choice, format = "choice=%s").add(script, format = "script=%s")
    add_files(ctx, request, "source", modules)
    run_request(
        ctx,
        request,
        inputs = modules,
        outputs = [pack],
        tools = [script, compiler.files],
        worker_key = [compiler.choice.path],
        execution_requirements = _AS_COMPILER,
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchCompile",
        progress_message = "Compiling the bytecode of %{label}",
    )
