"""Runs DSLX tests on generated Verilog."""

load("//rules:providers.bzl", "DslxInfo", "VerilogInfo")
load(":commands.bzl", "run_tests")
load(":driver.bzl", "driver_script", "driver_test")
load(":sources.bzl", "instrumented_files")

visibility(["//rules/..."])

def _dslx_verilog_test_impl(ctx):
    module, libraries = ctx.attr.verilog[VerilogInfo], ctx.files.verilog_srcs
    values = {
        "evaluator": "verilog",
        "signature_file": module.signature_file.short_path,
        "top": ctx.attr.top,
        "verilog_file": module.verilog_file.short_path,
        "verilog_libraries": ",".join([file.short_path for file in libraries]) or None,
        "verilog_simulator": ctx.attr.simulator,
    }
    files = [module.signature_file, module.verilog_file] + libraries
    return [driver_script(ctx, [run_tests(ctx.attr.lib[DslxInfo], values, files)]), instrumented_files(ctx)]

dslx_verilog_test = driver_test(
    doc = """Runs a library's tests with `top` replaced by its generated Verilog, in a simulator.

It simulates the very file that the `verilog` target writes. Procs meet random back-pressure. The
simulator is [the machine's](toolchains.md#simulators-and-synthesis-tools), and `args` go to `dslx test`.

```starlark
dslx_verilog_test(
    name = "mac_verilog_test",
    lib = ":mac",
    top = "mac",
    verilog = ":mac_verilog",
)
```""",
    implementation = _dslx_verilog_test_impl,
    attrs = {
        "lib": attr.label(doc = "The library that has the tests.", mandatory = True, providers = [DslxInfo]),
        "simulator": attr.string(doc = "The simulator.", default = "iverilog", values = ["iverilog", "verilator"]),
        "top": attr.string(doc = "The function or proc that the Verilog came from, by its DSLX name.", mandatory = True),
        "verilog": attr.label(doc = "The target that generates it.", mandatory = True, providers = [VerilogInfo]),
        "verilog_srcs": attr.label_list(doc = "The modules and packages that it uses.", allow_files = [".sv", ".v"]),
    },
)
