"""All rules, macros and providers of rules_dslx. docs/rules.md is their reference."""

load(
    "//rules:dslx.bzl",
    _check_golden_test = "check_golden_test",
    _check_sha256sum_frozen = "check_sha256sum_frozen",
    _check_sha256sum_test = "check_sha256sum_test",
    _dslx_fmt_test = "dslx_fmt_test",
    _dslx_library = "dslx_library",
    _dslx_prove_quickcheck_test = "dslx_prove_quickcheck_test",
    _dslx_stitch_pipeline = "dslx_stitch_pipeline",
    _dslx_test = "dslx_test",
    _dslx_to_ir = "dslx_to_ir",
    _dslx_to_pipeline = "dslx_to_pipeline",
    _dslx_to_pipeline_eco = "dslx_to_pipeline_eco",
    _dslx_to_sv_types = "dslx_to_sv_types",
    _dslx_verilog_test = "dslx_verilog_test",
    _ir_prove_equiv_test = "ir_prove_equiv_test",
    _ir_to_delay_info = "ir_to_delay_info",
    _ir_to_gates = "ir_to_gates",
    _ir_to_verilog = "ir_to_verilog",
    _mangle_dslx_name = "mangle_dslx_name",
    _prove_quickcheck = "prove_quickcheck",
    _verilog_prove_equiv_test = "verilog_prove_equiv_test",
)
load(
    "//rules:providers.bzl",
    _DslxInfo = "DslxInfo",
    _IrInfo = "IrInfo",
    _VerilogInfo = "VerilogInfo",
)
load("//rules:xls.bzl", _BLOCK_WRAPPER_TYPE = "BLOCK_WRAPPER_TYPE", _FUNCTION_WRAPPER_TYPE = "FUNCTION_WRAPPER_TYPE", _PROC_WRAPPER_TYPE = "PROC_WRAPPER_TYPE", _cc_xls_ir_jit_wrapper = "cc_xls_ir_jit_wrapper", _dslx_fuzz_test = "dslx_fuzz_test", _generate_crasher_regression_tests = "generate_crasher_regression_tests", _get_mangled_ir_symbol = "get_mangled_ir_symbol", _proto_data = "proto_data", _proto_to_dslx = "proto_to_dslx", _xls_benchmark_ir = "xls_benchmark_ir", _xls_benchmark_verilog = "xls_benchmark_verilog", _xls_diff_test = "xls_diff_test", _xls_dslx_cpp_type_library = "xls_dslx_cpp_type_library", _xls_dslx_fmt_test = "xls_dslx_fmt_test", _xls_dslx_ir = "xls_dslx_ir", _xls_dslx_library = "xls_dslx_library", _xls_dslx_opt_ir = "xls_dslx_opt_ir", _xls_dslx_opt_ir_test = "xls_dslx_opt_ir_test", _xls_dslx_prove_quickcheck_test = "xls_dslx_prove_quickcheck_test", _xls_dslx_test = "xls_dslx_test", _xls_dslx_verilog = "xls_dslx_verilog", _xls_eval_ir_test = "xls_eval_ir_test", _xls_ir_cc_library = "xls_ir_cc_library", _xls_ir_equivalence_test = "xls_ir_equivalence_test", _xls_ir_opt_ir = "xls_ir_opt_ir", _xls_ir_verilog = "xls_ir_verilog", _xls_ir_verilog_fdo = "xls_ir_verilog_fdo", _xls_model_generation = "xls_model_generation", _xls_synthesis_metrics = "xls_synthesis_metrics")

BLOCK_WRAPPER_TYPE = _BLOCK_WRAPPER_TYPE
DslxInfo = _DslxInfo
FUNCTION_WRAPPER_TYPE = _FUNCTION_WRAPPER_TYPE
IrInfo = _IrInfo
PROC_WRAPPER_TYPE = _PROC_WRAPPER_TYPE
VerilogInfo = _VerilogInfo
cc_xls_ir_jit_wrapper = _cc_xls_ir_jit_wrapper
check_golden_test = _check_golden_test
check_sha256sum_frozen = _check_sha256sum_frozen
check_sha256sum_test = _check_sha256sum_test
dslx_fmt_test = _dslx_fmt_test
dslx_fuzz_test = _dslx_fuzz_test
dslx_library = _dslx_library
dslx_prove_quickcheck_test = _dslx_prove_quickcheck_test
dslx_stitch_pipeline = _dslx_stitch_pipeline
dslx_test = _dslx_test
dslx_to_ir = _dslx_to_ir
dslx_to_pipeline = _dslx_to_pipeline
dslx_to_pipeline_eco = _dslx_to_pipeline_eco
dslx_to_sv_types = _dslx_to_sv_types
dslx_verilog_test = _dslx_verilog_test
generate_crasher_regression_tests = _generate_crasher_regression_tests
get_mangled_ir_symbol = _get_mangled_ir_symbol
ir_prove_equiv_test = _ir_prove_equiv_test
ir_to_delay_info = _ir_to_delay_info
ir_to_gates = _ir_to_gates
ir_to_verilog = _ir_to_verilog
mangle_dslx_name = _mangle_dslx_name
proto_data = _proto_data
proto_to_dslx = _proto_to_dslx
prove_quickcheck = _prove_quickcheck
verilog_prove_equiv_test = _verilog_prove_equiv_test
xls_benchmark_ir = _xls_benchmark_ir
xls_benchmark_verilog = _xls_benchmark_verilog
xls_diff_test = _xls_diff_test
xls_dslx_cpp_type_library = _xls_dslx_cpp_type_library
xls_dslx_fmt_test = _xls_dslx_fmt_test
xls_dslx_ir = _xls_dslx_ir
xls_dslx_library = _xls_dslx_library
xls_dslx_opt_ir = _xls_dslx_opt_ir
xls_dslx_opt_ir_test = _xls_dslx_opt_ir_test
xls_dslx_prove_quickcheck_test = _xls_dslx_prove_quickcheck_test
xls_dslx_test = _xls_dslx_test
xls_dslx_verilog = _xls_dslx_verilog
xls_eval_ir_test = _xls_eval_ir_test
xls_ir_cc_library = _xls_ir_cc_library
xls_ir_equivalence_test = _xls_ir_equivalence_test
xls_ir_opt_ir = _xls_ir_opt_ir
xls_ir_verilog = _xls_ir_verilog
xls_ir_verilog_fdo = _xls_ir_verilog_fdo
xls_model_generation = _xls_model_generation
xls_synthesis_metrics = _xls_synthesis_metrics
