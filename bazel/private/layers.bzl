"""Writes a py_binary as the layers of a container image."""

load(":common.bzl", "CLI_TOOLCHAINS", "PYTHON_TOOLCHAIN")
load(":parts.bzl", "SHIPPING_ATTRS", "parts_aspect", "parts_of", "run_shipping", "without_local_tests")

# As in launcher/cli/layers/arrange.ts.
_MAX_WHEEL_LAYERS = 24

def _layers_impl(ctx):
    parts = parts_of(ctx, ctx.attr.binary)
    python, wheels = _by_name(parts.python), _by_name(parts.wheels)
    python_layers = _write_parts(ctx, python, ["00-python.tar"] if python else [])
    numbers = range(1, min(len(wheels), _MAX_WHEEL_LAYERS) + 1)
    wheel_layers = _write_parts(ctx, wheels, ["%d%d-wheels.tar" % (number // 10, number % 10) for number in numbers])
    app_layer, links = _write_app(ctx, python + wheels)
    venv_layer = ctx.actions.declare_file(ctx.label.name + "/98-venv.tar")
    run_shipping(
        ctx,
        "venv-layer",
        {"links": links.path, "output": venv_layer.path},
        inputs = depset([links]),
        outputs = [venv_layer],
        mnemonic = "PylaunchLayers",
        progress_message = "Writing %{output}",
    )
    return [DefaultInfo(files = depset(python_layers + wheel_layers + [venv_layer, app_layer]))]

def _write_app(ctx, parts):
    """Plans the image. Gives the last layer, and a list of the venv's links."""
    binary = ctx.attr.binary[DefaultInfo].files_to_run
    compiler = getattr(ctx.toolchains[PYTHON_TOOLCHAIN], "pylaunch_compiler", None)
    app = ctx.actions.declare_file(ctx.label.name + "/99-app.tar")
    links = ctx.actions.declare_file(ctx.label.name + ".pylaunch-links")
    request = {
        "binary": binary.executable.path,
        "compiler": compiler.choice.path if compiler else "",
        "entrypoint": ctx.outputs.entrypoint.path,
        "env": ctx.outputs.env.path,
        "links": links.path,
        "output": app.path,
        "python": ctx.attr.python,
        "root": ctx.attr.root,
    }
    run_shipping(
        ctx,
        "app-layer",
        request,
        parts,
        inputs = compiler.files if compiler else depset(),
        # As a tool, the binary comes with its runfiles tree.
        tools = [binary],
        outputs = [app, links, ctx.outputs.entrypoint, ctx.outputs.env],
        # The interpreter may be a name on PATH, or a script that looks there.
        use_default_shell_env = True,
        mnemonic = "PylaunchAppLayer",
        progress_message = "Writing %{output}",
    )
    return app, links

def _by_name(parts):
    groups = {}
    for part in parts:
        groups.setdefault(part.name, []).append(part.files)
    return [depset(transitive = files) for files in groups.values()]

def _write_parts(ctx, groups, names):
    """Only an action knows sizes, so it is one action that decides which wheel gets which layer."""
    layers = [ctx.actions.declare_file("{}/{}".format(ctx.label.name, name)) for name in names]
    if layers:
        run_shipping(
            ctx,
            "part-layers",
            {"outputs": [layer.path for layer in layers], "root": ctx.attr.root},
            groups,
            inputs = depset(transitive = groups),
            outputs = layers,
            mnemonic = "PylaunchLayers",
            progress_message = "Writing the layers of %{label}",
        )
    return layers

_layers = rule(
    implementation = _layers_impl,
    cfg = without_local_tests,
    attrs = SHIPPING_ATTRS | {
        "binary": attr.label(mandatory = True, executable = True, cfg = "target", aspects = [parts_aspect]),
        "entrypoint": attr.output(),
        "env": attr.output(),
        "python": attr.string(),
        "root": attr.string(),
    },
    toolchains = CLI_TOOLCHAINS,
)

def pylaunch_layers(name, binary, python = None, root = None, **kwargs):
    """Writes a binary and its venv as the layers of a [container image](../guides/image.md).

    The outputs are tar files, in the order to apply them. Give this target to the `tars` of rules_oci's
    `oci_image`, and the files `NAME.entrypoint` and `NAME.env` to its `entrypoint` and `env`.

    Args:
        name: The name of the target.
        binary: This is the `py_binary` to put into the image.
        python: This is the path of the base image's interpreter, such as `/usr/bin/python3.12`, for a
            binary that has none in its runfiles.
        root: The program goes into this folder of the image. The default is `/app`.
        **kwargs: The attributes that all rules have, such as `visibility`, are accepted too.
    """
    _layers(name = name, binary = binary, entrypoint = name + ".entrypoint", env = name + ".env", python = python, root = root, **kwargs)
