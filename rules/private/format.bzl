"""Tests that DSLX files are formatted."""

load(":driver.bzl", "command", "driver_script", "driver_test", "flags")

visibility(["//rules/..."])

def _format_test(ctx, files, values):
    arguments = ["tool", "dslx_fmt", "--check"] + [file.short_path for file in files] + flags(values)
    return driver_script(ctx, [command(arguments, depset(files))])

def _dslx_fmt_test_impl(ctx):
    return _format_test(ctx, ctx.files.srcs, {})

dslx_fmt_test = driver_test(
    doc = "Fails if `dslx fmt` would change one of the files.",
    implementation = _dslx_fmt_test_impl,
    attrs = {
        "srcs": attr.label_list(doc = "The DSLX files.", allow_empty = False, allow_files = [".x"], mandatory = True),
    },
)

def _xls_dslx_fmt_test_impl(ctx):
    return _format_test(ctx, ctx.files.src, {"opportunistic_postcondition": ctx.attr.opportunistic_postcondition or None})

xls_dslx_fmt_test = driver_test(
    doc = "Fails if `dslx fmt` would change the file.",
    implementation = _xls_dslx_fmt_test_impl,
    attrs = {
        "opportunistic_postcondition": attr.bool(doc = "Also check that formatting keeps the file's tokens."),
        "src": attr.label(doc = "The DSLX file.", allow_single_file = [".x"], mandatory = True),
    },
)
