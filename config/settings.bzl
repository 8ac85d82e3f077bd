"""Reads the behaviour flags, which apply whichever bundle a target uses."""

load("@bazel_skylib//rules:common_settings.bzl", "BuildSettingInfo")

visibility(["//..."])

FLAGS = [
    "add_invariant_assertions",
    "assert_format",
    "disable_warnings",
    "dslx_path",
    "enable_warnings",
    "gate_format",
    "lower_to_proc_scoped_channels",
    "target",
    "use_system_verilog",
]

SettingsInfo = provider(
    doc = "The behaviour flags, by where they go.",
    fields = {
        "codegen": "The entries of `[toolchain.codegen]`; `None` for one that is not set.",
        "conversion": "The flags of conversion to IR.",
        "dslx": "The entries of `[toolchain.dslx]`.",
    },
)

def _text(ctx, name):
    return getattr(ctx.attr, "_" + name)[BuildSettingInfo].value or None

def _list(ctx, name, separator):
    return [item.strip() for item in (_text(ctx, name) or "").split(separator) if item.strip()]

def _boolean(ctx, name):
    text = _text(ctx, name)
    if text and text.lower() not in ("true", "false"):
        fail("//config:{} is `true` or `false`, not `{}`".format(name, text))
    return text and text.lower() == "true"

def _settings_impl(ctx):
    return SettingsInfo(
        codegen = {
            "add_invariant_assertions": _boolean(ctx, "add_invariant_assertions"),
            "assert_format": _text(ctx, "assert_format"),
            "gate_format": _text(ctx, "gate_format"),
            "target": _text(ctx, "target"),
            "use_system_verilog": _boolean(ctx, "use_system_verilog"),
        },
        conversion = {"lower_to_proc_scoped_channels": _boolean(ctx, "lower_to_proc_scoped_channels")},
        dslx = {
            "disable_warnings": _list(ctx, "disable_warnings", ","),
            "dslx_path": _list(ctx, "dslx_path", ":"),
            "enable_warnings": _list(ctx, "enable_warnings", ","),
        },
    )

settings = rule(
    implementation = _settings_impl,
    attrs = {"_" + name: attr.label(default = "//config:" + name) for name in FLAGS},
)
