"""The rules that measure a cell library with Yosys and OpenSTA."""

load("//rules:providers.bzl", "IrInfo")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "command", "driver_script", "flags", "workspace_flag")
load(":host_programs.bzl", "SYNTHESIS_PROGRAMS")
load(":sources.bzl", "ir_attr", "ir_file", "origin_of")
load(":xls_flow.bzl", "CODEGEN_ATTRS", "default_outputs", "generate_verilog", "verilog_outputs")

visibility(["//rules/..."])

_CELLS_ATTRS = DRIVER_ATTRS | {
    "standard_cells": attr.label(doc = "The Liberty file of the cells.", mandatory = True, allow_single_file = True),
}

# The flag that names each program, by attribute.
_TOOL_FLAGS = {"sta_tool": "fdo_sta_path", "yosys_tool": "fdo_yosys_path"}

def _xls_ir_verilog_fdo_impl(ctx):
    tools = [name for name in _TOOL_FLAGS if getattr(ctx.attr, name)]
    driver = action_driver(ctx, [getattr(ctx.attr, name)[DefaultInfo].files_to_run for name in tools])
    files = {_TOOL_FLAGS[name]: getattr(ctx.executable, name) for name in tools}
    files["fdo_synthesis_libraries"] = ctx.file.standard_cells
    ir, ir_origin = ir_file(ctx.attr.src), origin_of(ctx.attr.src)
    values = {"top": ctx.attr.top or None, "use_fdo": True}
    return generate_verilog(ctx, driver, ir, ir_origin, values, files) + [
        default_outputs(ctx),
        IrInfo(ir_file = ir, opt_ir_file = None, **ir_origin),
    ]

_xls_ir_verilog_fdo = rule(
    implementation = _xls_ir_verilog_fdo_impl,
    attrs = _CELLS_ATTRS | CODEGEN_ATTRS | {"src": ir_attr("The design"), "top": attr.string()} | {
        name: attr.label(allow_files = True, cfg = "exec", executable = True)
        for name in _TOOL_FLAGS
    },
    toolchains = TOOLCHAINS,
)

def xls_ir_verilog_fdo(name, src, verilog_file, standard_cells, codegen_args = {}, yosys_tool = None, sta_tool = None, **kwargs):
    """`xls_ir_verilog`, with stages that [synthesis has measured](scheduling.md#feedback-from-synthesis).

    Args:
      name: The target's name.
      src: An `.ir` file, or a target that makes one.
      verilog_file: The output.
      standard_cells: The Liberty file of the cells.
      codegen_args: Flags of `dslx codegen`, with `clock_period_ps` or `pipeline_stages`, and any `fdo_` flags.
      yosys_tool: Yosys. By default, [the machine's](toolchains.md#simulators-and-synthesis-tools).
      sta_tool: OpenSTA. By default, the machine's.
      **kwargs: The other arguments of `xls_ir_verilog`. `synthesizer_linear_interpolation_factor` is refused.
    """
    if kwargs.pop("synthesizer_linear_interpolation_factor", None):
        fail("synthesizer_linear_interpolation_factor is not supported: use clock_margin_percent in codegen_args")

    # Every output is declared anyway.
    kwargs.pop("outs", None)
    _xls_ir_verilog_fdo(
        name = name,
        src = src,
        codegen_args = codegen_args,
        sta_tool = sta_tool,
        standard_cells = standard_cells,
        yosys_tool = yosys_tool,
        **(verilog_outputs(verilog_file, codegen_args) | kwargs)
    )

def _xls_model_generation_impl(ctx):
    files = {"liberty": ctx.file.standard_cells, "samples_file": ctx.file.samples_file}
    files = {flag: file for flag, file in files.items() if file}
    values = {"name": ctx.label.name} | {flag: file.short_path for flag, file in files.items()}
    output = workspace_flag("output_path", ctx.label.name + ".delays")
    arguments = ["tool", "run_op_characterization", output] + flags(values)
    return driver_script(ctx, [command(arguments, depset(files.values()), SYNTHESIS_PROGRAMS)])

xls_model_generation = rule(
    doc = """With `bazel run`, writes `<name>.delays` in the workspace's root: a delay and area model for `delay_model`.

It runs `dslx characterise`, which needs [the machine's](toolchains.md#simulators-and-synthesis-tools) `yosys` and `sta`, and takes that command's flags after `--`.""",
    implementation = _xls_model_generation_impl,
    attrs = _CELLS_ATTRS | {
        "samples_file": attr.label(doc = "The sizes to measure, as an `OpSamplesList` text proto.", allow_single_file = True),
    },
    executable = True,
    toolchains = TOOLCHAINS,
)
