"""Finds the interpreter that compiles for a configuration, and compiles its standard library."""

load(":bytecode.bzl", "BYTECODE_ATTRS", "PACK_SUFFIX")
load(":common.bzl", "FlagInfo")
load(":runtime.bzl", "UNWRAPPED_ATTRS", "unwrapped_toolchain")
load(":runtime_files.bzl", "command_of", "files_to_compile_with", "has_standard_library", "os_module_of", "version_of")

CompilerInfo = provider(
    doc = "How bytecode is made for the Python runtime of a configuration.",
    fields = {
        "choice": "A File whose one line is the command of the interpreter. It is empty if none can run.",
        "files": "A depset of `choice` and the Files that the interpreter needs.",
        "runtime": "The PyRuntimeInfo that the bytecode is for.",
        "stdlib_pack": "A File, or None if the runtime brings no standard library.",
        "writer_pack": "A File with the launcher's own modules, which a test would compile in every run.",
    },
)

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

def _compiler_impl(ctx):
    runtime = getattr(unwrapped_toolchain(ctx), "py3_runtime", None)
    if not runtime or not ctx.attr._precompile[FlagInfo].value:
        return []
    of_exec = compiler_of(ctx.attr.of_exec_platform)
    if of_exec and _identity_of(of_exec.runtime) == _identity_of(runtime):
        return [of_exec]
    exec_runtimes = [of_exec.runtime] if of_exec else []
    choice, files = _choose(ctx, runtime, exec_runtimes)
    pack = None
    if has_standard_library(runtime):
        pack = ctx.actions.declare_file(ctx.label.name + PACK_SUFFIX)
        os_module = os_module_of(runtime)
        directory = [os_module.dirname] if os_module else []
        _compile_directory(ctx, choice, pack, directory, [files, runtime.files], "the standard library")
    writer_pack = ctx.actions.declare_file(ctx.label.name + ".writer" + PACK_SUFFIX)
    writer = ctx.files._writer
    _compile_directory(ctx, choice, writer_pack, [writer[0].dirname], [files, depset(writer)], "the launcher")
    return [CompilerInfo(choice = choice, files = files, runtime = runtime, stdlib_pack = pack, writer_pack = writer_pack)]

def _compile_directory(ctx, choice, pack, arguments, inputs, subject):
    """This rule is a part of the toolchain that names Node, so it has to do without the worker."""
    script = ctx.file._compile_pack
    ctx.actions.run_shell(
        command = _COMMAND,
        arguments = [choice.path, script.path, pack.path] + arguments,
        inputs = depset([script], transitive = inputs),
        outputs = [pack],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchCompile",
        progress_message = "Compiling the bytecode of " + subject,
    )

def compiler_of(target):
    """The CompilerInfo of a `compiler` Target, or None if there is nothing to compile or no Target."""
    return target[CompilerInfo] if target and CompilerInfo in target else None

def _identity_of(runtime):
    return runtime.interpreter_path, runtime.interpreter, os_module_of(runtime)

def _choose(ctx, runtime, exec_runtimes):
    """Only an action can tell whether an interpreter runs on the exec platform."""
    choice = ctx.actions.declare_file(ctx.label.name + ".pylaunch-choice")
    files = depset(transitive = [files_to_compile_with(each) for each in [runtime] + exec_runtimes])
    script = ctx.file._choose
    exec_python = command_of(exec_runtimes[0]) if exec_runtimes else ""
    ctx.actions.run_shell(
        command = '/bin/sh "$@"',
        arguments = [script.path, choice.path, version_of(runtime), command_of(runtime), exec_python],
        inputs = depset([script], transitive = [files]),
        outputs = [choice],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchChoose",
        progress_message = "Choosing the Python that compiles",
    )
    return choice, depset([choice], transitive = [files])

compiler = rule(
    implementation = _compiler_impl,
    attrs = UNWRAPPED_ATTRS | BYTECODE_ATTRS | {
        "of_exec_platform": attr.label(
            doc = "Another `compiler`. It does all the work where it has the same runtime, and lends its own to a cross build.",
            cfg = "exec",
        ),
        "_choose": attr.label(default = Label(":choose_compiler.sh"), allow_single_file = True),
        "_precompile": attr.label(default = Label("//bazel:precompile")),
        "_writer": attr.label(default = Label("//:writer")),
    },
)
