"""Compiles a wheel, or a standard library, into packs of bytecode."""

load("//bazel/node:rules.bzl", "ONE_EXEC_PLATFORM_ATTRS")
load(":python_info.bzl", "short_package")
load(":wheel_files.bzl", "folder_of", "key_and_path", "modules_to_compile")

PACK_SUFFIX = ".pylaunch-pyc"

BYTECODE_ATTRS = ONE_EXEC_PLATFORM_ATTRS | {
    "_compile_pack": attr.label(default = Label(":compile_pack.py"), allow_single_file = True),
}

# About a second of work, so that a large wheel spreads over the cores.
_MAX_MODULES_IN_PACK = 350

# With no interpreter, the pack is empty. A failure must not leave one, which a cache would keep.
_COMMAND = """
choice=$1 script=$2 pack=$3
shift 3
IFS= read -r python <"$choice"
[ -n "$python" ] || { : >"$pack"; exit; }
said=$(PYTHONHASHSEED=0 "$python" -BsS "$script" "$pack" "$@" 2>&1) && exit
echo "pylaunch: error: $python ended with status $? while it compiled $pack: ${said##*$'\\n'}" >&2
echo 'hint: build again, perhaps with more memory, or pass --@pylaunch//bazel:precompile=false' >&2
exit 1
"""

def compile_wheel(ctx, compiler, files, homes):
    """Declares the packs of the current target's wheels.

    Args:
        ctx: Of an aspect with BYTECODE_ATTRS.
        compiler: A CompilerInfo.
        files: The wheels' Files, as split_files gives them.
        homes: Their folders, as split_files gives them.

    Returns:
        A list of Files.
    """

    # A launch looks for a pack in the folders above a wheel, so it goes as close as it can.
    package = folder_of(short_package(ctx.label))
    inside = [home for home in homes if home.startswith(package)]
    if not inside:
        return []
    folder = inside[0][len(package):] if len(inside) == 1 else ""
    return [_compile_modules(ctx, compiler, part, folder) for part in _split_evenly(modules_to_compile(files, homes))]

def compile_pack(ctx, compiler, pack, arguments, sources, subject):
    """Runs compile_pack.py.

    Args:
        ctx: Of a rule or aspect with BYTECODE_ATTRS.
        compiler: Has `choice` and `files`, as a CompilerInfo does.
        pack: The File to write.
        arguments: A list of what follows the pack on the script's command line.
        sources: A depset of Files.
        subject: What the progress message calls them.
    """
    script = ctx.file._compile_pack
    ctx.actions.run_shell(
        command = _COMMAND,
        arguments = [compiler.choice.path, script.path, pack.path] + arguments,
        inputs = depset([script], transitive = [sources, compiler.files]),
        outputs = [pack],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchCompile",
        progress_message = "Compiling the bytecode of " + subject,
    )

def _split_evenly(modules):
    count = (len(modules) + _MAX_MODULES_IN_PACK - 1) // _MAX_MODULES_IN_PACK
    return [modules[len(modules) * part // count:len(modules) * (part + 1) // count] for part in range(count)]

def _compile_modules(ctx, compiler, modules, folder):
    # Targets that name the same files then declare the same action, which Bazel runs once. The
    # name is shipped, so the configuration has no part in it.
    name = "%x" % (hash("\n".join([file.short_path for file in modules])) & 0xffffffff)
    pack = ctx.actions.declare_file(folder + name + PACK_SUFFIX)
    listing = ctx.actions.args().set_param_file_format("multiline").use_param_file("%s", use_always = True)
    listing.add_all(modules, map_each = key_and_path(ctx), allow_closure = True, expand_directories = False)
    compile_pack(ctx, compiler, pack, [listing], depset(modules), "%{label}")
    return pack
