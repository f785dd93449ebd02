"""Writes a py_binary as the layers of a container image."""

load(":common.bzl", "NODE_TOOLCHAINS", "PYTHON_TOOLCHAIN")
load(":components.bzl", "components_aspect", "components_of", "declare_fragment", "empty_files_of", "without_local_tests")
load(":requests.bzl", "REQUEST_ATTRS", "new_request", "run_request")
load(":run_info.bzl", "run_info_aspect")

# As in launcher/ship/image/arrange.ts.
# Generated from constants.json.
_MAX_WHEEL_LAYERS = 24

_EXTENSIONS = {"gzip": ".tar.gz", "none": ".tar"}

# The files of an image's configuration, by their attributes.
_CONFIGURATION = {
    "cmd": "cmd",
    "config": "config.json",
    "entrypoint": "entrypoint",
    "env": "env",
    "workdir": "workdir",
}

def _layers_impl(ctx):
    components = components_of(ctx, ctx.attr.binary)
    python, wheels = _by_name(components.python), _by_name(components.wheels)
    python_layers = _write_components(ctx, python, ["00-python"] if python else [])
    numbers = range(1, min(len(wheels), _MAX_WHEEL_LAYERS) + 1)
    wheel_layers = _write_components(ctx, wheels, ["%d%d-wheels" % (number // 10, number % 10) for number in numbers])
    app_layer, symlinks = _write_app(ctx, [_files_of(group) for group in python + wheels])
    venv_layer = _declare_layer(ctx, "98-venv")
    run_request(
        ctx,
        new_request(ctx, "venv-layer", [venv_layer], _format(ctx) | {"symlinks": symlinks.path}),
        inputs = depset([symlinks]),
        outputs = [venv_layer],
        mnemonic = "PylaunchLayers",
        progress_message = "Writing %{output}",
    )
    return [DefaultInfo(files = depset(python_layers + wheel_layers + [venv_layer, app_layer]))]

def _format(ctx):
    return {"compression": ctx.attr.compression, "root": ctx.attr.root}

def _declare_layer(ctx, name):
    return ctx.actions.declare_file("{}/{}{}".format(ctx.label.name, name, _EXTENSIONS[ctx.attr.compression]))

def _write_app(ctx, components):
    """Plans the image. Gives the last layer, and a list of the venv's symlinks."""
    binary = ctx.attr.binary[DefaultInfo].files_to_run
    compiler = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch_compiler", None)
    app = _declare_layer(ctx, "99-app")
    symlinks = ctx.actions.declare_file(ctx.label.name + ".pylaunch-symlinks")
    [run_info] = ctx.attr.binary[OutputGroupInfo].pylaunch_run_info.to_list()
    configuration = {name: getattr(ctx.outputs, attribute) for attribute, name in _CONFIGURATION.items()}
    options = _format(ctx) | {
        "binary": binary.executable.path,
        "compiler": compiler.choice.path if compiler else "",
        "configuration": {name: file.path for name, file in configuration.items()},
        "emptyFiles": empty_files_of(ctx.attr.binary),
        "hasBinaryEnv": ctx.attr.binary_env,
        "symlinks": symlinks.path,
        "python": ctx.attr.python,
        "runInfo": run_info.path,
    }
    run_request(
        ctx,
        new_request(ctx, "app-layer", [app], options, components),
        inputs = depset([run_info], transitive = [compiler.files] if compiler else []),
        # As a tool, the binary comes with its runfiles tree.
        tools = [binary],
        outputs = [app, symlinks] + configuration.values(),
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchAppLayer",
        progress_message = "Writing %{output}",
    )
    return app, symlinks

def _by_name(components):
    groups = {}
    for component in components:
        groups.setdefault(component.name, []).append(component)
    return groups.values()

def _files_of(group):
    return depset(transitive = [component.files for component in group])

def _write_components(ctx, groups, names):
    """Only an action knows sizes, so it is one action that decides which wheel gets which layer."""
    layers = [_declare_layer(ctx, name) for name in names]
    if not layers:
        return []
    files = [_files_of(group) for group in groups]
    is_compressed = ctx.attr.compression != "none"
    fragments = [[_fragment_of(ctx, component) for component in group] for group in groups if is_compressed]
    options = _format(ctx) | {"fragments": [[file.path for file in group] for group in fragments]}
    run_request(
        ctx,
        new_request(ctx, "component-layers", layers, options, files),
        inputs = depset([file for group in fragments for file in group], transitive = files),
        outputs = layers,
        mnemonic = "PylaunchLayers",
        progress_message = "Writing the layers of %{label}",
    )
    return layers

def _fragment_of(ctx, component):
    """The names in a tar hold the root, so only images with the default one can share this work."""
    if component.fragment and not ctx.attr.root:
        return component.fragment
    return declare_fragment(ctx, "{}.pylaunch-fragments/{}".format(ctx.label.name, component.deflated.short_path.removeprefix("../")), component.files, ctx.attr.root)

_layers = rule(
    implementation = _layers_impl,
    cfg = without_local_tests,
    attrs = REQUEST_ATTRS | {name: attr.output() for name in _CONFIGURATION} | {
        "binary": attr.label(mandatory = True, executable = True, cfg = "target", aspects = [components_aspect, run_info_aspect]),
        "binary_env": attr.bool(),
        "compression": attr.string(default = "none", values = _EXTENSIONS.keys()),
        "python": attr.string(),
        "root": attr.string(),
    },
    toolchains = NODE_TOOLCHAINS,
)

def pylaunch_layers(name, binary, python = None, root = None, binary_env = False, compression = "none", **kwargs):
    """Writes a binary and its venv as the layers of a [container image](../guides/image.md).

    The outputs are tar files, in the order to apply them. The files `NAME.entrypoint`, `NAME.cmd`, `NAME.env`
    and `NAME.workdir` say how the image starts, and `NAME.config.json` says the same as one JSON file.

    Args:
        name: The name of the target.
        binary: This is the `py_binary` to put into the image.
        python: This is the path of the base image's interpreter, such as `/usr/bin/python3.12`, for a
            binary that has none in its runfiles.
        root: The program goes into this directory of the image. The default is `/app`.
        binary_env: If true, the image also gets the variables of the binary's `env` attribute.
        compression: With `"gzip"`, the tars are compressed, which rules_oci would not do.
        **kwargs: The attributes that all rules have, such as `visibility`, are accepted too.
    """
    outputs = {attribute: "{}.{}".format(name, file) for attribute, file in _CONFIGURATION.items()}
    _layers(name = name, binary = binary, python = python, root = root, binary_env = binary_env, compression = compression, **(outputs | kwargs))
