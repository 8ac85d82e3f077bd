"""Reports on the delay and size of a design."""

load("//rules:providers.bzl", "IrInfo")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "flags", "run_driver")
load(":sources.bzl", "ir_attr", "ir_file")

visibility(["//rules/..."])

def _ir_to_delay_info_impl(ctx):
    target = ctx.attr.ir
    ir = target[IrInfo].ir_file if ctx.attr.use_unopt_ir and IrInfo in target else ir_file(target)
    run_driver(
        action_driver(ctx),
        ["ir2delayinfo", ir] + flags({"delay_model": ctx.attr.delay_model, "top": ctx.attr.top or None}),
        inputs = depset([ir]),
        mnemonic = "DslxDelayInfo",
        stdout = ctx.outputs.delay_info,
        verb = "Estimating the delay of",
    )

ir_to_delay_info = rule(
    doc = "Reports a design's critical path.",
    implementation = _ir_to_delay_info_impl,
    attrs = DRIVER_ATTRS | {
        "delay_model": attr.string(doc = "A built-in [delay model](delay-models.md), such as `unit` or `asap7`.", mandatory = True),
        "ir": ir_attr("The design"),
        "top": attr.string(doc = "The function or proc. By default, the IR's own top."),
        "use_unopt_ir": attr.bool(doc = "Whether to report on the IR before optimisation."),
    },
    outputs = {"delay_info": "%{name}.txt"},
    toolchains = TOOLCHAINS,
)

def _ir_to_gates_impl(ctx):
    ir = ir_file(ctx.attr.ir_src)
    run_driver(
        action_driver(ctx),
        ["ir2gates", ir] + flags({"fraig": ctx.attr.fraig, "output_json": ctx.outputs.metrics_json.path}),
        inputs = depset([ir]),
        mnemonic = "DslxGates",
        outputs = [ctx.outputs.metrics_json],
        stdout = ctx.outputs.gates_file,
        verb = "Counting the gates of",
    )

ir_to_gates = rule(
    doc = "Reports the size and depth of a function as an and-inverter graph.",
    implementation = _ir_to_gates_impl,
    attrs = DRIVER_ATTRS | {
        "fraig": attr.bool(doc = "Whether to merge equivalent gates, which takes longer.", default = True),
        "ir_src": ir_attr("The design"),
    },
    outputs = {"gates_file": "%{name}.txt", "metrics_json": "%{name}.json"},
    toolchains = TOOLCHAINS,
)
