"""DSLX types and constants as SystemVerilog."""

load("//rules:providers.bzl", "DslxInfo")
load(":actions.bzl", "run_on_source")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver")
load(":sources.bzl", "merged")

visibility(["//rules/..."])

# What a bundle does that does not advertise the flag.
_FIXED_BEHAVIOUR = {
    "sv_enum_case_naming_policy": "unqualified",
    "sv_struct_field_ordering": "as_declared",
}

def _dslx_to_sv_types_impl(ctx):
    driver = action_driver(ctx)
    values = {}
    for name, fixed in _FIXED_BEHAVIOUR.items():
        value = getattr(ctx.attr, name)
        if name in driver.bundle.capabilities:
            values[name] = value
        elif value != fixed:
            fail('{0} = "{1}" needs a bundle that advertises {0}; this one only does "{2}"'.format(name, value, fixed))
    run_on_source(
        driver,
        "dslx2sv-types",
        merged(ctx.attr.deps),
        values,
        mnemonic = "DslxSvTypes",
        stdout = ctx.outputs.sv_file,
        verb = "Writing SystemVerilog types for",
    )

dslx_to_sv_types = rule(
    doc = "Writes a module's types and constants as SystemVerilog, to be included in a package.",
    implementation = _dslx_to_sv_types_impl,
    attrs = DRIVER_ATTRS | {
        "deps": attr.label_list(
            doc = "The libraries. The first source of the first is written.",
            allow_empty = False,
            mandatory = True,
            providers = [DslxInfo],
        ),
        "sv_enum_case_naming_policy": attr.string(
            doc = "Whether an enum's members start with its name.",
            mandatory = True,
            values = ["unqualified", "enum_qualified"],
        ),
        "sv_struct_field_ordering": attr.string(
            doc = "The order of a struct's fields. `as_declared` matches the bits of generated ports.",
            default = "as_declared",
            values = ["as_declared", "reversed"],
        ),
    },
    outputs = {"sv_file": "%{name}.sv"},
    toolchains = TOOLCHAINS,
)
