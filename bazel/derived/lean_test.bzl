"""rules_python's own py_test, which leaves out the interpreter's files when it is a local test."""

# buildifier: disable=bzl-visibility
load("@rules_python//python/private:py_test_macro.bzl", "py_test_macro")

# buildifier: disable=bzl-visibility
load("@rules_python//python/private:py_test_rule.bzl", "create_py_test_rule_builder")

# buildifier: disable=bzl-visibility
load("//bazel/private:wheel_index.bzl", "LocalTestInfo")

def _derive():
    builder = create_py_test_rule_builder()
    stock_impl = builder.implementation()
    builder.set_implementation(lambda ctx: _without_python(ctx, stock_impl(ctx)))
    return builder.build()

def _without_python(ctx, providers):
    if not any([dep[LocalTestInfo].leaves_out_python for dep in ctx.attr.deps if LocalTestInfo in dep]):
        return providers
    [stock] = [each for each in providers if type(each) == "DefaultInfo"]
    [program] = [each for each in providers if hasattr(each, "app_runfiles")]
    executable = ctx.actions.declare_file(ctx.label.name)
    own = [file for file in [executable, program.build_data_file, program.stage2_bootstrap] if file]
    runfiles = program.app_runfiles.merge(ctx.runfiles(own))
    lean = DefaultInfo(executable = executable, files = stock.files, runfiles = runfiles)
    return [lean] + [each for each in providers if type(each) != "DefaultInfo"]

CAN_LEAVE_OUT_PYTHON = True

# Queries and aspects know a rule by this name.
py_test = _derive()

def declare_py_test(**kwargs):
    py_test_macro(py_test, **kwargs)
