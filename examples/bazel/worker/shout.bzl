"""A rule whose actions run in a persistent worker, where the strategy has one."""

def _shout_impl(ctx):
    output = ctx.actions.declare_file(ctx.label.name + ".txt")
    arguments = ctx.actions.args().add(ctx.attr.text).add(output)
    arguments.use_param_file("@%s", use_always = True).set_param_file_format("multiline")
    ctx.actions.run(
        executable = ctx.executable._worker,
        arguments = [arguments],
        outputs = [output],
        mnemonic = "Shout",
        execution_requirements = {"requires-worker-protocol": "json", "supports-workers": "1"},
        use_default_shell_env = True,
    )
    return [DefaultInfo(files = depset([output]), runfiles = ctx.runfiles([output]))]

shout = rule(
    implementation = _shout_impl,
    attrs = {
        "text": attr.string(),
        "_worker": attr.label(default = ":worker", executable = True, cfg = "exec"),
    },
)
