"""Adds the pins of a lock to a settings file."""

load(":common.bzl", "PYTHON_TOOLCHAIN")
load(":requests.bzl", "REQUEST_ATTRS", "new_request", "run_request")

# The markers follow the target platform, whose interpreter the action may be unable to run.
_SYSTEMS = {
    "linux": ["sys_platform=linux", "platform_system=Linux", "os_name=posix"],
    "macos": ["sys_platform=darwin", "platform_system=Darwin", "os_name=posix"],
}

_IDLE = str(Label("//bazel/node:idle"))

# With no lock there is no action, and no Node to fetch. A computed default would say so more simply,
# but one that reads an unset label crashes Bazel 7.
_idle_without_lock = transition(
    implementation = lambda _settings, attr: {_IDLE: not attr.lock},
    inputs = [],
    outputs = [_IDLE],
)

LOCK_ATTRS = REQUEST_ATTRS | {
    "lock": attr.label(doc = "The versions in this [lock file](locks.md#formats) become `pins`. Its markers are evaluated for the target platform.", allow_single_file = True),
    "lock_includes": attr.label_list(doc = "These are the files that the lock file includes with `-r` or `-c`.", allow_files = True),
    "_aarch64": attr.label(default = Label("@platforms//cpu:aarch64")),
    "_linux": attr.label(default = Label("@platforms//os:linux")),
    "_lock_node": attr.label(default = Label("//bazel/node:unless_idle"), cfg = _idle_without_lock),
    "_macos": attr.label(default = Label("@platforms//os:macos")),
    "_x86_64": attr.label(default = Label("@platforms//cpu:x86_64")),
}

def add_pins(ctx, settings, output):
    """Writes `settings` with the lock's pins to `output`.

    Args:
        ctx: Of a rule with LOCK_ATTRS and the Python toolchain.
        settings: A File.
        output: A File.
    """
    runtime = ctx.toolchains[PYTHON_TOOLCHAIN].py3_runtime
    markers = _platform_markers(ctx)
    files = [settings, ctx.file.lock] + ctx.files.lock_includes
    transitive = []
    if ctx.attr.interpreter:
        python = ctx.attr.interpreter
    else:
        markers += _version_markers(runtime)
        python = runtime.interpreter_path or "./" + runtime.interpreter.path
        if runtime.interpreter:
            transitive.append(depset([runtime.interpreter], transitive = [runtime.files]))
    options = {"lock": ctx.file.lock.path, "markers": markers, "python": python, "settings": settings.path}
    run_request(
        ctx,
        new_request(ctx, "pins", [output], options),
        inputs = depset(files, transitive = transitive),
        outputs = [output],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchPins",
        progress_message = "Reading pins for %{label}",
    )

def _platform_markers(ctx):
    def has(name):
        return ctx.target_platform_has_constraint(getattr(ctx.attr, "_" + name)[platform_common.ConstraintValueInfo])

    markers = [marker for system, values in _SYSTEMS.items() if has(system) for marker in values]
    if has("x86_64"):
        markers.append("platform_machine=x86_64")
    if has("aarch64"):
        markers.append("platform_machine=" + ("arm64" if has("macos") else "aarch64"))
    return markers

def _version_markers(runtime):
    version = getattr(runtime, "interpreter_version_info", None)

    # A platform runtime's version is only what a flag says; the interpreter knows better.
    if not version or version.micro == None or runtime.interpreter_path:
        return []
    full = "{}.{}.{}".format(version.major, version.minor, version.micro)
    markers = ["python_version=" + full.rpartition(".")[0], "python_full_version=" + full]
    if getattr(runtime, "implementation_name", None) == "cpython":
        markers += ["implementation_name=cpython", "platform_python_implementation=CPython", "implementation_version=" + full]
    return markers
