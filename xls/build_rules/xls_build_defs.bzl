"""The label that XLS's users load from, for `bazel_dep(..., repo_name = "com_google_xls")`."""

load(
    "//rules:dslx.bzl",
    _check_sha256sum_frozen = "check_sha256sum_frozen",
    _check_sha256sum_test = "check_sha256sum_test",
)
load("//rules:xls.bzl", _BLOCK_WRAPPER_TYPE = "BLOCK_WRAPPER_TYPE", _FUNCTION_WRAPPER_TYPE = "FUNCTION_WRAPPER_TYPE", _PROC_WRAPPER_TYPE = "PROC_WRAPPER_TYPE", _cc_xls_ir_jit_wrapper = "cc_xls_ir_jit_wrapper", _dslx_fuzz_test = "dslx_fuzz_test", _generate_crasher_regression_tests = "generate_crasher_regression_tests", _get_mangled_ir_symbol = "get_mangled_ir_symbol", _proto_data = "proto_data", _xls_benchmark_ir = "xls_benchmark_ir", _xls_benchmark_verilog = "xls_benchmark_verilog", _xls_diff_test = "xls_diff_test", _xls_dslx_cpp_type_library = "xls_dslx_cpp_type_library", _xls_dslx_fmt_test = "xls_dslx_fmt_test", _xls_dslx_ir = "xls_dslx_ir", _xls_dslx_library = "xls_dslx_library", _xls_dslx_opt_ir = "xls_dslx_opt_ir", _xls_dslx_opt_ir_test = "xls_dslx_opt_ir_test", _xls_dslx_prove_quickcheck_test = "xls_dslx_prove_quickcheck_test", _xls_dslx_test = "xls_dslx_test", _xls_dslx_verilog = "xls_dslx_verilog", _xls_eval_ir_test = "xls_eval_ir_test", _xls_ir_cc_library = "xls_ir_cc_library", _xls_ir_equivalence_test = "xls_ir_equivalence_test", _xls_ir_opt_ir = "xls_ir_opt_ir", _xls_ir_verilog = "xls_ir_verilog", _xls_ir_verilog_fdo = "xls_ir_verilog_fdo", _xls_model_generation = "xls_model_generation", _xls_synthesis_metrics = "xls_synthesis_metrics")

BLOCK_WRAPPER_TYPE = _BLOCK_WRAPPER_TYPE
FUNCTION_WRAPPER_TYPE = _FUNCTION_WRAPPER_TYPE
PROC_WRAPPER_TYPE = _PROC_WRAPPER_TYPE
cc_xls_ir_jit_wrapper = _cc_xls_ir_jit_wrapper
check_sha256sum_frozen = _check_sha256sum_frozen
check_sha256sum_test = _check_sha256sum_test
dslx_fuzz_test = _dslx_fuzz_test
generate_crasher_regression_tests = _generate_crasher_regression_tests
get_mangled_ir_symbol = _get_mangled_ir_symbol
proto_data = _proto_data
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
