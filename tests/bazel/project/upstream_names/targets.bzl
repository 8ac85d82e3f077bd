"""Every public rule of XLS (at dd8e4023) and of rules_xlsynth (at 0b4756dc), with every attribute that it has there.

test_refused_names.py has the names that are refused instead. An empty value stands where another attribute
excludes this one. The manual targets would need files that only their own tests have.
"""

load("@rules_dslx//:rules.bzl", "dslx_fmt_test", "dslx_library", "dslx_prove_quickcheck_test", "dslx_stitch_pipeline", "dslx_test", "dslx_to_ir", "dslx_to_pipeline", "dslx_to_pipeline_eco", "dslx_to_sv_types", "ir_prove_equiv_test", "ir_to_delay_info", "ir_to_gates", "mangle_dslx_name")
load("@rules_dslx//xls/build_rules:xls_build_defs.bzl", "FUNCTION_WRAPPER_TYPE", "cc_xls_ir_jit_wrapper", "check_sha256sum_frozen", "check_sha256sum_test", "dslx_fuzz_test", "get_mangled_ir_symbol", "proto_data", "xls_benchmark_ir", "xls_benchmark_verilog", "xls_diff_test", "xls_dslx_cpp_type_library", "xls_dslx_fmt_test", "xls_dslx_ir", "xls_dslx_library", "xls_dslx_opt_ir", "xls_dslx_opt_ir_test", "xls_dslx_prove_quickcheck_test", "xls_dslx_test", "xls_dslx_verilog", "xls_eval_ir_test", "xls_ir_cc_library", "xls_ir_equivalence_test", "xls_ir_opt_ir", "xls_ir_verilog", "xls_ir_verilog_fdo", "xls_model_generation", "xls_synthesis_metrics")
load("@rules_dslx//xls/build_rules:xls_utilities.bzl", "proto_to_dslx")

MANUAL = ["manual"]

MAIN = mangle_dslx_name("unit.x", "main")

METHOD = get_mangled_ir_symbol(
    function_name = "next",
    is_implicit_token = False,
    is_proc_next = False,
    module_name = "unit",
    parametric_values = None,
    scope = "Counter",
)

GENERATED = dict(
    enable_generated_file = True,
    enable_presubmit_generated_file = False,
)

SOURCES = dict(
    srcs = [],
    library = ":unit",
    deps = [],
)

CONVERSION = SOURCES | GENERATED | dict(
    configured_values = {},
    dslx_top = "main",
    ir_conv_args = {"emit_assert": "true"},
)

OPTIMIZATION = dict(
    debug_srcs = ["unit.x"],
    opt_ir_args = {"opt_level": "2"},
    pass_pipeline = "codegen.textproto",
    ram_rewrites = [],
)

OPTION_FILES = dict(
    codegen_options_proto = "codegen.textproto",
    scheduling_options_proto = "scheduling.textproto",
)

CODEGEN = OPTION_FILES | dict(codegen_args = {"flop_inputs": "false"})

RUNNER = dict(
    configured_values = {},
    dslx_test_args = {"compare": "none"},
    evaluator = "dslx-interpreter",
)

EVALUATION = dict(
    input_validator = ":validator",
    input_validator_expr = "",
    ir_eval_args = {"random_inputs": "3"},
)

EQUIVALENCE = dict(
    expect_equivalent = True,
    ir_equivalence_args = {"timeout": "1m"},
)

BUNDLE = "@xls//:bundle"

INTERFACE = dict(
    flop_inputs = False,
    flop_outputs = True,
    input_valid_signal = "go",
    output_valid_signal = "done",
    reset = "rst",
    top = "main",
    xls_bundle = BUNDLE,
)

PIPELINE = INTERFACE | dict(
    add_invariant_assertions = "true",
    clock_period_ps = 9,
    delay_model = "unit",
    module_name = "unit",
    pipeline_stages = 1,
    reset_data_path = False,
    deps = [":unit"],
)

def _optimizer_outputs(target):
    return {
        "opt_ir_file": target + "_file.opt.ir",
        "opt_log_file": target + "_file.opt.log",
        "opt_options_used_textproto_file": target + "_file.opt.options",
    }

def _codegen_outputs(target):
    suffixes = {
        "block_ir_file": "block.ir",
        "block_metrics_file": "metrics",
        "codegen_log_file": "log",
        "codegen_options_used_textproto_file": "codegen_options",
        "module_sig_file": "signature",
        "schedule_file": "schedule",
        "schedule_ir_file": "schedule.ir",
        "scheduling_options_used_textproto_file": "scheduling_options",
        "verilog_file": "sv",
        "verilog_line_map_file": "lines",
    }
    return {output: "{}_file.{}".format(target, suffix) for output, suffix in suffixes.items()}

# buildifier: disable=unnamed-macro
def xls_targets():
    """Declares one target of each rule."""
    xls_dslx_library(
        name = "unit",
        srcs = ["unit.x"],
        warnings_as_errors = True,
        deps = [],
    )

    xls_dslx_test(
        name = "xls_test",
        **(SOURCES | RUNNER)
    )

    xls_dslx_prove_quickcheck_test(
        name = "xls_proof",
        test_filter = "changes",
        **SOURCES
    )

    dslx_fuzz_test(
        name = "fuzz_test",
        jit_namespace = "unit",
        library = ":unit",
        opt_ir = True,
        tags = [],
        test_function = "grows",
    )

    xls_dslx_fmt_test(
        name = "xls_format_test",
        src = "unit.x",
        opportunistic_postcondition = True,
    )

    xls_dslx_ir(
        name = "converted",
        ir_file = "converted_file.ir",
        **CONVERSION
    )

    xls_ir_opt_ir(
        name = "method",
        src = ":converted",
        top = METHOD,
        **(OPTIMIZATION | GENERATED | _optimizer_outputs("method"))
    )

    xls_dslx_opt_ir(
        name = "optimised",
        ir_file = "optimised_file.ir",
        top = MAIN,
        **(CONVERSION | OPTIMIZATION | _optimizer_outputs("optimised"))
    )

    xls_ir_verilog(
        name = "from_ir",
        src = ":optimised",
        outs = [],
        **(CODEGEN | GENERATED | _codegen_outputs("from_ir"))
    )

    xls_dslx_verilog(
        name = "from_dslx",
        ir_file = "from_dslx_file.ir",
        top = MAIN,
        **(CONVERSION | OPTIMIZATION | CODEGEN | _optimizer_outputs("from_dslx") | _codegen_outputs("from_dslx"))
    )

    xls_ir_verilog_fdo(
        name = "measured",
        src = ":optimised",
        outs = [],
        sta_tool = "tool.sh",
        standard_cells = "cells.lib",
        synthesizer_linear_interpolation_factor = "",
        tags = MANUAL,
        yosys_tool = "tool.sh",
        **(CODEGEN | _codegen_outputs("measured"))
    )

    xls_dslx_opt_ir_test(
        name = "all_in_one_test",
        benchmark_ir_args = {"delay_model": "unit"},
        dep = ":optimised",
        top = MAIN,
        **(RUNNER | EVALUATION | EQUIVALENCE | OPTION_FILES)
    )

    xls_eval_ir_test(
        name = "evaluation_test",
        src = ":optimised",
        top = MAIN,
        **EVALUATION
    )

    xls_ir_equivalence_test(
        name = "equivalence_test",
        src_0 = ":converted",
        src_1 = ":optimised",
        top = MAIN,
        **EQUIVALENCE
    )

    xls_benchmark_ir(
        name = "ir_benchmark",
        src = ":optimised",
        benchmark_ir_args = {},
        codegen_args = {},
        ir_tags = [],
        standard_cells = None,
        synth_tags = [],
        synthesize = False,
        tags = [],
        top = MAIN,
        verilog_deps = [],
        **OPTION_FILES
    )

    xls_benchmark_verilog(
        name = "verilog_benchmark",
        verilog_target = ":from_ir",
    )

    xls_dslx_cpp_type_library(
        name = "types",
        src = None,
        cpp_deps = [":function"],
        library = ":unit",
        namespace = "unit",
        deps = [],
    )

    xls_ir_cc_library(
        name = "function",
        src = ":optimised",
        namespaces = "unit",
        top = MAIN,
    )

    cc_xls_ir_jit_wrapper(
        name = "wrapper",
        src = ":optimised",
        aot_tags = ["no-remote"],
        enable_llvm_coverage = False,
        exec_properties = {},
        jit_wrapper_args = {"class_name": "Unit"},
        jobs = 2,
        llvm_opt_level = 0,
        tags = [],
        top = MAIN,
        wrapper_type = FUNCTION_WRAPPER_TYPE,
        alwayslink = True,
    )

    check_sha256sum_test(
        name = "checksum_test",
        src = "unit.x",
        sha256sum = "",
        tags = MANUAL,
    )

    check_sha256sum_frozen(
        name = "frozen",
        src = "unit.x",
        frozen_file = "frozen.txt",
        sha256sum = "",
        tags = MANUAL,
    )

    xls_diff_test(
        name = "diff_test",
        failure_message = "A file differs from itself.",
        file = "unit.x",
        golden = "unit.x",
        sed_transform = "s/absent//",
        tags = [],
    )

    proto_data(
        name = "encoded",
        src = "codegen.textproto",
        proto_name = "xls.CodegenFlagsProto",
        protobin_file = "encoded.bin",
    )

    proto_to_dslx(
        name = "parameters",
        dslx_file = "generated.x",
        proto_name = "chip.Settings",
        proto_schema = "settings.proto",
        tags = MANUAL,
        textproto = "settings.textproto",
        variable_name = "SETTINGS",
    )

    xls_model_generation(
        name = "model",
        samples_file = "samples.textproto",
        standard_cells = "cells.lib",
        tags = MANUAL,
    )

    xls_synthesis_metrics(
        name = "metrics",
        srcs = ["yosys.log"],
        tags = MANUAL,
    )

# buildifier: disable=unnamed-macro
def xlsynth_targets():
    """Declares one target of each rule."""
    dslx_library(
        name = "validator",
        srcs = ["validator.x"],
        xls_bundle = BUNDLE,
        deps = [],
    )

    dslx_test(
        name = "test",
        src = None,
        lib = ":unit",
        xls_bundle = BUNDLE,
        deps = [],
    )

    dslx_fmt_test(
        name = "format_test",
        srcs = ["unit.x"],
    )

    dslx_prove_quickcheck_test(
        name = "proof",
        lib = ":unit",
        top = "changes",
        xls_bundle = BUNDLE,
    )

    dslx_to_ir(
        name = "ir",
        lib = ":unit",
        top = "main",
        xls_bundle = BUNDLE,
    )

    dslx_to_pipeline(
        name = "pipeline",
        **PIPELINE
    )

    dslx_to_pipeline_eco(
        name = "eco",
        baseline_unopt_ir = ":pipeline.unopt.ir",
        **PIPELINE
    )

    dslx_stitch_pipeline(
        name = "stitched",
        lib = ":unit",
        reset_active_low = True,
        stages = ["main_cycle0"],
        use_system_verilog = False,
        **INTERFACE
    )

    dslx_to_sv_types(
        name = "sv_types",
        sv_enum_case_naming_policy = "unqualified",
        sv_struct_field_ordering = "as_declared",
        xls_bundle = BUNDLE,
        deps = [":unit"],
    )

    ir_prove_equiv_test(
        name = "ir_proof",
        lhs = ":ir.ir",
        rhs = ":ir.opt.ir",
        top = MAIN,
    )

    ir_to_delay_info(
        name = "delay",
        delay_model = "unit",
        ir = ":ir",
        top = MAIN,
        use_unopt_ir = False,
        xls_bundle = BUNDLE,
    )

    ir_to_gates(
        name = "gates",
        fraig = False,
        ir_src = ":ir",
        xls_bundle = BUNDLE,
    )
