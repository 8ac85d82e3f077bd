"""The rules that XLS's users load from this label rather than from xls_build_defs.bzl."""

load(
    "//rules:dslx.bzl",
    _check_sha256sum_frozen = "check_sha256sum_frozen",
    _check_sha256sum_test = "check_sha256sum_test",
)
load("//rules:xls.bzl", _proto_data = "proto_data", _proto_to_dslx = "proto_to_dslx")

check_sha256sum_frozen = _check_sha256sum_frozen
check_sha256sum_test = _check_sha256sum_test
proto_data = _proto_data
proto_to_dslx = _proto_to_dslx
