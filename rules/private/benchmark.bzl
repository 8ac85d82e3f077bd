"""Benchmarks of IR and of generated Verilog."""

load("//rules:providers.bzl", "VerilogInfo")
load(":commands.bzl", "on_files", "on_ir")
load(":data.bzl", "xls_synthesis_metrics")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "bundle_of", "driver_script")
load(":host_programs.bzl", "launcher")
load(":reports.bzl", "ir_to_gates")
load(":sources.bzl", "ir_attr", "ir_file")
load(":xls_arguments.bzl", "xls_arguments")
load(":xls_flow.bzl", "option_files", "xls_ir_verilog")

visibility(["//rules/..."])

_SCHEDULING_FLAGS = ["clock_margin_percent", "clock_period_ps", "delay_model", "pipeline_stages", "worst_case_throughput"]

BENCHMARK_ATTRS = {
    "benchmark_ir_args": attr.string_dict(doc = "Flags of `dslx benchmark`. `delay_model` is `unit` unless given."),
    "codegen_options_proto": attr.label(doc = "Options of code generation for the benchmark.", allow_single_file = True),
    "scheduling_options_proto": attr.label(doc = "Scheduling options for the benchmark.", allow_single_file = True),
}

def benchmark(ctx, ir):
    """Returns the command of a rule with `BENCHMARK_ATTRS` and `top`."""
    files = option_files(ctx)
    defaults = {"delay_model": None if "scheduling_options_proto" in files else "unit", "top": ctx.attr.top or None}
    return on_ir("benchmark_main", [ir], defaults | xls_arguments(ctx.attr.benchmark_ir_args), files)

def _xls_benchmark_ir_impl(ctx):
    return driver_script(ctx, [benchmark(ctx, ir_file(ctx.attr.src))])

_xls_benchmark_ir = rule(
    implementation = _xls_benchmark_ir_impl,
    attrs = DRIVER_ATTRS | BENCHMARK_ATTRS | {"src": ir_attr("The design"), "top": attr.string()},
    executable = True,
    toolchains = TOOLCHAINS,
)

_YOSYS_SCRIPT = 'synth -auto-top -flatten; ltp -noff; dfflibmap -liberty "{0}"; abc -liberty "{0}"; clean; stat -liberty "{0}"'

def _yosys_log_impl(ctx):
    cells, log = ctx.file.standard_cells, ctx.actions.declare_file(ctx.label.name + ".log")
    verilog = [ctx.attr.verilog[VerilogInfo].verilog_file] + ctx.files.verilog_deps
    yosys = ["yosys", "-q", "-l", log.path, "-f", "verilog -sv", "-p", _YOSYS_SCRIPT.format(cells.path)]
    ctx.actions.run(
        executable = "/bin/sh",
        arguments = launcher(bundle_of(ctx), ["yosys"], '"$PATH"') + yosys + [file.path for file in verilog],
        inputs = [cells] + verilog,
        outputs = [log],
        mnemonic = "DslxSynthesize",
        progress_message = "Synthesising %{label}",
        toolchain = Label("//:toolchain_type"),
        use_default_shell_env = True,
    )
    return DefaultInfo(files = depset([log]))

_yosys_log = rule(
    implementation = _yosys_log_impl,
    attrs = DRIVER_ATTRS | {
        "standard_cells": attr.label(allow_single_file = True, mandatory = True),
        "verilog": attr.label(mandatory = True, providers = [VerilogInfo]),
        "verilog_deps": attr.label_list(allow_files = [".sv", ".v"]),
    },
    toolchains = TOOLCHAINS,
)

def _synthesis(name, src, codegen_args, standard_cells, verilog_deps, kwargs, common):
    bundle = {"xls_bundle": kwargs.get("xls_bundle")}
    if not standard_cells:
        ir_to_gates(name = name + "_gates", ir_src = src, **(common | bundle))
        return
    is_scheduled = "clock_period_ps" in codegen_args or "generator" in codegen_args
    xls_ir_verilog(
        name = name + "_verilog",
        src = src,
        codegen_args = ({} if is_scheduled else {"pipeline_stages": "1"}) | codegen_args,
        top = kwargs.get("top"),
        verilog_file = name + "_verilog.v",
        **(common | bundle)
    )
    _yosys_log(name = name + "_yosys", standard_cells = standard_cells, verilog = name + "_verilog", verilog_deps = verilog_deps, **(common | bundle))
    xls_synthesis_metrics(name = name + "_synthesis", srcs = [name + "_yosys"], **(common | bundle))

def xls_benchmark_ir(
        name,
        src,
        synthesize = True,
        codegen_args = {},
        benchmark_ir_args = {},
        standard_cells = None,
        verilog_deps = [],
        tags = None,
        ir_tags = None,
        synth_tags = None,
        **kwargs):
    """With `bazel run`, prints a design's size, critical path and schedule.

    Args:
      name: The target's name.
      src: An `.ir` file, or a target that makes one.
      synthesize: Whether to add a report that is built on request. With `standard_cells` it is
        `<name>_synthesis`, the `xls_synthesis_metrics` of the machine's `yosys`. Otherwise it is
        `<name>_gates`, an `ir_to_gates`.
      codegen_args: Flags of `dslx codegen` for synthesis. Those that schedule are also the defaults
        of `benchmark_ir_args`.
      benchmark_ir_args: Flags of `dslx benchmark`. `delay_model` is `unit` unless given.
      standard_cells: The Liberty file of the cells.
      verilog_deps: The Verilog files that synthesis needs besides the generated one.
      tags: Tags for all targets.
      ir_tags: Tags for the benchmark.
      synth_tags: Tags for the report.
      **kwargs: `top`, `codegen_options_proto`, `scheduling_options_proto`, `xls_bundle`, and the attributes that all rules have.
    """
    scheduling = {flag: value for flag, value in codegen_args.items() if flag in _SCHEDULING_FLAGS}
    _xls_benchmark_ir(
        name = name,
        benchmark_ir_args = scheduling | benchmark_ir_args,
        src = src,
        tags = (tags or []) + (ir_tags or []),
        **kwargs
    )
    if synthesize:
        common = {"tags": depset(["manual"] + (tags or []) + (synth_tags or [])).to_list(), "testonly": kwargs.get("testonly")}
        _synthesis(name, src, codegen_args, standard_cells, verilog_deps, kwargs, common)

def _xls_benchmark_verilog_impl(ctx):
    module = ctx.attr.verilog_target[VerilogInfo]
    values = module.codegen_flags | {"block_metrics_path": "/dev/stdout", "output_verilog_path": "/dev/null"}
    return driver_script(ctx, [on_files(["ir2pipeline"], [module.ir_file], values, module.codegen_inputs)])

xls_benchmark_verilog = rule(
    doc = "With `bazel run`, prints a generated module's flop count, delays and operations.",
    implementation = _xls_benchmark_verilog_impl,
    attrs = DRIVER_ATTRS | {
        "verilog_target": attr.label(doc = "The target that generates it.", mandatory = True, providers = [VerilogInfo]),
    },
    executable = True,
    toolchains = TOOLCHAINS,
)
