"""The rules in a bundle's repository."""

load("@bazel_skylib//lib:shell.bzl", "shell")

XlsBundleInfo = provider(
    doc = "A toolchain bundle. Its repository has the folders `tools` and `stdlib`.",
    fields = {
        "capabilities": "The optional features that its tools advertise.",
        "driver": "The `xlsynth-driver` program.",
        "files": "A depset of all that an action needs.",
        "found_folders": "The unusual folders of the user's `PATH` that have a simulator or a synthesis tool.",
        "name": "Its name in `xls.toolchain`.",
        "named_folders": "Its `host_program_folders`.",
        "root": "The repository's folder, for an action.",
        "runfiles_root": "The repository's folder, for a test.",
    },
)

def _xls_bundle_impl(ctx):
    driver = ctx.file.driver
    bundle = XlsBundleInfo(
        capabilities = ctx.attr.capabilities,
        driver = driver,
        files = depset([driver] + ctx.files.tools + ctx.files.stdlib),
        found_folders = ctx.attr.found_folders,
        name = ctx.attr.bundle_name,
        named_folders = ctx.attr.named_folders,
        root = driver.path.removesuffix("/bin/xlsynth-driver"),
        runfiles_root = driver.short_path.removesuffix("/bin/xlsynth-driver"),
    )
    return [
        bundle,
        DefaultInfo(files = bundle.files, runfiles = ctx.runfiles(transitive_files = bundle.files)),
        platform_common.ToolchainInfo(bundle = bundle),
    ]

xls_bundle = rule(
    doc = "A bundle, both as a toolchain and as the value of an `xls_bundle` attribute.",
    implementation = _xls_bundle_impl,
    attrs = {
        "bundle_name": attr.string(),
        "capabilities": attr.string_list(),
        "driver": attr.label(allow_single_file = True, mandatory = True),
        "found_folders": attr.string_list(),
        "named_folders": attr.string_list(),
        "stdlib": attr.label_list(allow_files = True),
        "tools": attr.label_list(allow_files = True),
    },
)

def _stdlib_directory_impl(ctx):
    directory = ctx.actions.declare_directory(ctx.label.name)
    ctx.actions.run_shell(
        command = 'cp -RL "$1/." "$2"',
        arguments = [ctx.label.workspace_root + "/stdlib", directory.path],
        inputs = ctx.files.srcs,
        outputs = [directory],
        mnemonic = "DslxStdlib",
    )
    return DefaultInfo(files = depset([directory]), runfiles = ctx.runfiles([directory]))

stdlib_directory = rule(
    doc = "The standard library as one artifact, so that `$(location)` gives its folder.",
    implementation = _stdlib_directory_impl,
    attrs = {"srcs": attr.label_list(allow_files = True)},
)

_LAUNCHER = """\
#!/bin/sh
[ ! -d "$0.runfiles" ] || RUNFILES_DIR=$0.runfiles
runfiles=$(cd "${{RUNFILES_DIR:?found no runfiles}}" && pwd) || exit
cd "${{BUILD_WORKING_DIRECTORY:-.}}" && exec "$runfiles"/{path} "$@"
"""

def _bundle_program_impl(ctx):
    launcher = ctx.actions.declare_file("run/" + ctx.label.name)
    path = "{}/{}".format(ctx.label.repo_name, ctx.attr.path)
    ctx.actions.write(launcher, _LAUNCHER.format(path = shell.quote(path)), is_executable = True)
    return DefaultInfo(executable = launcher, runfiles = ctx.attr.bundle[DefaultInfo].default_runfiles)

bundle_program = rule(
    doc = "One of a bundle's programs. Under `bazel run` it starts in the user's own folder.",
    implementation = _bundle_program_impl,
    attrs = {
        "bundle": attr.label(mandatory = True, providers = [XlsBundleInfo]),
        "path": attr.string(mandatory = True),
    },
    executable = True,
)
