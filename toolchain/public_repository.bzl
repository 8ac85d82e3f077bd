"""The repository that users name. It only points at the files, so registering it fetches nothing."""

visibility("private")

_PACKAGE_OF_TARGET = {
    "artifact_config": "",
    "bundle": "",
    "dslx": "",
    "dslx_stdlib": "",
    "libxls": "native",
    "libxls_file": "native",
    "libxls_link": "native",
    "libxls_runtime_files": "native",
    "xlsynth-driver": "",
    "xlsynth_sys_artifact_config": "",
    "xlsynth_sys_dep": "native",
    "xlsynth_sys_legacy_dso": "native",
    "xlsynth_sys_legacy_stdlib": "",
    "xlsynth_sys_link_dep": "native",
    "xlsynth_sys_runtime_files": "native",
}

_BUILD = """\
load("@platforms//host:constraints.bzl", "HOST_CONSTRAINTS")

package(default_visibility = ["//visibility:public"])

toolchain(
    name = "toolchain",
    exec_compatible_with = {constraints},
    toolchain = "@{files}//:bundle",
    toolchain_type = "@rules_dslx//:toolchain_type",
)

[alias(name = name, actual = actual) for name, actual in {aliases}.items()]
"""

# The one platform for which bundles are built.
_ARCHIVE_CONSTRAINTS = ["@platforms//cpu:x86_64", "@platforms//os:linux"]

def _public_repository_impl(ctx):
    files = ctx.attr.files_repository
    aliases = {
        name: "@{}//{}:{}".format(files, package, name)
        for name, package in _PACKAGE_OF_TARGET.items()
    }
    aliases.setdefault(ctx.attr.apparent_name, aliases["bundle"])
    ctx.file("BUILD.bazel", _BUILD.format(
        aliases = repr(aliases),
        constraints = "HOST_CONSTRAINTS" if ctx.attr.runs_on_host else repr(_ARCHIVE_CONSTRAINTS),
        files = files,
    ))

public_repository = repository_rule(
    implementation = _public_repository_impl,
    attrs = {
        "apparent_name": attr.string(mandatory = True),
        "files_repository": attr.string(mandatory = True),
        "runs_on_host": attr.bool(mandatory = True),
    },
)
