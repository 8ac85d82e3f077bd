"""The rules whose options are dictionaries of flags, as in XLS's own build rules."""

load(
    "//rules/private:benchmark.bzl",
    _xls_benchmark_ir = "xls_benchmark_ir",
    _xls_benchmark_verilog = "xls_benchmark_verilog",
)
load(
    "//rules/private:cc.bzl",
    _BLOCK_WRAPPER_TYPE = "BLOCK_WRAPPER_TYPE",
    _FUNCTION_WRAPPER_TYPE = "FUNCTION_WRAPPER_TYPE",
    _PROC_WRAPPER_TYPE = "PROC_WRAPPER_TYPE",
    _cc_xls_ir_jit_wrapper = "cc_xls_ir_jit_wrapper",
    _xls_dslx_cpp_type_library = "xls_dslx_cpp_type_library",
    _xls_ir_cc_library = "xls_ir_cc_library",
)
load("//rules/private:crashers.bzl", _generate_crasher_regression_tests = "generate_crasher_regression_tests")
load(
    "//rules/private:data.bzl",
    _proto_data = "proto_data",
    _xls_synthesis_metrics = "xls_synthesis_metrics",
)
load("//rules/private:dslx_tests.bzl", _dslx_fuzz_test = "dslx_fuzz_test", _xls_dslx_prove_quickcheck_test = "xls_dslx_prove_quickcheck_test", _xls_dslx_test = "xls_dslx_test")
load("//rules/private:format.bzl", _xls_dslx_fmt_test = "xls_dslx_fmt_test")
load("//rules/private:frozen.bzl", _xls_diff_test = "xls_diff_test")
load(
    "//rules/private:ir_tests.bzl",
    _xls_dslx_opt_ir_test = "xls_dslx_opt_ir_test",
    _xls_eval_ir_test = "xls_eval_ir_test",
    _xls_ir_equivalence_test = "xls_ir_equivalence_test",
)
load("//rules/private:library.bzl", _xls_dslx_library = "xls_dslx_library")
load("//rules/private:names.bzl", _get_mangled_ir_symbol = "get_mangled_ir_symbol")
load("//rules/private:proto_to_dslx.bzl", _proto_to_dslx = "proto_to_dslx")
load(
    "//rules/private:synthesis.bzl",
    _xls_ir_verilog_fdo = "xls_ir_verilog_fdo",
    _xls_model_generation = "xls_model_generation",
)
load(
    "//rules/private:xls_flow.bzl",
    _xls_dslx_ir = "xls_dslx_ir",
    _xls_dslx_opt_ir = "xls_dslx_opt_ir",
    _xls_dslx_verilog = "xls_dslx_verilog",
    _xls_ir_opt_ir = "xls_ir_opt_ir",
    _xls_ir_verilog = "xls_ir_verilog",
)

BLOCK_WRAPPER_TYPE = _BLOCK_WRAPPER_TYPE
FUNCTION_WRAPPER_TYPE = _FUNCTION_WRAPPER_TYPE
PROC_WRAPPER_TYPE = _PROC_WRAPPER_TYPE
cc_xls_ir_jit_wrapper = _cc_xls_ir_jit_wrapper
dslx_fuzz_test = _dslx_fuzz_test
generate_crasher_regression_tests = _generate_crasher_regression_tests
get_mangled_ir_symbol = _get_mangled_ir_symbol
proto_data = _proto_data
proto_to_dslx = _proto_to_dslx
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
