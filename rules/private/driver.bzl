"""Runs `xlsynth-driver`, from an action or from a test's script. Every rule goes through here."""

load("@bazel_skylib//lib:shell.bzl", "shell")
load("@rules_dslx_bazel_version//:features.bzl", "TESTS_INHERIT_THE_RULES_PLATFORM")
load("//config:settings.bzl", "SettingsInfo")
load("//toolchain:bundle.bzl", "XlsBundleInfo")
load(":host_programs.bzl", "explain_missing", "launcher", "set_path")

visibility(["//rules/..."])

_TOOLCHAIN_TYPE = Label("//:toolchain_type")

# Optional, because a target with an `xls_bundle` needs none.
TOOLCHAINS = [config_common.toolchain_type(_TOOLCHAIN_TYPE, mandatory = False)]

DRIVER_ATTRS = {
    "xls_bundle": attr.label(
        doc = "A bundle to use instead of the registered one, such as `@legacy_xls//:bundle`.",
        cfg = "exec",
        providers = [XlsBundleInfo],
    ),
    "_settings": attr.label(default = "//config:settings"),
}

def driver_test(implementation, attrs, doc = None):
    """Defines a test rule whose implementation calls `driver_script`."""
    return rule(
        doc = doc,
        implementation = implementation,
        attrs = DRIVER_ATTRS | attrs | {
            # It gathers what a test writes under `bazel coverage`, and applies the instrumentation filter.
            "_lcov_merger": attr.label(
                cfg = "exec",
                default = configuration_field(fragment = "coverage", name = "output_generator"),
                executable = True,
            ),
        },
        # From Bazel 9 on, only this group's toolchains count when Bazel picks where a test runs.
        # Before that, declaring it would hide a target's `exec_compatible_with` from its test.
        exec_groups = {} if TESTS_INHERIT_THE_RULES_PLATFORM else {"test": exec_group(toolchains = TOOLCHAINS)},
        test = True,
        toolchains = TOOLCHAINS,
    )

def bundle_of(ctx):
    """Returns the `XlsBundleInfo` that a target's actions, or its test, are to use.

    Args:
      ctx: a rule with `DRIVER_ATTRS` and `TOOLCHAINS`, or a `driver_test`.

    Returns:
      The provider.
    """
    if ctx.attr.xls_bundle:
        return ctx.attr.xls_bundle[XlsBundleInfo]
    group = ctx.exec_groups["test"] if not TESTS_INHERIT_THE_RULES_PLATFORM and "test" in ctx.exec_groups else ctx
    toolchain = group.toolchains[_TOOLCHAIN_TYPE]
    if not toolchain:
        fail(
            "no DSLX toolchain is registered for the execution platform. In MODULE.bazel, declare one with " +
            'xls.toolchain(name = "xls", ...), use_repo(xls, "xls") and register_toolchains("@xls//:all").',
        )
    return toolchain.bundle

def _toml(tables):
    lines = []
    for table, entries in tables.items():
        lines.append("[{}]".format(table))

        # JSON's strings, lists and booleans are TOML's too, but for the escape of DEL.
        lines += [
            "{} = {}".format(key, json.encode(value).replace("\177", "\\u007f"))
            for key, value in entries.items()
            if value != None
        ]
    return "\n".join(lines) + "\n"

def _prepare(ctx, bundle, root, dslx_path, tools = []):
    settings = ctx.attr._settings[SettingsInfo]
    toml = ctx.actions.declare_file(ctx.label.name + ".xlsynth-toolchain.toml")
    ctx.actions.write(toml, _toml({
        "toolchain": {"tool_path": root + "/tools"},
        "toolchain.codegen": settings.codegen,
        "toolchain.dslx": settings.dslx | {"dslx_path": dslx_path, "dslx_stdlib_path": root + "/stdlib"},
    }))
    return struct(bundle = bundle, conversion_flags = settings.conversion, ctx = ctx, toml = toml, tools = tools)

def action_driver(ctx, tools = []):
    """Returns the handle that `run_driver` takes. Call it once for a target.

    Args:
      ctx: a rule with `DRIVER_ATTRS` and `TOOLCHAINS`.
      tools: the `FilesToRunProvider` of each other program that the bundle's tools are to run.

    Returns:
      A struct with the `bundle`, the project's `conversion_flags`, the `ctx`, the `toml` file and the `tools`.
    """
    bundle = bundle_of(ctx)
    folders = ctx.attr._settings[SettingsInfo].dslx["dslx_path"]
    generated = [ctx.bin_dir.path + "/" + folder for folder in folders if not folder.startswith("/")]
    return _prepare(ctx, bundle, bundle.root, folders + generated, tools)

def flags(values):
    """Returns `--name=value` for each entry of a dictionary, but for those that are `None`."""
    return [
        "--{}={}".format(name, str(value).lower() if type(value) == "bool" else value)
        for name, value in values.items()
        if value != None
    ]

def run_driver(driver, arguments, *, inputs, mnemonic, verb, stdout = None, outputs = [], log = None, programs = []):
    """Declares an action that runs the driver.

    Args:
      driver: from `action_driver`.
      arguments: the subcommand and what follows it, as strings and files.
      inputs: a depset of the files that it reads, besides the bundle's.
      mnemonic: the kind of action.
      verb: starts the progress message.
      stdout: the file that takes the result.
      outputs: any other files that it writes.
      log: the file that takes its messages.
      programs: the programs of the machine that it runs.
    """
    words = [driver.bundle.driver]
    if log:
        words = ["/bin/sh", "-c", '"$@" >/dev/null 2>"$0" || { cat "$0" >&2; exit 1; }', log] + words
    if programs:
        words = ["/bin/sh"] + launcher(driver.bundle, programs, "/bin:/usr/bin") + words
    args = driver.ctx.actions.args()
    args.add_all(words[1:])
    args.add(driver.toml, format = "--toolchain=%s")
    if stdout:
        args.add(stdout, format = "--stdout_path=%s")
    args.add_all(arguments)
    driver.ctx.actions.run(
        executable = words[0],
        arguments = [args],
        inputs = depset([driver.toml], transitive = [inputs]),
        tools = [driver.bundle.files] + driver.tools,
        outputs = [file for file in (stdout, log) if file] + outputs,
        mnemonic = mnemonic,
        progress_message = verb + " %{label}",
        toolchain = _TOOLCHAIN_TYPE,
    )

def command(arguments, inputs, programs = []):
    """Returns a step for `driver_script`, whose arguments name files by their `short_path`. It may run `programs` of the machine."""
    return struct(arguments = arguments, inputs = inputs, programs = programs)

def workspace_flag(name, path):
    """Returns an argument for `command` that names a file of the user's checkout."""
    return struct(shell = '--{}="${{BUILD_WORKSPACE_DIRECTORY:?use bazel run}}"/{}'.format(name, shell.quote(path)))

def driver_script(ctx, commands, failure_message = None):
    """Makes the executable of a test or of a `bazel run` target.

    Args:
      ctx: a `driver_test`, or a rule with `DRIVER_ATTRS` and `TOOLCHAINS`.
      commands: from `command`. All run, with the script's own arguments added; any failure fails it.
      failure_message: what to print last if it fails.

    Returns:
      The target's `DefaultInfo`.
    """
    bundle = bundle_of(ctx)
    driver = _prepare(ctx, bundle, bundle.runfiles_root, ctx.attr._settings[SettingsInfo].dslx["dslx_path"])
    lines = ["#!/bin/sh", "status=0"]
    programs = [program for step in commands for program in step.programs]
    if programs:
        lines.append(set_path(bundle, '"$PATH"'))
    if len(commands) > 1:
        lines.append("unset XML_OUTPUT_FILE  # Each step would overwrite the report of the one before.")
    for step in commands:
        words = [bundle.driver.short_path, "--toolchain=" + driver.toml.short_path] + step.arguments
        quoted = [shell.quote(word) if type(word) == "string" else word.shell for word in words]
        lines.append(" ".join(quoted) + ' "$@" || status=$?')
    lines.append('[ "$status" != 0 ] || exit 0')
    lines += explain_missing(bundle, programs, "test")
    if failure_message:
        lines.append("printf '%s\\n' {} >&2".format(shell.quote(failure_message)))
    lines.append('exit "$status"\n')

    script = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(script, "\n".join(lines), is_executable = True)
    inputs = depset(transitive = [bundle.files] + [step.inputs for step in commands])
    return DefaultInfo(executable = script, runfiles = ctx.runfiles([driver.toml], transitive_files = inputs))
