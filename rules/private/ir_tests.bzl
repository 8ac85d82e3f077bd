"""Tests, proofs and benchmarks of IR."""

load("//rules:providers.bzl", "DslxInfo", "IrInfo", "VerilogInfo")
load(":commands.bzl", "on_ir", "run_tests")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "command", "driver_script")
load(":dslx_tests.bzl", "RUNNER_ATTRS", "runner_flags")
load(":reports.bzl", "ir_to_gates")
load(":sources.bzl", "ir_attr", "ir_file", "own_sources", "runfiles_search_path")

visibility(["//rules/..."])

_TOP_ATTRS = DRIVER_ATTRS | {
    "top": attr.string(doc = "The function, by its mangled name. By default, the IR's own top."),
}

def _top(ctx):
    return {"top": ctx.attr.top or None}

def _ir_prove_equiv_test_impl(ctx):
    files = [ir_file(ctx.attr.lhs), ir_file(ctx.attr.rhs)]
    return driver_script(ctx, [on_ir("check_ir_equivalence_main", files, _top(ctx))])

ir_prove_equiv_test = rule(
    doc = "Proves that two functions agree on every input, or shows one on which they differ.",
    implementation = _ir_prove_equiv_test_impl,
    attrs = _TOP_ATTRS | {"lhs": ir_attr("One side"), "rhs": ir_attr("The other side")},
    test = True,
    toolchains = TOOLCHAINS,
)

_EQUIVALENCE_ATTRS = {
    "expect_equivalent": attr.bool(doc = "If false, the test passes only on a counterexample.", default = True),
    "ir_equivalence_args": attr.string_dict(doc = "Flags of `dslx equiv`."),
}

def _equivalence(ctx, files):
    # Turning the exit code round in the script would also pass a file that does not parse.
    verdicts = {} if ctx.attr.expect_equivalent else {"match_exit_code": 1, "mismatch_exit_code": 0}
    return on_ir("check_ir_equivalence_main", files, _top(ctx) | verdicts | ctx.attr.ir_equivalence_args)

def _xls_ir_equivalence_test_impl(ctx):
    return driver_script(ctx, [_equivalence(ctx, [ir_file(ctx.attr.src_0), ir_file(ctx.attr.src_1)])])

xls_ir_equivalence_test = rule(
    doc = "Proves that two functions agree on every input, or that they do not.",
    implementation = _xls_ir_equivalence_test_impl,
    attrs = _TOP_ATTRS | _EQUIVALENCE_ATTRS | {"src_0": ir_attr("One side"), "src_1": ir_attr("The other side")},
    test = True,
    toolchains = TOOLCHAINS,
)

_EVALUATION_ATTRS = {
    "input_validator": attr.label(
        doc = "A library whose function `validator` says which random inputs are allowed.",
        providers = [DslxInfo],
    ),
    "input_validator_expr": attr.string(doc = "That function as text, instead of `input_validator`."),
    "ir_eval_args": attr.string_dict(
        doc = "Flags of `dslx eval`.",
        default = {"optimize_ir": "true", "random_inputs": "100"},
    ),
}

def _evaluation(ctx, ir):
    if ctx.attr.input_validator and ctx.attr.input_validator_expr:
        fail("give either input_validator or input_validator_expr, but not both")
    values = _top(ctx) | {"input_validator_expr": ctx.attr.input_validator_expr or None} | ctx.attr.ir_eval_args
    if not ctx.attr.input_validator:
        return on_ir("eval_ir_main", [ir], values)
    validator = ctx.attr.input_validator[DslxInfo]
    step = on_ir("eval_ir_main", [ir], values, {"input_validator_path": own_sources(validator)[0]})
    return command(
        step.arguments + [runfiles_search_path(validator)],
        depset(transitive = [step.inputs, validator.transitive_srcs]),
    )

def _xls_eval_ir_test_impl(ctx):
    return driver_script(ctx, [_evaluation(ctx, ir_file(ctx.attr.src))])

xls_eval_ir_test = rule(
    doc = "Evaluates a function. By default: on 100 random inputs, before and after optimisation, and compares.",
    implementation = _xls_eval_ir_test_impl,
    attrs = _TOP_ATTRS | _EVALUATION_ATTRS | {"src": ir_attr("The design")},
    test = True,
    toolchains = TOOLCHAINS,
)

_SCHEDULING_FLAGS = ["clock_margin_percent", "clock_period_ps", "delay_model", "pipeline_stages", "worst_case_throughput"]

_BENCHMARK_ATTRS = {
    "benchmark_ir_args": attr.string_dict(doc = "Flags of `dslx benchmark`. `delay_model` is `unit` unless given."),
    "scheduling_options_proto": attr.label(doc = "Scheduling options for the benchmark.", allow_single_file = True),
}

def _benchmark(ctx, ir):
    options = ctx.file.scheduling_options_proto
    values = _top(ctx) | {"delay_model": None if options else "unit"} | ctx.attr.benchmark_ir_args
    return on_ir("benchmark_main", [ir], values, {"scheduling_options_proto": options} if options else {})

def _xls_benchmark_ir_impl(ctx):
    return driver_script(ctx, [_benchmark(ctx, ir_file(ctx.attr.src))])

_xls_benchmark_ir = rule(
    implementation = _xls_benchmark_ir_impl,
    attrs = _TOP_ATTRS | _BENCHMARK_ATTRS | {"src": ir_attr("The design")},
    executable = True,
    toolchains = TOOLCHAINS,
)

def xls_benchmark_ir(name, src, synthesize = True, codegen_args = {}, benchmark_ir_args = {}, standard_cells = None, tags = None, ir_tags = None, synth_tags = None, **kwargs):
    """With `bazel run`, prints a design's size, critical path and schedule.

    Args:
      name: The target's name.
      src: An `.ir` file, or a target that makes one.
      synthesize: Whether to add `<name>_gates`, an `ir_to_gates` report that is built on request.
      codegen_args: Its scheduling flags are the defaults of `benchmark_ir_args`.
      benchmark_ir_args: Flags of `dslx benchmark`. `delay_model` is `unit` unless given.
      standard_cells: Refused, because no rule here runs a synthesis tool.
      tags: Tags for both targets.
      ir_tags: Tags for the benchmark.
      synth_tags: Tags for the gate report.
      **kwargs: `top`, `scheduling_options_proto`, `xls_bundle`, and the attributes that all rules have.
    """
    if standard_cells:
        fail("xls_benchmark_ir does not synthesise for standard_cells; give the Verilog to your synthesis rules")
    scheduling = {flag: value for flag, value in codegen_args.items() if flag in _SCHEDULING_FLAGS}
    _xls_benchmark_ir(
        name = name,
        benchmark_ir_args = scheduling | benchmark_ir_args,
        src = src,
        tags = (tags or []) + (ir_tags or []),
        **kwargs
    )
    if synthesize:
        ir_to_gates(
            name = name + "_gates",
            ir_src = src,
            tags = depset(["manual"] + (tags or []) + (synth_tags or [])).to_list(),
            testonly = kwargs.get("testonly"),
            xls_bundle = kwargs.get("xls_bundle"),
        )

def _xls_benchmark_verilog_impl(ctx):
    module = ctx.attr.verilog_target[VerilogInfo]
    values = module.codegen_flags | {"block_metrics_path": "/dev/stdout", "output_verilog_path": "/dev/null"}
    return driver_script(ctx, [on_ir("codegen_main", [module.ir_file], values, module.codegen_inputs)])

xls_benchmark_verilog = rule(
    doc = "With `bazel run`, prints a generated module's flop count, delays and operations.",
    implementation = _xls_benchmark_verilog_impl,
    attrs = DRIVER_ATTRS | {
        "verilog_target": attr.label(doc = "The target that generates it.", mandatory = True, providers = [VerilogInfo]),
    },
    executable = True,
    toolchains = TOOLCHAINS,
)

def _xls_dslx_opt_ir_test_impl(ctx):
    ir = ctx.attr.dep[IrInfo]
    if not ir.opt_ir_file:
        fail("{} does not optimise its IR; dep must be an xls_dslx_opt_ir".format(ctx.attr.dep.label))
    return driver_script(ctx, run_tests(ctx.attr.dep[DslxInfo], runner_flags(ctx)) + [
        _equivalence(ctx, [ir.ir_file, ir.opt_ir_file]),
        _evaluation(ctx, ir.ir_file),
        _benchmark(ctx, ir.ir_file),
    ])

xls_dslx_opt_ir_test = rule(
    doc = "`xls_dslx_test`, `xls_ir_equivalence_test`, `xls_eval_ir_test` and `xls_benchmark_ir` in one test.",
    implementation = _xls_dslx_opt_ir_test_impl,
    attrs = _TOP_ATTRS | RUNNER_ATTRS | _EQUIVALENCE_ATTRS | _EVALUATION_ATTRS | _BENCHMARK_ATTRS | {
        "dep": attr.label(doc = "An `xls_dslx_opt_ir` target.", mandatory = True, providers = [DslxInfo, IrInfo]),
    },
    test = True,
    toolchains = TOOLCHAINS,
)
