"""The repository that holds a bundle's files, in one layout whatever their source."""

load("@bazel_tools//tools/build_defs/repo:utils.bzl", "get_auth")
load(":declaration.bzl", "SOURCE_ATTRS")
load(":releases.bzl", "RELEASES")

visibility("private")

# What a folder of tools is taken to support when it has no bundle.json to say so.
_ALL_CAPABILITIES = ["sv_enum_case_naming_policy", "sv_struct_field_ordering"]

_ARTIFACT_CONFIG = """\
dslx_stdlib_path = "stdlib"
dso_path = "native/libxls.so"
"""

def _fail(ctx, message):
    fail('xls.toolchain(name = "{}"): {}'.format(ctx.attr.bundle_name, message))

def _resolve(ctx, path):
    return ctx.path(path if path.startswith("/") else "{}/{}".format(ctx.workspace_root, path))

def _layout(tools, driver):
    return struct(
        driver = driver,
        libxls = tools.get_child("libxls.so"),
        stdlib = tools.get_child("xls", "dslx", "stdlib"),
        tools = tools,
    )

def _installed(ctx):
    return _layout(
        _resolve(ctx, ctx.attr.installed_tools_root_prefix).get_child("v" + ctx.attr.xls_version),
        _resolve(ctx, ctx.attr.installed_driver_root_prefix).get_child(
            ctx.attr.xlsynth_driver_version,
            "bin",
            "xlsynth-driver",
        ),
    )

def _local(ctx):
    return struct(
        driver = _resolve(ctx, ctx.attr.local_driver_path),
        libxls = _resolve(ctx, ctx.attr.local_libxls_path),
        stdlib = _resolve(ctx, ctx.attr.local_dslx_stdlib_path),
        tools = _resolve(ctx, ctx.attr.local_tools_path),
    )

def _missing(layout):
    return ", ".join([str(path) for path in [layout.tools, layout.stdlib, layout.driver] if not path.exists])

def _watch(ctx, layout):
    """Has Bazel come back here when an installation appears, changes or goes."""
    tools = layout.tools
    for path in [tools, tools.get_child("bundle.json"), tools.get_child("lib"), tools.get_child("include")]:
        ctx.watch(path)
    for path in [layout.stdlib, layout.driver, layout.libxls]:
        ctx.watch(path)

def _release(ctx, context):
    version = ctx.attr.xls_version
    if version not in RELEASES:
        _fail(ctx, "{}no archive is known for version {} (known: {}). Name one with urls and sha256.".format(
            context,
            version,
            ", ".join(RELEASES.keys()) or "none",
        ))
    if ctx.attr.xlsynth_driver_version != version:
        _fail(ctx, "{0}release {1} has its own driver; set xlsynth_driver_version to {1}".format(context, version))
    return RELEASES[version]

def _download(ctx, context = ""):
    archive = {"sha256": ctx.attr.sha256, "urls": ctx.attr.urls} if ctx.attr.urls else _release(ctx, context)
    urls = archive["urls"]
    ctx.download_and_extract(url = urls, auth = get_auth(ctx, urls), output = "archive", sha256 = archive["sha256"], type = "tar.gz")
    return _layout(ctx.path("archive/tools"), ctx.path("archive/bin/xlsynth-driver"))

def _locate(ctx):
    source = ctx.attr.artifact_source
    if source == "download_only":
        return _download(ctx)
    layout = _local(ctx) if source == "local_paths" else _installed(ctx)
    _watch(ctx, layout)
    if source == "auto" and _missing(layout):
        return _download(ctx, "the installation lacks {}, and ".format(_missing(layout)))
    return layout

def _capabilities(ctx, tools):
    manifest = tools.get_child("bundle.json")
    return json.decode(ctx.read(manifest)).get("capabilities", []) if manifest.exists else _ALL_CAPABILITIES

def _is_hidden_from_actions(path):
    """Whether a link to it could dangle, since Bazel's sandbox has a /tmp of its own."""
    return any([str(it).startswith("/tmp/") for it in (path, path.realpath)])

def _place(ctx, path, name):
    if not _is_hidden_from_actions(path) or str(path).startswith("{}/".format(ctx.path("archive"))):
        ctx.symlink(path, name)
        return
    if path.is_dir:
        ctx.watch_tree(path)
    for command in (["mkdir", "-p", ctx.path(name).dirname], ["cp", "-RH", path, name]):
        result = ctx.execute(command)
        if result.return_code:
            _fail(ctx, "cannot copy {}: {}".format(path, result.stderr))

def _files_repository_impl(ctx):
    layout = _locate(ctx)
    if _missing(layout):
        _fail(ctx, 'artifact_source = "{}" needs {}, which is missing'.format(ctx.attr.artifact_source, _missing(layout)))

    _place(ctx, layout.tools, "tools")
    _place(ctx, layout.stdlib, "stdlib")
    _place(ctx, layout.driver, "bin/xlsynth-driver")
    for name, path in {
        "include": layout.tools.get_child("include"),
        "lib": layout.tools.get_child("lib"),
        "libxls.so": layout.libxls,
    }.items():
        if path.exists:
            _place(ctx, path, "native/" + name)

    ctx.file("xlsynth_artifact_config.toml", _ARTIFACT_CONFIG, executable = False)
    particulars = {"BUNDLE_NAME": ctx.attr.bundle_name, '["CAPABILITIES"]': repr(_capabilities(ctx, layout.tools))}
    ctx.template("BUILD.bazel", ctx.attr._build, particulars, executable = False)
    ctx.template("native/BUILD.bazel", ctx.attr._native_build, executable = False)

files_repository = repository_rule(
    implementation = _files_repository_impl,
    attrs = SOURCE_ATTRS | {
        "bundle_name": attr.string(mandatory = True),
        "_build": attr.label(default = ":BUILD.files.bazel"),
        "_native_build": attr.label(default = ":BUILD.native.bazel"),
    },
)
