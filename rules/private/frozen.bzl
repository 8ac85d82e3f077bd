"""Holds generated files to a checksum or to a golden copy, and renews those."""

load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "command", "driver_script", "driver_test", "flags", "run_driver", "workspace_flag")
load(":verilog_proof.bzl", "verilog_prove_equiv_test")

visibility(["//rules/..."])

_SRC_ATTRS = DRIVER_ATTRS | {"src": attr.label(allow_single_file = True, mandatory = True)}
_CHECKSUM_ATTRS = _SRC_ATTRS | {"earlier_copy": attr.label(allow_single_file = True), "sha256sum": attr.string(mandatory = True)}
_GOLDEN_ATTRS = _SRC_ATTRS | {"golden": attr.label(allow_single_file = True, mandatory = True)}

def _check(ctx, subcommand, values):
    """The arguments of a check, whose failure points to the `.update` and `.equiv` targets if the user can run them."""
    label = "//{}:{}".format(ctx.label.package, ctx.label.name)
    proof = {"proof_target": label + ".equiv"} if getattr(ctx.attr, "earlier_copy", None) else {}
    return [subcommand] + flags(values | ({} if ctx.label.repo_name else proof | {"update_target": label + ".update"}))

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

_check_sha256sum_test = driver_test(
    implementation = _checksum_test_impl,
    attrs = _CHECKSUM_ATTRS,
)

def _golden_test_impl(ctx):
    values = {"golden": ctx.file.golden.short_path, "src": ctx.file.src.short_path}
    check = command(_check(ctx, "check-golden", values), depset(ctx.files.src + ctx.files.golden))
    return driver_script(ctx, [check], ctx.attr.failure_message)

_check_golden_test = driver_test(
    implementation = _golden_test_impl,
    attrs = _GOLDEN_ATTRS | {"failure_message": attr.string()},
)

def _update_script(ctx, *steps):
    return driver_script(ctx, [command(step + ["--src=" + ctx.file.src.short_path], depset(ctx.files.src)) for step in steps])

def _renew_copy(copy):
    if not copy.is_source or copy.owner.repo_name:
        fail("{} is not a source file of this workspace, so it cannot be updated".format(copy.owner))
    return ["update-golden", workspace_flag("golden", copy.short_path)]

def _update_checksum_impl(ctx):
    values = {"sha256sum": ctx.attr.sha256sum, "target": ctx.label.name.removesuffix(".update")}
    checksum = ["update-sha256sum", workspace_flag("build_file", ctx.build_file_path)] + flags(values)
    return _update_script(ctx, checksum, *[_renew_copy(copy) for copy in ctx.files.earlier_copy])

_update_checksum = rule(
    implementation = _update_checksum_impl,
    attrs = _CHECKSUM_ATTRS,
    executable = True,
    toolchains = TOOLCHAINS,
)

def _update_golden_impl(ctx):
    return _update_script(ctx, _renew_copy(ctx.file.golden))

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

def _proof_target(name, src, earlier_copy, verilog_srcs, kwargs):
    if verilog_srcs and not earlier_copy:
        fail("verilog_srcs is for the proof against earlier_copy, which is not given")
    if earlier_copy:
        shared = {key: kwargs[key] for key in ("tags", "timeout", "xls_bundle") if key in kwargs}
        verilog_prove_equiv_test(name = name + ".equiv", reference = earlier_copy, verilog = src, verilog_srcs = verilog_srcs, **shared)

def check_sha256sum_frozen(name, src, frozen_file, sha256sum, earlier_copy = None, verilog_srcs = [], **kwargs):
    """Copies a file only if it has the given SHA-256, so that nothing downstream builds from a changed one.

    A mismatch prints the new checksum. `bazel run :<name>.update` writes it into the BUILD file.

    With `earlier_copy`, the test `<name>.equiv` [proves](equivalence.md#when-a-frozen-checksum-changes) the new
    Verilog equivalent to that copy, or shows an input on which they differ. `<name>.update` then renews the copy too.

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
      earlier_copy: The Verilog that has that checksum, checked in. To start, check in an empty file.
      verilog_srcs: The modules and packages that the Verilog uses, for that proof.
      **kwargs: `xls_bundle`, and the attributes that all rules have.
    """
    _check_sha256sum_frozen(name = name, src = src, frozen_file = frozen_file, sha256sum = sha256sum, earlier_copy = earlier_copy, **kwargs)
    _update_target(_update_checksum, name, False, kwargs, src = src, sha256sum = sha256sum, earlier_copy = earlier_copy)
    _proof_target(name, src, earlier_copy, verilog_srcs, kwargs)

def check_sha256sum_test(name, src, sha256sum, earlier_copy = None, verilog_srcs = [], **kwargs):
    """Tests that a file has the given SHA-256.

    A mismatch prints the new checksum. `bazel run :<name>.update` writes it into the BUILD file. `earlier_copy` adds the
    test `<name>.equiv`, as for `check_sha256sum_frozen`.

    Args:
      name: The test's name.
      src: The file to check.
      sha256sum: The checksum, in hexadecimal.
      earlier_copy: The Verilog that has that checksum, checked in. To start, check in an empty file.
      verilog_srcs: The modules and packages that the Verilog uses, for that proof.
      **kwargs: `xls_bundle`, and the attributes that all tests have.
    """
    _check_sha256sum_test(name = name, src = src, sha256sum = sha256sum, earlier_copy = earlier_copy, **kwargs)
    _update_target(_update_checksum, name, True, kwargs, src = src, sha256sum = sha256sum, earlier_copy = earlier_copy)
    _proof_target(name, src, earlier_copy, verilog_srcs, kwargs)

def check_golden_test(name, src, golden, **kwargs):
    """Tests that a generated file equals its checked-in copy, and shows the difference if not.

    `bazel run :<name>.update` renews the copy. To start, check in an empty file.

    Args:
      name: The test's name.
      src: The generated file.
      golden: The checked-in copy.
      **kwargs: `failure_message`, which a failure also prints, `xls_bundle`, and the attributes that all tests have.
    """
    _check_golden_test(name = name, src = src, golden = golden, **kwargs)
    _update_target(_update_golden, name, True, kwargs, src = src, golden = golden)

def _sed_impl(ctx):
    output = ctx.actions.declare_file(ctx.label.name + ".txt")
    ctx.actions.run_shell(
        command = 'sed -E -e "$1" "$2" >"$3"',
        arguments = [ctx.attr.script, ctx.file.src.path, output.path],
        inputs = ctx.files.src,
        outputs = [output],
        mnemonic = "DslxSed",
        use_default_shell_env = True,
    )
    return DefaultInfo(files = depset([output]))

_sed = rule(
    implementation = _sed_impl,
    attrs = {"script": attr.string(), "src": attr.label(allow_single_file = True, mandatory = True)},
)

def xls_diff_test(name, file, golden, sed_transform = None, failure_message = None, **kwargs):
    """`check_golden_test` under XLS's names. `bazel run :<name>_update_golden` renews the copy.

    Args:
      name: The test's name.
      file: The generated file.
      golden: The checked-in copy.
      sed_transform: A script for `sed -E`, which is applied to `file` first. The copy has its result.
      failure_message: What a failure also prints.
      **kwargs: `xls_bundle`, and the attributes that all tests have.
    """
    if sed_transform:
        _sed(name = name + "_sed_transform", script = sed_transform, src = file, tags = ["manual"], testonly = True)
        file = name + "_sed_transform"
    check_golden_test(name = name, src = file, golden = golden, failure_message = failure_message, **kwargs)
    native.alias(name = name + "_update_golden", actual = name + ".update", tags = ["manual"], testonly = True)
