"""The steps from DSLX to Verilog. The rules of both vocabularies only choose names and flags."""

load("//rules:providers.bzl", "VerilogInfo")
load(":driver.bzl", "flags", "run_driver")
load(":host_programs.bzl", "programs_for")
load(":sources.bzl", "origin", "own_sources", "search_path")

visibility(["//rules/..."])

def typecheck(driver, sources, output, values = {}):
    """Checks a library's own sources; `output` only records that they passed."""
    run_driver(
        driver,
        ["tool", "typecheck_main"] + sources.srcs + [search_path(sources)] + flags(values),
        inputs = sources.transitive_srcs,
        mnemonic = "DslxTypecheck",
        stdout = output,
        verb = "Checking",
    )

def run_on_source(driver, subcommand, sources, values, *, inputs = [], **kwargs):
    """Runs a subcommand on the first of a `DslxInfo`'s own sources; `kwargs` go to `run_driver`."""
    run_driver(
        driver,
        [subcommand, "--dslx_input_file=" + own_sources(sources)[0].path, search_path(sources)] + flags(values),
        inputs = depset(inputs, transitive = [sources.transitive_srcs]),
        **kwargs
    )

def convert(driver, sources, top, output, values = {}):
    """Converts the function or proc `top`, and all that it uses, to IR. Returns the IR's `origin`."""
    interface = driver.ctx.actions.declare_file(driver.ctx.label.name + ".interface.binpb")
    run_on_source(
        driver,
        "dslx2ir",
        sources,
        {"dslx_top": top} | driver.conversion_flags | values | {"interface_proto_file": interface.path},
        mnemonic = "DslxToIr",
        outputs = [interface],
        stdout = output,
        verb = "Converting to IR",
    )
    return origin(sources.transitive_srcs, interface, output)

def optimize(driver, ir, output, values = {}, inputs = [], log = None):
    """Optimises an IR file.

    Args:
      driver: from `action_driver`.
      ir: the file.
      output: the optimised IR.
      values: the flags of `opt_main`, by name.
      inputs: the other files that it reads.
      log: the file for its messages. That has an action of its own, which runs only on request.
    """
    step = {"arguments": ["ir2opt", ir] + flags(values), "inputs": depset([ir] + inputs)}
    run_driver(driver, mnemonic = "DslxOptimize", stdout = output, verb = "Optimising", **step)
    if log:
        run_driver(driver, log = log, mnemonic = "DslxOptimizeLog", verb = "Logging the optimisation of", **step)

def _run_codegen(driver, ir, values, inputs, outputs, *, other_inputs = depset(), **kwargs):
    """`inputs` and `outputs` are files by the flag that names them, and `kwargs` go to `run_driver`."""
    values = values | {name: file.path for name, file in (inputs | outputs).items()}
    run_driver(
        driver,
        ["ir2pipeline", ir] + flags(values),
        inputs = depset([ir] + inputs.values(), transitive = [other_inputs]),
        outputs = outputs.values(),
        programs = programs_for(values),
        **kwargs
    )

def _pipeline_report(driver, ir, dslx_srcs, values, inputs):
    """An action of its own, so that a comment's edit does not rerun the one that writes Verilog."""
    report = driver.ctx.actions.declare_file(driver.ctx.label.name + ".pipeline.html")
    _run_codegen(
        driver,
        ir,
        values | {"output_verilog_path": "/dev/null"},
        inputs,
        {"output_pipeline_report_path": report},
        mnemonic = "DslxPipelineReport",
        other_inputs = dslx_srcs,
        verb = "Drawing the pipeline of",
    )
    return report

def codegen_records(driver, module, log, outputs):
    """Generates a `VerilogInfo` again, on request, for its log and for the `outputs`, which go by their flag."""
    _run_codegen(
        driver,
        module.ir_file,
        module.codegen_flags,
        module.codegen_inputs,
        outputs,
        log = log,
        mnemonic = "DslxCodegenLog",
        verb = "Logging the code generation of",
    )

def declare_signature(ctx):
    """Returns the file for a module's signature, where the rule has no output for it."""
    return ctx.actions.declare_file(ctx.label.name + ".sig.textproto")

def interface_input(ir_origin, values):
    """Returns the file that gives ports their `#[sv_type]`, by its flag, unless `values` name another."""
    interface = ir_origin["interface_file"]
    return {"ir_interface_proto": interface} if interface and "ir_interface_proto" not in values else {}

def codegen(driver, ir, ir_origin, output, values, inputs = {}, outputs = {}):
    """Schedules an IR file and generates its Verilog.

    Args:
      driver: from `action_driver`.
      ir: the optimised IR.
      ir_origin: its `origin`.
      output: the Verilog file.
      values: the flags of `codegen_main`, by name.
      inputs: the files that it reads, by the flag that names them.
      outputs: the other files that it writes, by the flag that names them.

    Returns:
      A `VerilogInfo`, and an `OutputGroupInfo` with the `pipeline_report` and the `signature`.
    """
    inputs = inputs | interface_input(ir_origin, values)
    signature = outputs.get("output_signature_path") or declare_signature(driver.ctx)
    outputs = outputs | {"output_signature_path": signature}
    _run_codegen(driver, ir, values, inputs, outputs, mnemonic = "DslxCodegen", stdout = output, verb = "Generating Verilog for")
    is_pipeline = values.get("generator") != "combinational"
    reports = [_pipeline_report(driver, ir, ir_origin["dslx_srcs"], values, inputs)] if is_pipeline else []
    return [
        VerilogInfo(
            codegen_flags = values,
            codegen_inputs = inputs,
            ir_file = ir,
            signature_file = signature,
            source_ir_file = ir_origin["source_ir_file"],
            verilog_file = output,
        ),
        OutputGroupInfo(pipeline_report = reports, signature = [signature]),
    ]
