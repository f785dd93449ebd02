"""What the files of a Python runtime say of it. Each function takes a PyRuntimeInfo."""

# Beside the standard library's own directory, a compiler reads none of these.
_UNREAD_DIRECTORIES = ["include/", "share/", "lib/itcl", "lib/tcl", "lib/tk"]

# The packages of the standard library that it may read, for a source's encoding or its own start.
_READ_PACKAGES = ["collections", "encodings", "importlib", "lib-dynload", "re"]

def command_of(runtime):
    """What starts the interpreter in an action."""
    return "./" + runtime.interpreter.path if runtime.interpreter else runtime.interpreter_path

def has_standard_library(runtime):
    """Whether the runtime's files hold one, as far as analysis can tell."""
    return any([file.basename == "os.py" or file.is_directory for file in _files_of(runtime)])

def os_module_of(runtime):
    """The File that marks the standard library's directory, or None."""
    found = [file for file in _files_of(runtime) if file.basename == "os.py"]
    return sorted(found, key = lambda file: len(file.path))[0] if found else None

def files_to_compile_with(runtime):
    """Leaves out most of a runtime's thousands of files, which each action would have to stage.

    Args:
        runtime: A PyRuntimeInfo.

    Returns:
        A depset of Files, with the interpreter.
    """
    interpreter = [runtime.interpreter] if runtime.interpreter else []
    os_module = os_module_of(runtime)
    if not os_module:
        return depset(interpreter + _files_of(runtime))
    stdlib = os_module.dirname + "/"
    prefix = "".join([name + "/" for name in stdlib.split("/")[:-len(["lib", "python3.N", ""])]])
    unread = tuple([prefix + directory for directory in _UNREAD_DIRECTORIES])

    def is_read(path):
        if not path.startswith(stdlib):
            return not path.startswith(unread)
        package, slash, _ = path.removeprefix(stdlib).partition("/")
        return not slash or package in _READ_PACKAGES

    return depset(interpreter + [file for file in _files_of(runtime) if is_read(file.path)])

def version_of(runtime):
    """Tells which bytecode a runtime takes.

    Args:
        runtime: A PyRuntimeInfo.

    Returns:
        A text such as "cpython 3.12", or an empty one where neither the runtime nor its paths tell.
    """
    info = getattr(runtime, "interpreter_version_info", None)
    if info and info.minor != None:
        return "{} {}.{}".format(getattr(runtime, "implementation_name", None) or "cpython", info.major, info.minor)
    os_module = os_module_of(runtime)
    for path in [command_of(runtime)] + ([os_module.dirname] if os_module else []):
        name, _, minor = path.rpartition("/")[2].removesuffix("t").partition(".")
        if name == "python3" and minor.isdigit():
            return "cpython 3." + minor
    return ""

def _files_of(runtime):
    return runtime.files.to_list() if runtime.interpreter and runtime.files else []
