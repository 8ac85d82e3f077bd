"""From DSLX to IR and Verilog, with the options as attributes."""

load("//rules:providers.bzl", "DslxInfo", "IrInfo", "VerilogInfo")
load(":actions.bzl", "codegen", "convert", "declare_signature", "interface_input", "optimize", "run_on_source")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver")
load(":host_programs.bzl", "programs_for")
load(":sources.bzl", "ir_attr", "ir_file", "merged", "origin_of")

visibility(["//rules/..."])

def _dslx_to_ir_impl(ctx):
    driver, unoptimized, optimized = action_driver(ctx), ctx.outputs.ir_file, ctx.outputs.opt_ir_file
    ir_origin = convert(driver, ctx.attr.lib[DslxInfo], ctx.attr.top, unoptimized)
    optimize(driver, unoptimized, optimized)
    return IrInfo(ir_file = unoptimized, opt_ir_file = optimized, **ir_origin)

dslx_to_ir = rule(
    doc = "Converts a function or proc to IR, and optimises it.",
    implementation = _dslx_to_ir_impl,
    attrs = DRIVER_ATTRS | {
        "lib": attr.label(doc = "The library whose first source has `top`.", mandatory = True, providers = [DslxInfo]),
        "top": attr.string(doc = "The function or proc, by its DSLX name.", mandatory = True),
    },
    outputs = {"ir_file": "%{name}.ir", "opt_ir_file": "%{name}.opt.ir"},
    provides = [IrInfo],
    toolchains = TOOLCHAINS,
)

INTERFACE_ATTRS = {
    "flop_inputs": attr.bool(doc = "Whether the inputs are registered.", default = True),
    "flop_outputs": attr.bool(doc = "Whether the outputs are registered.", default = True),
    "input_valid_signal": attr.string(doc = "The name of an input that says when the other inputs are valid."),
    "output_valid_signal": attr.string(doc = "The name of an output that says when the result is valid."),
    "reset": attr.string(doc = "The name of the reset input."),
    "target": attr.string(doc = "What the Verilog is shaped for, such as `asic` or `ecp5`. It overrides `//config:target`."),
}

def given_flags(ctx, attrs):
    """Returns the attributes as flags of the same name, but for empty strings and zeros."""
    values = {name: getattr(ctx.attr, name) for name in attrs}
    return {name: value for name, value in values.items() if value or type(value) == "bool"}

_FLAG_ATTRS = INTERFACE_ATTRS | {
    "add_invariant_assertions": attr.string(
        doc = "Overrides `//config:add_invariant_assertions`.",
        values = ["", "true", "false"],
    ),
    "clock_enable": attr.string(doc = "The name of an input that must be set for any register to change."),
    "clock_period_ps": attr.int(doc = "The longest delay that a stage may have."),
    "delay_model": attr.string(doc = "The [delay model](delay-models.md), such as `unit` or `asap7`. By default, the target's own."),
    "module_name": attr.string(doc = "The module's name. By default, the mangled name of the top."),
    "pipeline_stages": attr.int(doc = "The number of stages. Give this, `clock_period_ps` or both."),
    "reset_data_path": attr.bool(doc = "Whether `reset` also clears the data registers.", default = True),
}

_PIPELINE_ATTRS = DRIVER_ATTRS | _FLAG_ATTRS | {
    "codegen_args": attr.string_dict(doc = "Further flags of `dslx codegen`. They override the attributes."),
}

_SOURCE_ATTRS = {
    "deps": attr.label_list(
        doc = "The libraries. The first source of the first has `top`.",
        allow_empty = False,
        mandatory = True,
        providers = [DslxInfo],
    ),
    "top": attr.string(doc = "The function or proc, by its DSLX name.", mandatory = True),
}

_PIPELINE_OUTPUTS = {
    "opt_ir_file": "%{name}.opt.ir",
    "sv_file": "%{name}.sv",
    "unopt_ir_file": "%{name}.unopt.ir",
}

def _codegen_flags(ctx):
    return given_flags(ctx, _FLAG_ATTRS) | ctx.attr.codegen_args

def _to_verilog(ctx, driver, ir, ir_origin, values):
    verilog = ctx.outputs.sv_file
    return [DefaultInfo(files = depset([verilog]))] + codegen(driver, ir, ir_origin, verilog, values)

def _ir_to_verilog_impl(ctx):
    values = given_flags(ctx, ["top"]) | _codegen_flags(ctx)
    return _to_verilog(ctx, action_driver(ctx), ir_file(ctx.attr.ir), origin_of(ctx.attr.ir), values)

ir_to_verilog = rule(
    doc = """Schedules IR into a pipeline, and generates its Verilog.

For a module without a clock, set `codegen_args = {"generator": "combinational"}`. With
`--output_groups=pipeline_report`, any target that generates a pipeline also draws it, as
`<name>.pipeline.html`. The output group `signature` describes the module's ports.

```starlark
ir_to_verilog(
    name = "mac_verilog",
    delay_model = "asap7",
    ir = ":mac_ir",
    module_name = "mac",
    pipeline_stages = 2,
)
```""",
    implementation = _ir_to_verilog_impl,
    attrs = _PIPELINE_ATTRS | {
        "ir": ir_attr("The design"),
        "top": attr.string(doc = "The function or proc, by its mangled name. By default, the IR's own top."),
    },
    outputs = {"sv_file": "%{name}.sv"},
    provides = [VerilogInfo],
    toolchains = TOOLCHAINS,
)

def _dslx_to_pipeline_impl(ctx):
    driver, unoptimized, optimized = action_driver(ctx), ctx.outputs.unopt_ir_file, ctx.outputs.opt_ir_file
    ir_origin = convert(driver, merged(ctx.attr.deps), ctx.attr.top, unoptimized)
    optimize(driver, unoptimized, optimized)
    ir = IrInfo(ir_file = unoptimized, opt_ir_file = optimized, **ir_origin)
    return [ir] + _to_verilog(ctx, driver, optimized, ir_origin, _codegen_flags(ctx))

dslx_to_pipeline = rule(
    doc = """Turns a DSLX function or proc into pipelined Verilog: `dslx_to_ir` and `ir_to_verilog` in one target.

Its defaults are those of `dslx codegen`, not `dslx build`. So a proc with state needs `reset`, and each FIFO is
[a module of yours](verilog.md#networks-and-fifos) unless `codegen_args` has `"materialize_internal_fifos": "true"`.""",
    implementation = _dslx_to_pipeline_impl,
    attrs = _PIPELINE_ATTRS | _SOURCE_ATTRS,
    outputs = _PIPELINE_OUTPUTS,
    provides = [IrInfo, VerilogInfo],
    toolchains = TOOLCHAINS,
)

def _dslx_to_pipeline_eco_impl(ctx):
    driver, sources = action_driver(ctx), merged(ctx.attr.deps)
    values, signature = _codegen_flags(ctx), declare_signature(ctx)
    ir_origin = convert(driver, sources, ctx.attr.top, ctx.outputs.unopt_ir_file)
    interface = interface_input(ir_origin, values)
    inputs = interface | {"baseline_unopt_ir": ctx.file.baseline_unopt_ir}
    outputs = {
        "edits_debug_out": ctx.outputs.eco_edit_file,
        "output_baseline_verilog_path": ctx.outputs.baseline_verilog_file,
        "output_opt_ir": ctx.outputs.opt_ir_file,
        "output_signature_path": signature,
    }
    paths = {name: file.path for name, file in (inputs | outputs).items()}
    run_on_source(
        driver,
        "dslx2pipeline-eco",
        sources,
        {"dslx_top": ctx.attr.top} | driver.conversion_flags | paths | values,
        inputs = inputs.values(),
        mnemonic = "DslxEco",
        outputs = outputs.values(),
        programs = programs_for(values),
        stdout = ctx.outputs.sv_file,
        verb = "Generating Verilog for",
    )
    return [
        DefaultInfo(files = depset([ctx.outputs.sv_file])),
        IrInfo(ir_file = ctx.outputs.unopt_ir_file, opt_ir_file = ctx.outputs.opt_ir_file, **ir_origin),
        VerilogInfo(
            codegen_flags = values,
            codegen_inputs = interface,
            ir_file = ctx.outputs.opt_ir_file,
            signature_file = signature,
            source_ir_file = ctx.outputs.unopt_ir_file,
            verilog_file = ctx.outputs.sv_file,
        ),
    ]

dslx_to_pipeline_eco = rule(
    doc = """Like `dslx_to_pipeline`, but keeps the Verilog close to that of an earlier version of the design.

`<name>.baseline.sv` is the earlier version's Verilog, and `<name>.edits.txt` the difference.""",
    implementation = _dslx_to_pipeline_eco_impl,
    attrs = _PIPELINE_ATTRS | _SOURCE_ATTRS | {
        "baseline_unopt_ir": attr.label(
            doc = "The earlier version's `.unopt.ir` file.",
            allow_single_file = [".ir"],
            mandatory = True,
        ),
    },
    outputs = _PIPELINE_OUTPUTS | {
        "baseline_verilog_file": "%{name}.baseline.sv",
        "eco_edit_file": "%{name}.edits.txt",
    },
    provides = [IrInfo, VerilogInfo],
    toolchains = TOOLCHAINS,
)
