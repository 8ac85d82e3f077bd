"""Pipelines whose stages the designer writes."""

load("//rules:providers.bzl", "DslxInfo")
load(":actions.bzl", "run_on_source")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver")
load(":pipeline.bzl", "INTERFACE_ATTRS", "given_flags")

visibility(["//rules/..."])

_FLAG_ATTRS = INTERFACE_ATTRS | {
    "reset_active_low": attr.bool(doc = "Whether the reset is active when low."),
    "use_system_verilog": attr.bool(doc = "Whether to write SystemVerilog rather than Verilog.", default = True),
}

def _dslx_stitch_pipeline_impl(ctx):
    run_on_source(
        action_driver(ctx),
        "dslx-stitch-pipeline",
        ctx.attr.lib[DslxInfo],
        {"dslx_top": ctx.attr.top, "stages": ",".join(ctx.attr.stages) or None} | given_flags(ctx, _FLAG_ATTRS),
        mnemonic = "DslxStitch",
        stdout = ctx.outputs.sv_file,
        verb = "Stitching",
    )

dslx_stitch_pipeline = rule(
    doc = """Makes a module of each stage function, and a module `top` that joins them with registers.

A stage takes the result of the one before: whole, or with a parameter for each element of its tuple.""",
    implementation = _dslx_stitch_pipeline_impl,
    attrs = DRIVER_ATTRS | _FLAG_ATTRS | {
        "lib": attr.label(doc = "The library whose first source has the stages.", mandatory = True, providers = [DslxInfo]),
        "stages": attr.string_list(doc = "The stage functions. By default `<top>_cycle0`, `<top>_cycle1` and so on."),
        "top": attr.string(doc = "The name of the pipeline's module.", mandatory = True),
    },
    outputs = {"sv_file": "%{name}.sv"},
    toolchains = TOOLCHAINS,
)
