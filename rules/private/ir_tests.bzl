"""Tests and proofs of IR."""

load("//rules:providers.bzl", "DslxInfo", "IrInfo")
load(":benchmark.bzl", "BENCHMARK_ATTRS", "benchmark")
load(":commands.bzl", "on_ir", "run_tests")
load(":driver.bzl", "command", "driver_script", "driver_test")
load(":dslx_tests.bzl", "RUNNER_ATTRS", "runner_flags")
load(":sources.bzl", "ir_attr", "ir_file", "own_sources", "runfiles_search_path")
load(":xls_arguments.bzl", "xls_arguments")

visibility(["//rules/..."])

_TOP_ATTRS = {
    "top": attr.string(doc = "The function, by its mangled name. By default, the IR's own top."),
}

def _top(ctx):
    return {"top": ctx.attr.top or None}

def _ir_prove_equiv_test_impl(ctx):
    files = [ir_file(ctx.attr.lhs), ir_file(ctx.attr.rhs)]
    return driver_script(ctx, [on_ir("check_ir_equivalence_main", files, _top(ctx))])

ir_prove_equiv_test = driver_test(
    doc = "Proves that two functions agree on every input, or shows one on which they differ.",
    implementation = _ir_prove_equiv_test_impl,
    attrs = _TOP_ATTRS | {"lhs": ir_attr("One side"), "rhs": ir_attr("The other side")},
)

_EQUIVALENCE_ATTRS = {
    "expect_equivalent": attr.bool(doc = "If false, the test passes only on a counterexample.", default = True),
    "ir_equivalence_args": attr.string_dict(doc = "Flags of `dslx equiv`."),
}

def _equivalence(ctx, files):
    # Turning the exit code round in the script would also pass a file that does not parse.
    verdicts = {} if ctx.attr.expect_equivalent else {"match_exit_code": 1, "mismatch_exit_code": 0}
    return on_ir("check_ir_equivalence_main", files, _top(ctx) | verdicts | xls_arguments(ctx.attr.ir_equivalence_args))

def _xls_ir_equivalence_test_impl(ctx):
    return driver_script(ctx, [_equivalence(ctx, [ir_file(ctx.attr.src_0), ir_file(ctx.attr.src_1)])])

xls_ir_equivalence_test = driver_test(
    doc = "Proves that two functions agree on every input, or that they do not.",
    implementation = _xls_ir_equivalence_test_impl,
    attrs = _TOP_ATTRS | _EQUIVALENCE_ATTRS | {"src_0": ir_attr("One side"), "src_1": ir_attr("The other side")},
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
    values = _top(ctx) | {"input_validator_expr": ctx.attr.input_validator_expr or None} | xls_arguments(ctx.attr.ir_eval_args)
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

xls_eval_ir_test = driver_test(
    doc = "Evaluates a function. By default: on 100 random inputs, before and after optimisation, and compares.",
    implementation = _xls_eval_ir_test_impl,
    attrs = _TOP_ATTRS | _EVALUATION_ATTRS | {"src": ir_attr("The design")},
)

def _xls_dslx_opt_ir_test_impl(ctx):
    ir = ctx.attr.dep[IrInfo]
    if not ir.opt_ir_file:
        fail("{} does not optimise its IR; dep must be an xls_dslx_opt_ir".format(ctx.attr.dep.label))
    return driver_script(ctx, [
        run_tests(ctx.attr.dep[DslxInfo], runner_flags(ctx)),
        _equivalence(ctx, [ir.ir_file, ir.opt_ir_file]),
        _evaluation(ctx, ir.ir_file),
        benchmark(ctx, ir.ir_file),
    ])

xls_dslx_opt_ir_test = driver_test(
    doc = "`xls_dslx_test`, `xls_ir_equivalence_test`, `xls_eval_ir_test` and `xls_benchmark_ir` in one test.",
    implementation = _xls_dslx_opt_ir_test_impl,
    attrs = _TOP_ATTRS | RUNNER_ATTRS | _EQUIVALENCE_ATTRS | _EVALUATION_ATTRS | BENCHMARK_ATTRS | {
        "dep": attr.label(doc = "An `xls_dslx_opt_ir` target.", mandatory = True, providers = [DslxInfo, IrInfo]),
    },
)
