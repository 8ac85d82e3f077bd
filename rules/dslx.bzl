"""The rules whose options are attributes. They include those of rules_xlsynth."""

load(
    "//rules/private:dslx_tests.bzl",
    _dslx_prove_quickcheck_test = "dslx_prove_quickcheck_test",
    _dslx_test = "dslx_test",
)
load("//rules/private:format.bzl", _dslx_fmt_test = "dslx_fmt_test")
load(
    "//rules/private:frozen.bzl",
    _check_golden_test = "check_golden_test",
    _check_sha256sum_frozen = "check_sha256sum_frozen",
    _check_sha256sum_test = "check_sha256sum_test",
)
load("//rules/private:ir_tests.bzl", _ir_prove_equiv_test = "ir_prove_equiv_test")
load("//rules/private:library.bzl", _dslx_library = "dslx_library")
load("//rules/private:names.bzl", _mangle_dslx_name = "mangle_dslx_name")
load(
    "//rules/private:pipeline.bzl",
    _dslx_to_ir = "dslx_to_ir",
    _dslx_to_pipeline = "dslx_to_pipeline",
    _dslx_to_pipeline_eco = "dslx_to_pipeline_eco",
    _ir_to_verilog = "ir_to_verilog",
)
load(
    "//rules/private:reports.bzl",
    _ir_to_delay_info = "ir_to_delay_info",
    _ir_to_gates = "ir_to_gates",
)
load("//rules/private:stitch.bzl", _dslx_stitch_pipeline = "dslx_stitch_pipeline")
load("//rules/private:sv_types.bzl", _dslx_to_sv_types = "dslx_to_sv_types")
load("//rules/private:verilog_proof.bzl", _verilog_prove_equiv_test = "verilog_prove_equiv_test")
load("//rules/private:verilog_test.bzl", _dslx_verilog_test = "dslx_verilog_test")

check_golden_test = _check_golden_test
check_sha256sum_frozen = _check_sha256sum_frozen
check_sha256sum_test = _check_sha256sum_test
dslx_fmt_test = _dslx_fmt_test
dslx_library = _dslx_library
dslx_prove_quickcheck_test = _dslx_prove_quickcheck_test
dslx_stitch_pipeline = _dslx_stitch_pipeline
dslx_test = _dslx_test
dslx_to_ir = _dslx_to_ir
dslx_to_pipeline = _dslx_to_pipeline
dslx_to_pipeline_eco = _dslx_to_pipeline_eco
dslx_to_sv_types = _dslx_to_sv_types
dslx_verilog_test = _dslx_verilog_test
ir_prove_equiv_test = _ir_prove_equiv_test
ir_to_delay_info = _ir_to_delay_info
ir_to_gates = _ir_to_gates
ir_to_verilog = _ir_to_verilog
mangle_dslx_name = _mangle_dslx_name
prove_quickcheck = _dslx_prove_quickcheck_test
verilog_prove_equiv_test = _verilog_prove_equiv_test
