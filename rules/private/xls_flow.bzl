"""From DSLX to IR and Verilog, with the options as dictionaries of flags."""

load("@bazel_skylib//lib:paths.bzl", "paths")
load("@bazel_skylib//rules:build_test.bzl", "build_test")
load("//rules:providers.bzl", "IrInfo")
load(":actions.bzl", "codegen", "codegen_records", "convert", "optimize")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver")
load(":dslx_tests.bzl", "CONFIGURED_VALUES_ATTRS", "configured_values")
load(":sources.bzl", "LIBRARY_OR_SRCS_ATTRS", "ir_attr", "ir_file", "library_or_srcs", "origin_of", "own_sources")
load(":xls_arguments.bzl", "xls_arguments")

visibility(["//rules/..."])

# The outputs that come with Verilog, by attribute.
_BY_PRODUCTS = {
    "block_ir_file": struct(flag = "output_block_ir_path", suffix = ".block.ir", scheduled = False),
    "module_sig_file": struct(flag = "output_signature_path", suffix = ".sig.textproto", scheduled = False),
    "schedule_file": struct(flag = "output_schedule_path", suffix = ".schedule.textproto", scheduled = True),
    "schedule_ir_file": struct(flag = "output_schedule_ir_path", suffix = ".schedule.opt.ir", scheduled = True),
    "verilog_line_map_file": struct(
        flag = "output_verilog_line_map_path",
        suffix = ".verilog_line_map.textproto",
        scheduled = False,
    ),
}

# The outputs that record how a design was compiled. They are built only on request.
_CODEGEN_RECORDS = {
    "block_metrics_file": struct(flag = "block_metrics_path", suffix = ".metrics.textproto"),
    "codegen_log_file": struct(flag = None, suffix = ".codegen.log"),
    "codegen_options_used_textproto_file": struct(
        flag = "codegen_options_used_textproto_file",
        suffix = ".codegen_options.textproto",
    ),
    "scheduling_options_used_textproto_file": struct(
        flag = "scheduling_options_used_textproto_file",
        suffix = ".schedule_options.textproto",
    ),
}
_OPTIMIZER_RECORDS = {"opt_log_file": ".opt.log", "opt_options_used_textproto_file": ".opt_options.txtbp"}

_OPTION_FILES = ["codegen_options_proto", "scheduling_options_proto"]

_TOP = {"top": attr.string()}
_FROM_IR = {"src": ir_attr("The design")} | _TOP

_CONVERT = LIBRARY_OR_SRCS_ATTRS | CONFIGURED_VALUES_ATTRS | {
    "dslx_top": attr.string(mandatory = True),
    "ir_conv_args": attr.string_dict(),
    "ir_file": attr.output(mandatory = True),
}

_OPTIMIZE = _TOP | {
    "debug_srcs": attr.label_list(allow_files = True),
    "opt_ir_args": attr.string_dict(),
    "opt_ir_file": attr.output(mandatory = True),
    "pass_pipeline": attr.label(allow_files = True),
    "ram_rewrites": attr.label_list(allow_files = True),
} | {name: attr.output(mandatory = True) for name in _OPTIMIZER_RECORDS}

CODEGEN_ATTRS = (
    {"codegen_args": attr.string_dict(), "verilog_file": attr.output(mandatory = True)} |
    {name: attr.label(allow_single_file = True) for name in _OPTION_FILES} |
    {name: attr.output() for name in _BY_PRODUCTS | _CODEGEN_RECORDS}
)

def _convert(ctx, driver, sources):
    if len(own_sources(sources)) > 1:
        fail("dslx_top needs one source file to be in, and there are {}".format(len(sources.srcs)))
    values = configured_values(ctx) | xls_arguments(ctx.attr.ir_conv_args)
    return convert(driver, sources, ctx.attr.dslx_top, ctx.outputs.ir_file, values)

def _text_proto(values):
    """Each flag of the optimiser is a field of XLS's `OptFlagsProto`."""
    is_bare = lambda value: value.lstrip("-").isdigit() or value.lower() in ("true", "false")
    return "".join([
        "{}: {}\n".format(name, value.lower() if is_bare(value) else json.encode(value))
        for name, value in values.items()
        if value != None
    ])

def _optimize(ctx, driver, ir, top):
    values = top | xls_arguments(ctx.attr.opt_ir_args)
    ctx.actions.write(ctx.outputs.opt_options_used_textproto_file, _text_proto(values))
    if ctx.files.ram_rewrites:
        values["ram_rewrites_pb"] = ",".join([file.path for file in ctx.files.ram_rewrites])
    optimize(driver, ir, ctx.outputs.opt_ir_file, values, ctx.files.debug_srcs + ctx.files.ram_rewrites, ctx.outputs.opt_log_file)

def option_files(ctx):
    """Returns the files of options that a target names, by the flag that reads each."""
    return {name: getattr(ctx.file, name) for name in _OPTION_FILES if getattr(ctx.file, name)}

def default_outputs(ctx):
    """Returns a `DefaultInfo` with the IR, the Verilog and its by-products, as far as the rule has them."""
    names = ["ir_file", "opt_ir_file", "verilog_file"] + _BY_PRODUCTS.keys()
    return DefaultInfo(files = depset([getattr(ctx.outputs, name) for name in names if getattr(ctx.outputs, name, None)]))

def generate_verilog(ctx, driver, ir, ir_origin, values, files = {}):
    """Declares the actions of a rule that has `CODEGEN_ATTRS`.

    Args:
      ctx: the rule.
      driver: from `action_driver`.
      ir: the optimised IR.
      ir_origin: its `origin`.
      values: flags that `codegen_args` may override.
      files: further inputs, by the flag that names them.

    Returns:
      The providers of `codegen`.
    """
    verilog = ctx.outputs.verilog_file
    if verilog.extension not in ("v", "sv"):
        fail("verilog_file must end in .v or .sv, and {} does not".format(verilog.basename))
    inputs = option_files(ctx)
    defaults = {
        "delay_model": None if "scheduling_options_proto" in inputs else "unit",
        "use_system_verilog": None if "codegen_options_proto" in inputs else verilog.extension == "sv",
    }
    outputs = {it.flag: getattr(ctx.outputs, name) for name, it in _BY_PRODUCTS.items() if getattr(ctx.outputs, name)}
    values = defaults | values | xls_arguments(ctx.attr.codegen_args)
    module, output_groups = codegen(driver, ir, ir_origin, verilog, values, inputs | files, outputs)
    records = {it.flag: getattr(ctx.outputs, name) for name, it in _CODEGEN_RECORDS.items() if it.flag}
    codegen_records(driver, module, ctx.outputs.codegen_log_file, records)
    return [module, output_groups]

def _flow_impl(ctx):
    """Runs the steps that the rule has the attributes of."""
    driver = action_driver(ctx)
    top = {"top": getattr(ctx.attr, "top", "") or None}
    if hasattr(ctx.attr, "dslx_top"):
        sources = library_or_srcs(ctx)
        providers, ir, ir_origin = [sources], ctx.outputs.ir_file, _convert(ctx, driver, sources)
    else:
        providers, ir, ir_origin = [], ir_file(ctx.attr.src), origin_of(ctx.attr.src)
    optimized = getattr(ctx.outputs, "opt_ir_file", None)
    if optimized:
        _optimize(ctx, driver, ir, top)

        # Another top, or other channels, make the optimised IR a design of its own.
        is_new_design = top["top"] or ctx.attr.opt_ir_args.get("top") or ctx.files.ram_rewrites
        ir_origin |= {"source_ir_file": None if is_new_design else ir_origin["source_ir_file"] or ir}
    if hasattr(ctx.attr, "verilog_file"):
        providers += generate_verilog(ctx, driver, optimized or ir, ir_origin, top)
    return providers + [default_outputs(ctx), IrInfo(ir_file = ir, opt_ir_file = optimized, **ir_origin)]

def _flow_rule(attrs):
    return rule(implementation = _flow_impl, attrs = DRIVER_ATTRS | attrs, toolchains = TOOLCHAINS)

_xls_dslx_ir = _flow_rule(_CONVERT)
_xls_dslx_opt_ir = _flow_rule(_CONVERT | _OPTIMIZE)
_xls_dslx_verilog = _flow_rule(_CONVERT | _OPTIMIZE | CODEGEN_ATTRS)
_xls_ir_opt_ir = _flow_rule(_FROM_IR | _OPTIMIZE)
_xls_ir_verilog = _flow_rule(_FROM_IR | CODEGEN_ATTRS)

def _declare(flow_rule, name, outputs, kwargs, **attrs):
    # These two steer a mechanism that exists only inside Google.
    kwargs.pop("enable_generated_file", None)
    kwargs.pop("enable_presubmit_generated_file", None)

    # Every output is declared anyway.
    kwargs.pop("outs", None)
    flow_rule(name = name, **(outputs | attrs | kwargs))

def _optimizer_outputs(name):
    return {"opt_ir_file": name + ".opt.ir"} | {output: name + suffix for output, suffix in _OPTIMIZER_RECORDS.items()}

def _ir_outputs(name):
    return {"ir_file": name + ".ir"} | _optimizer_outputs(name)

def verilog_outputs(verilog_file, codegen_args):
    """Names the outputs of a rule that has `CODEGEN_ATTRS`.

    Args:
      verilog_file: the Verilog file's name, which the others follow.
      codegen_args: the rule's flags.

    Returns:
      The default of each output attribute.
    """
    stem = paths.split_extension(verilog_file)[0]
    scheduled = type(codegen_args) != "dict" or codegen_args.get("generator") != "combinational"
    by_products = {name: stem + it.suffix for name, it in _BY_PRODUCTS.items() if scheduled or not it.scheduled}
    records = {name: stem + it.suffix for name, it in _CODEGEN_RECORDS.items()}
    return by_products | records | {"verilog_file": verilog_file}

def _build_test(name, kwargs):
    build_test(name = "__{}_build_test".format(name), targets = [name], tags = kwargs.get("tags") or [])

def xls_dslx_ir(name, dslx_top, srcs = None, deps = None, library = None, ir_conv_args = {}, **kwargs):
    """Converts a function or proc to IR, as `<name>.ir`.

    Args:
      name: The target's name.
      dslx_top: The function or proc, by its DSLX name.
      srcs: The one DSLX file that has it.
      deps: The libraries that `srcs` imports.
      library: A library of one file, instead of `srcs` and `deps`.
      ir_conv_args: Flags of `dslx ir`.
      **kwargs: `ir_file`, `configured_values`, `xls_bundle`, and the attributes that all rules have.
    """
    source = dict(dslx_top = dslx_top, srcs = srcs, deps = deps, library = library, ir_conv_args = ir_conv_args)
    _declare(_xls_dslx_ir, name, {"ir_file": name + ".ir"}, kwargs, **source)

def xls_ir_opt_ir(name, src, opt_ir_args = {}, debug_srcs = [], **kwargs):
    """Optimises IR, as `<name>.opt.ir`.

    Two more outputs are built on request: the optimiser's messages in `<name>.opt.log`, and the flags
    that it was given in `<name>.opt_options.txtbp`. `opt_log_file` and `opt_options_used_textproto_file`
    rename them. `ram_rewrites` lists binary `RamRewritesProto` files for `--ram_rewrites_pb`.
    `pass_pipeline` picks among XLS's own passes, and has no effect.

    Args:
      name: The target's name.
      src: An `.ir` file, or a target that makes one.
      opt_ir_args: Flags of `dslx opt`.
      debug_srcs: Source files to have at hand for messages.
      **kwargs: `top`, `opt_ir_file`, those above, `xls_bundle`, and the attributes that all rules have.
    """
    outputs = _optimizer_outputs(name)
    _declare(_xls_ir_opt_ir, name, outputs, kwargs, src = src, opt_ir_args = opt_ir_args, debug_srcs = debug_srcs)

def xls_ir_verilog(name, src, verilog_file, codegen_args = {}, **kwargs):
    """Generates Verilog from IR, and declares a test that it builds.

    Beside `x.sv` come `x.sig.textproto`, `x.block.ir`, `x.verilog_line_map.textproto` and, for a
    pipeline, `x.schedule.textproto` and `x.schedule.opt.ir`. `module_sig_file`, `block_ir_file`,
    `verilog_line_map_file`, `schedule_file` and `schedule_ir_file` rename them.

    Four more outputs are built on request: `x.metrics.textproto`, `x.codegen.log`,
    `x.codegen_options.textproto` and `x.schedule_options.textproto`. `block_metrics_file`,
    `codegen_log_file`, `codegen_options_used_textproto_file` and
    `scheduling_options_used_textproto_file` rename them.

    Args:
      name: The target's name.
      src: An `.ir` file, or a target that makes one.
      verilog_file: The output. Unless `codegen_args` says otherwise, `.sv` is SystemVerilog and `.v` is Verilog.
      codegen_args: Flags of `dslx codegen`. `delay_model` is `unit` unless given.
      **kwargs: `top`, `codegen_options_proto`, `scheduling_options_proto`, `xls_bundle`, and the attributes
        that all rules have.
    """
    outputs = verilog_outputs(verilog_file, codegen_args)
    _declare(_xls_ir_verilog, name, outputs, kwargs, src = src, codegen_args = codegen_args)
    _build_test(name, kwargs)

def xls_dslx_opt_ir(name, dslx_top, **kwargs):
    """`xls_dslx_ir` and `xls_ir_opt_ir` in one target.

    Args:
      name: The target's name.
      dslx_top: The function or proc, by its DSLX name.
      **kwargs: The other arguments of those two, but for `src`.
    """
    _declare(_xls_dslx_opt_ir, name, _ir_outputs(name), kwargs, dslx_top = dslx_top)

def xls_dslx_verilog(name, dslx_top, verilog_file, **kwargs):
    """`xls_dslx_ir`, `xls_ir_opt_ir` and `xls_ir_verilog` in one target.

    ```starlark
    xls_dslx_verilog(
        name = "mac_verilog",
        codegen_args = {"pipeline_stages": "2"},
        dslx_top = "mac",
        library = ":mac",
        verilog_file = "mac.sv",
    )
    ```

    Args:
      name: The target's name.
      dslx_top: The function or proc, by its DSLX name.
      verilog_file: The output.
      **kwargs: The other arguments of those three, but for `src`.
    """
    outputs = _ir_outputs(name) | verilog_outputs(verilog_file, kwargs.get("codegen_args"))
    _declare(_xls_dslx_verilog, name, outputs, kwargs, dslx_top = dslx_top)
    _build_test(name, kwargs)
