"""DSLX libraries."""

load("//rules:providers.bzl", "DslxInfo")
load(":actions.bzl", "typecheck")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver")
load(":sources.bzl", "dslx_info", "instrumented_files")

visibility(["//rules/..."])

_ATTRS = DRIVER_ATTRS | {
    "deps": attr.label_list(doc = "The libraries that `srcs` import.", providers = [DslxInfo]),
    "srcs": attr.label_list(doc = "The DSLX files, written or generated.", allow_files = [".x"]),
}

def _library_impl(ctx):
    sources = dslx_info(ctx.files.srcs, ctx.attr.deps)
    checked = ctx.actions.declare_file(ctx.label.name + ".typecheck")
    if sources.srcs:
        values = {"warnings_as_errors": getattr(ctx.attr, "warnings_as_errors", None)}
        typecheck(action_driver(ctx), sources, checked, values)
    else:
        ctx.actions.write(checked, "")
    return [
        sources,
        instrumented_files(ctx),
        # Tools check only what they reach of an import, so whatever uses a library has it checked whole.
        OutputGroupInfo(_validation = depset([checked])),
        DefaultInfo(files = depset([checked]), runfiles = ctx.runfiles(transitive_files = sources.transitive_srcs)),
    ]

dslx_library = rule(
    doc = """Type-checks DSLX files, and makes them available to the targets that depend on it.

A file is imported by its path from the top of its repository: `a/b/c.x` is `import a.b.c;`.
Warnings are errors. `#![allow(name)]` turns one off in a file, and [a flag](toolchains.md#flags) in a whole project.

```starlark
dslx_library(
    name = "mac",
    srcs = ["mac.x"],
    deps = ["//common:saturate"],
)
```""",
    implementation = _library_impl,
    attrs = _ATTRS,
    provides = [DslxInfo],
    toolchains = TOOLCHAINS,
)

xls_dslx_library = rule(
    doc = "Like `dslx_library`, but warnings are errors only on request.",
    implementation = _library_impl,
    attrs = _ATTRS | {"warnings_as_errors": attr.bool(doc = "Whether a warning fails the build.")},
    provides = [DslxInfo],
    toolchains = TOOLCHAINS,
)
