"""Replays the reproducers that `dslx fuzz` writes."""

load(":commands.bzl", "on_ir")
load(":driver.bzl", "driver_script", "driver_test")

visibility(["//rules/..."])

def _crasher_test_impl(ctx):
    programs = ["iverilog"] if ctx.attr.simulate else []
    return driver_script(ctx, [on_ir("run_crasher", [ctx.file.src], {"simulate": ctx.attr.simulate}, programs = programs)])

_crasher_test = driver_test(
    implementation = _crasher_test_impl,
    attrs = {
        "simulate": attr.bool(),
        "src": attr.label(mandatory = True, allow_single_file = True),
    },
)

def generate_crasher_regression_tests(srcs, name = "regression_tests", prefix = "", failing = [], simulate = True, tags = [], **kwargs):
    """Makes a test of each reproducer from `dslx fuzz`, and a suite of them all.

    The test for `crashers/a.x` is `run_crasher_test_a.x`.

    ```starlark
    generate_crasher_regression_tests(
        srcs = glob(["crashers/*"]),
        failing = ["crashers/crasher_433f5244.x"],
    )
    ```

    Args:
      srcs: The reproducers.
      name: The suite, which has the known failures too.
      prefix: The package's path, as XLS's macro takes it. It is only checked.
      failing: Those of `srcs` that are known to fail. `bazel test //...` leaves them out.
      simulate: Whether a reproducer that asks for it is simulated, with the host's simulator.
      tags: Tags for every test.
      **kwargs: Further attributes of every test, such as `size` or `xls_bundle`.
    """
    if prefix and prefix != native.package_name():
        fail("prefix is `{}`, but this package is `{}`".format(prefix, native.package_name()))
    for src in failing:
        if src not in srcs:
            fail("`{}` is in failing, but not in srcs".format(src))
    tests = {src: "run_crasher_test_" + src.replace(":", "/").split("/")[-1] for src in srcs}
    for src, test in tests.items():
        _crasher_test(name = test, src = src, simulate = simulate, tags = tags + (["manual"] if src in failing else []), **kwargs)

    # A suite with no tests would stand for every test of the package.
    if tests:
        native.test_suite(name = name, tests = tests.values(), tags = ["manual"])
