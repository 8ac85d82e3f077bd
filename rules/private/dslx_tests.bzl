"""Tests and proofs of DSLX sources."""

load("//config:settings.bzl", "SettingsInfo")
load("//rules:providers.bzl", "DslxInfo", "VerilogInfo")
load(":commands.bzl", "prove_procs", "prove_quickchecks", "run_tests")
load(":driver.bzl", "driver_script", "driver_test")
load(":sources.bzl", "LIBRARY_OR_SRCS_ATTRS", "dslx_info", "instrumented_files", "library_or_srcs", "merged")
load(":xls_arguments.bzl", "xls_arguments")

visibility(["//rules/..."])

def _dslx_test_impl(ctx):
    libraries = ([ctx.attr.lib] if ctx.attr.lib else []) + ctx.attr.deps
    if ctx.attr.src and ctx.attr.lib:
        fail("give either src or lib, but not both")
    if ctx.attr.src or ctx.attr.lib:
        sources = dslx_info(ctx.files.src or ctx.attr.lib[DslxInfo].srcs, libraries)
    else:
        sources = merged(libraries)
    return [driver_script(ctx, [run_tests(sources)]), instrumented_files(ctx)]

dslx_test = driver_test(
    doc = """Runs the `#[test]`, `#[test_proc]` and `#[quickcheck]` items of `src`, or of `lib`, or else of `deps`.

It honours `--test_filter`, `shard_count` and `bazel coverage`, and passes `args` to `dslx test`.

```starlark
dslx_test(
    name = "mac_test",
    deps = [":mac"],
)
```""",
    implementation = _dslx_test_impl,
    attrs = {
        "deps": attr.label_list(doc = "The libraries to test, or those that `src` imports.", providers = [DslxInfo]),
        "lib": attr.label(doc = "The library to test.", providers = [DslxInfo]),
        "src": attr.label(doc = "A file of tests that belongs to no library.", allow_single_file = [".x"]),
    },
)

CONFIGURED_VALUES_ATTRS = {
    "configured_values": attr.string_dict(doc = "What `configured_value_or` gives for each key."),
}

def configured_values(ctx):
    """Returns the flag for `CONFIGURED_VALUES_ATTRS`, as a dictionary."""
    return {"configured_values": ",".join([":".join(pair) for pair in ctx.attr.configured_values.items()]) or None}

RUNNER_ATTRS = CONFIGURED_VALUES_ATTRS | {
    "dslx_test_args": attr.string_dict(doc = "Flags of `dslx test`."),
    "evaluator": attr.string(
        doc = "The engine that runs the tests.",
        default = "dslx-interpreter",
        values = ["dslx-interpreter", "ir-interpreter", "ir-jit", "verilog"],
    ),
}

def runner_flags(ctx):
    """Returns the flags for `RUNNER_ATTRS`, as a dictionary."""
    return {"evaluator": ctx.attr.evaluator} | configured_values(ctx) | xls_arguments(ctx.attr.dslx_test_args)

def _xls_dslx_test_impl(ctx):
    return [driver_script(ctx, [run_tests(library_or_srcs(ctx), runner_flags(ctx))]), instrumented_files(ctx)]

xls_dslx_test = driver_test(
    doc = "Runs the tests and quickchecks of `library` or `srcs`.",
    implementation = _xls_dslx_test_impl,
    attrs = LIBRARY_OR_SRCS_ATTRS | RUNNER_ATTRS,
)

def _hardware_of(ctx):
    """Returns the flags that make the hardware to prove, and the files that they name."""
    conversion = ctx.attr._settings[SettingsInfo].conversion
    if not ctx.attr.verilog:
        return conversion | ctx.attr.codegen_args, {}
    module = ctx.attr.verilog[VerilogInfo]

    # The rules run `dslx codegen`, which leaves FIFOs to this module where `dslx build` makes its own.
    values = {} if "codegen_options_proto" in module.codegen_inputs else {"fifo_module": "xls_fifo_wrapper"}
    values |= module.codegen_flags | {"top": None}
    return conversion | values | ctx.attr.codegen_args, module.codegen_inputs

def _dslx_prove_quickcheck_test_impl(ctx):
    sources = ctx.attr.lib[DslxInfo]
    if (ctx.attr.verilog or ctx.attr.codegen_args) and not ctx.attr.deadlock_free:
        fail("verilog and codegen_args describe the hardware of deadlock_free, which is not given")
    if not ctx.attr.assertions_of and not ctx.attr.deadlock_free:
        return driver_script(ctx, [prove_quickchecks(sources, ctx.attr.top)])
    if ctx.attr.top:
        fail("top names a quickcheck, and those are not proved along with assertions_of or deadlock_free")
    steps = [prove_procs(sources, {"assertions_of": ",".join(ctx.attr.assertions_of)})] if ctx.attr.assertions_of else []
    if ctx.attr.deadlock_free:
        values, inputs = _hardware_of(ctx)
        steps.append(prove_procs(sources, values | {"deadlock_free": ctx.attr.deadlock_free}, inputs))
    return driver_script(ctx, steps)

dslx_prove_quickcheck_test = driver_test(
    doc = """Proves that a library's `#[quickcheck]` properties hold for every input, or shows an input for which one fails.

With `assertions_of` or `deadlock_free`, it [proves those](proving-procs.md) instead. The waveform of a failure is among
the test's undeclared outputs.

```starlark
prove_quickcheck(
    name = "mac_proof",
    lib = ":mac",
    top = "never_wraps",
)

prove_quickcheck(
    name = "router_proof",
    assertions_of = ["Router"],
    deadlock_free = "Router",
    lib = ":router",
    verilog = ":router_verilog",
)
```""",
    implementation = _dslx_prove_quickcheck_test_impl,
    attrs = {
        "assertions_of": attr.string_list(doc = "The functions and procs in which no `assert!` or `fail!` may be able to fire."),
        "codegen_args": attr.string_dict(doc = "Flags of `dslx build` for `deadlock_free`. They override those of `verilog`."),
        "deadlock_free": attr.string(doc = "The proc, in the library's first source, whose hardware must not be able to deadlock."),
        "lib": attr.label(doc = "The library that has the properties.", mandatory = True, providers = [DslxInfo]),
        "top": attr.string(doc = "The property to prove. By default, all of them."),
        "verilog": attr.label(doc = "The target that generates that hardware, whose flags are used.", providers = [VerilogInfo]),
    },
)

def _xls_dslx_prove_quickcheck_test_impl(ctx):
    return driver_script(ctx, [prove_quickchecks(library_or_srcs(ctx), ctx.attr.test_filter)])

xls_dslx_prove_quickcheck_test = driver_test(
    doc = "Proves the `#[quickcheck]` properties of `library` or `srcs`.",
    implementation = _xls_dslx_prove_quickcheck_test_impl,
    attrs = LIBRARY_OR_SRCS_ATTRS | {
        "test_filter": attr.string(doc = "A regular expression for the names of the properties to prove."),
    },
)

def _dslx_fuzz_test_impl(ctx):
    values = {"fuzz_test": ctx.attr.test_function}
    return [driver_script(ctx, [run_tests(ctx.attr.library[DslxInfo], values)]), instrumented_files(ctx)]

dslx_fuzz_test = driver_test(
    doc = """Runs a function on random arguments from its [`#[fuzz_test]` domains](testing.md#fuzz-tests).

For a longer search with new arguments each time, run `bazel run :NAME -- --fuzz_cases=10000000 --seed=0`.""",
    implementation = _dslx_fuzz_test_impl,
    attrs = {
        "jit_namespace": attr.string(doc = "Has no effect: no C++ is generated."),
        "library": attr.label(doc = "The library that has the function.", mandatory = True, providers = [DslxInfo]),
        "opt_ir": attr.bool(doc = "Has no effect: the function runs as DSLX."),
        "test_function": attr.string(doc = "The function, which must not fail or give `false`.", mandatory = True),
    },
)
