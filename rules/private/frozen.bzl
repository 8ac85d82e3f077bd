"""Holds generated files to a checksum or to a golden copy, and renews those."""

load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "command", "driver_script", "flags", "run_driver", "workspace_flag")

visibility(["//rules/..."])

_SRC_ATTRS = DRIVER_ATTRS | {"src": attr.label(allow_single_file = True, mandatory = True)}
_CHECKSUM_ATTRS = _SRC_ATTRS | {"sha256sum": attr.string(mandatory = True)}
_GOLDEN_ATTRS = _SRC_ATTRS | {"golden": attr.label(allow_single_file = True, mandatory = True)}

def _check(ctx, subcommand, values):
    """The arguments of a check, whose failure points to the `.update` target if the user can run it."""
    update = None if ctx.label.repo_name else "//{}:{}.update".format(ctx.label.package, ctx.label.name)
    return [subcommand] + flags(values | {"update_target": update})

def _frozen_impl(ctx):
    values = {"frozen_file": ctx.outputs.frozen_file.path, "sha256sum": ctx.attr.sha256sum, "src": ctx.file.src.path}
    run_driver(
        action_driver(ctx),
        _check(ctx, "check-sha256sum", values),
        inputs = depset(ctx.files.src),
        mnemonic = "DslxFreeze",
        outputs = [ctx.outputs.frozen_file],
        verb = "Checking the SHA-256 of",
    )

_check_sha256sum_frozen = rule(
    implementation = _frozen_impl,
    attrs = _CHECKSUM_ATTRS | {"frozen_file": attr.output(mandatory = True)},
    toolchains = TOOLCHAINS,
)

def _checksum_test_impl(ctx):
    values = {"sha256sum": ctx.attr.sha256sum, "src": ctx.file.src.short_path}
    return driver_script(ctx, [command(_check(ctx, "check-sha256sum", values), depset(ctx.files.src))])

_check_sha256sum_test = rule(
    implementation = _checksum_test_impl,
    attrs = _CHECKSUM_ATTRS,
    test = True,
    toolchains = TOOLCHAINS,
)

def _golden_test_impl(ctx):
    values = {"golden": ctx.file.golden.short_path, "src": ctx.file.src.short_path}
    return driver_script(ctx, [command(_check(ctx, "check-golden", values), depset(ctx.files.src + ctx.files.golden))])

_check_golden_test = rule(
    implementation = _golden_test_impl,
    attrs = _GOLDEN_ATTRS,
    test = True,
    toolchains = TOOLCHAINS,
)

def _update_script(ctx, arguments):
    return driver_script(ctx, [command(arguments + ["--src=" + ctx.file.src.short_path], depset(ctx.files.src))])

def _update_checksum_impl(ctx):
    values = {"sha256sum": ctx.attr.sha256sum, "target": ctx.label.name.removesuffix(".update")}
    return _update_script(ctx, ["update-sha256sum", workspace_flag("build_file", ctx.build_file_path)] + flags(values))

_update_checksum = rule(
    implementation = _update_checksum_impl,
    attrs = _CHECKSUM_ATTRS,
    executable = True,
    toolchains = TOOLCHAINS,
)

def _update_golden_impl(ctx):
    golden = ctx.file.golden
    if not golden.is_source or golden.owner.repo_name:
        fail("{} is not a source file of this workspace, so it cannot be updated".format(golden.owner))
    return _update_script(ctx, ["update-golden", workspace_flag("golden", golden.short_path)])

_update_golden = rule(
    implementation = _update_golden_impl,
    attrs = _GOLDEN_ATTRS,
    executable = True,
    toolchains = TOOLCHAINS,
)

def _update_target(update_rule, name, is_test, kwargs, **attrs):
    update_rule(
        name = name + ".update",
        tags = ["manual"],
        testonly = is_test or kwargs.get("testonly"),
        xls_bundle = kwargs.get("xls_bundle"),
        **attrs
    )

def check_sha256sum_frozen(name, src, frozen_file, sha256sum, **kwargs):
    """Copies a file only if it has the given SHA-256, so that nothing downstream builds from a changed one.

    A mismatch prints the new checksum. `bazel run :<name>.update` writes it into the BUILD file.

    ```starlark
    check_sha256sum_frozen(
        name = "mac_frozen",
        src = ":mac_verilog",
        frozen_file = "mac.frozen.sv",
        sha256sum = "",  # Filled in by `bazel run :mac_frozen.update`.
    )
    ```

    Args:
      name: The target's name.
      src: The file to check.
      frozen_file: The copy, for other targets to depend on.
      sha256sum: The checksum, in hexadecimal.
      **kwargs: `xls_bundle`, and the attributes that all rules have.
    """
    _check_sha256sum_frozen(name = name, src = src, frozen_file = frozen_file, sha256sum = sha256sum, **kwargs)
    _update_target(_update_checksum, name, False, kwargs, src = src, sha256sum = sha256sum)

def check_sha256sum_test(name, src, sha256sum, **kwargs):
    """Tests that a file has the given SHA-256.

    A mismatch prints the new checksum. `bazel run :<name>.update` writes it into the BUILD file.

    Args:
      name: The test's name.
      src: The file to check.
      sha256sum: The checksum, in hexadecimal.
      **kwargs: `xls_bundle`, and the attributes that all tests have.
    """
    _check_sha256sum_test(name = name, src = src, sha256sum = sha256sum, **kwargs)
    _update_target(_update_checksum, name, True, kwargs, src = src, sha256sum = sha256sum)

def check_golden_test(name, src, golden, **kwargs):
    """Tests that a generated file equals its checked-in copy, and shows the difference if not.

    `bazel run :<name>.update` renews the copy. To start, check in an empty file.

    Args:
      name: The test's name.
      src: The generated file.
      golden: The checked-in copy.
      **kwargs: `xls_bundle`, and the attributes that all tests have.
    """
    _check_golden_test(name = name, src = src, golden = golden, **kwargs)
    _update_target(_update_golden, name, True, kwargs, src = src, golden = golden)
