"""The `xls` module extension."""

load(":declaration.bzl", "HOST_ATTRS", "SOURCE_ATTRS", "check_declaration")
load(":files_repository.bzl", "files_repository")
load(":host_repository.bzl", "host_repository")
load(":public_repository.bzl", "public_repository")
load(":versions.bzl", "version_key")

visibility(["//"])

def _rank(module, tag):
    return (1 if module.is_root else 0, version_key(tag.xls_version), version_key(tag.xlsynth_driver_version))

def _winners(modules):
    """One declaration for each name: the root module's, or else the highest version."""
    winners = {}
    for module in modules:
        names = [tag.name for tag in module.tags.toolchain]
        for tag in module.tags.toolchain:
            if len([name for name in names if name == tag.name]) > 1:
                fail('xls.toolchain(name = "{}") is declared twice in one module'.format(tag.name))
            check_declaration(tag, module.is_root)
            if tag.name not in winners or _rank(module, tag) > winners[tag.name].rank:
                winners[tag.name] = struct(rank = _rank(module, tag), tag = tag)
    return [winner.tag for winner in winners.values()]

def _xls_impl(module_ctx):
    for tag in _winners(module_ctx.modules):
        host_repository(name = tag.name + "_host_programs", named_folders = tag.host_program_folders)
        files = tag.name + "_files"
        files_repository(
            name = files,
            bundle_name = tag.name,
            **{name: getattr(tag, name) for name in SOURCE_ATTRS}
        )
        for name in [tag.name, tag.name + "_runtime", tag.name + "_toolchain"]:
            public_repository(
                name = name,
                apparent_name = name,
                files_repository = files,
                runs_on_host = tag.artifact_source != "download_only",
            )
    return module_ctx.extension_metadata(reproducible = True)

xls = module_extension(
    doc = "Selects toolchain bundles.",
    implementation = _xls_impl,
    tag_classes = {
        "toolchain": tag_class(
            doc = "Declares a bundle, as the repositories `<name>`, `<name>_runtime` and `<name>_toolchain`.",
            attrs = {"name": attr.string(doc = "The bundle's name.", mandatory = True)} | SOURCE_ATTRS | HOST_ATTRS,
        ),
    },
)
