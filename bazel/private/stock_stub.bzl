"""Puts the wrapped runtime's own stub into the launcher, for binaries with no plan and no Node.

The rule of each binary then fills in the placeholders of both. launcher/start/head/stock runs it.
"""

load(":common.bzl", "FlagInfo")

_CHOICES = ["auto", "stock", "node"]

# Builtins only, so the action needs no PATH.
_INSERT = """
while IFS= read -r line; do
  [[ $line != %pylaunch_stock_stub% ]] || line=$(<"$2")
  printf '%s\\n' "$line"
done <"$1" >"$3"
"""

STOCK_STUB_ATTRS = {"_without_plan": attr.label(default = Label("//bazel:without_plan"))}

def _without_plan_flag_impl(ctx):
    if ctx.build_setting_value not in _CHOICES:
        fail("--@pylaunch//bazel:without_plan must be one of {}: {}".format(", ".join(_CHOICES), ctx.build_setting_value))
    return [FlagInfo(value = ctx.build_setting_value)]

without_plan_flag = rule(
    implementation = _without_plan_flag_impl,
    attrs = {"scope": attr.string()},
    build_setting = config.string(flag = True),
)

def may_use_node(ctx):
    """For a rule with STOCK_STUB_ATTRS: whether a binary with no plan looks for Node."""
    return ctx.attr._without_plan[FlagInfo].value != "stock"

def with_stock_stub(ctx, launcher, substitutions, stub):
    """Makes the bootstrap template.

    Args:
        ctx: Of a rule with STOCK_STUB_ATTRS.
        launcher: The File of pylaunch's template.
        substitutions: For the launcher alone.
        stub: The File of the template that the launcher replaces, or None.

    Returns:
        A File. It has no stock stub if the flag says `node`, or if the runtime has no other stub.
    """
    choice = ctx.attr._without_plan[FlagInfo].value
    template = ctx.actions.declare_file(ctx.label.name + ".launcher")
    if choice == "node" or not stub:
        ctx.actions.expand_template(template = launcher, output = template, substitutions = substitutions)
        return template

    filled = ctx.actions.declare_file(ctx.label.name + ".launcher-alone")
    ctx.actions.expand_template(template = launcher, output = filled, substitutions = substitutions | {
        "%pylaunch_stock_language%": "shell" if stub.extension == "sh" else "python",
        "%pylaunch_without_plan%": choice,
    })

    # To Python the launcher is one string, which three quotes would end.
    escaped = ctx.actions.declare_file(ctx.label.name + ".stock-stub")
    ctx.actions.expand_template(template = stub, output = escaped, substitutions = {"'": "@pylaunch:quote@"})
    ctx.actions.run_shell(
        command = _INSERT,
        arguments = [ctx.actions.args().add_all([filled, escaped, template])],
        inputs = [filled, escaped],
        outputs = [template],
        mnemonic = "PylaunchTemplate",
        progress_message = "Putting the stock stub into %{output}",
    )
    return template
