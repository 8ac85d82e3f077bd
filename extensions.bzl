"""The `xls` module extension, which selects toolchain bundles in MODULE.bazel."""

load("//toolchain:extension.bzl", _xls = "xls")

xls = _xls
