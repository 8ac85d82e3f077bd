"""The names that some of XLS's own BUILD files use for three macros of xls_build_defs.bzl."""

load("//rules:xls.bzl", "xls_dslx_ir", "xls_ir_cc_library", "xls_ir_opt_ir")

xls_dslx_ir_macro = xls_dslx_ir
xls_ir_cc_library_macro = xls_ir_cc_library
xls_ir_opt_ir_macro = xls_ir_opt_ir
