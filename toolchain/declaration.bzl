"""The attributes of `xls.toolchain`, and which of them each `artifact_source` takes."""

visibility("private")

_VERSIONS = ["xls_version", "xlsynth_driver_version"]
_INSTALLED = ["installed_tools_root_prefix", "installed_driver_root_prefix"]
_LOCAL = ["local_tools_path", "local_dslx_stdlib_path", "local_driver_path", "local_libxls_path"]
_ARCHIVE = ["urls", "sha256", "netrc", "auth_patterns"]

_SOURCES = {
    "auto": struct(required = _VERSIONS + _INSTALLED, optional = _ARCHIVE),
    "download_only": struct(required = _VERSIONS, optional = _ARCHIVE),
    "installed_only": struct(required = _VERSIONS + _INSTALLED, optional = []),
    "local_paths": struct(required = _LOCAL, optional = []),
}

SOURCE_ATTRS = {
    "artifact_source": attr.string(
        doc = "Where the bundle comes from.",
        mandatory = True,
        values = _SOURCES.keys(),
    ),
    "auth_patterns": attr.string_dict(
        doc = "For each host that wants other than basic authorisation, a pattern such as `Bearer <password>`.",
    ),
    "installed_driver_root_prefix": attr.string(
        doc = "The driver is `<prefix>/<xlsynth_driver_version>/bin/xlsynth-driver`.",
    ),
    "installed_tools_root_prefix": attr.string(doc = "The tools are in `<prefix>/v<xls_version>`."),
    "local_driver_path": attr.string(doc = "The `xlsynth-driver` program."),
    "local_dslx_stdlib_path": attr.string(doc = "The folder of the standard library."),
    "local_libxls_path": attr.string(doc = "`libxls.so`. It has to exist only if a target uses it."),
    "local_tools_path": attr.string(doc = "The folder of the tools."),
    "netrc": attr.string(doc = "The absolute path of the file with credentials for the download. By default `$NETRC`, or else `~/.netrc`."),
    "sha256": attr.string(doc = "The SHA-256 of the archive at `urls`."),
    "urls": attr.string_list(doc = "Mirrors of a bundle archive, to use instead of a published release."),
    "xls_version": attr.string(doc = "The version of the tools."),
    "xlsynth_driver_version": attr.string(doc = "The version of the driver."),
}

HOST_ATTRS = {
    "host_program_folders": attr.string_list(
        doc = "Folders with Icarus, Verilator, Yosys or OpenSTA. The actions and tests that run those look here first.",
    ),
}

def check_declaration(tag, is_root):
    """Fails, naming every mistake, unless the attributes suit the `artifact_source`.

    Args:
      tag: an `xls.toolchain` tag.
      is_root: whether the root module declared it.
    """
    source = _SOURCES[tag.artifact_source]
    given = [name for name in _VERSIONS + _INSTALLED + _LOCAL + _ARCHIVE if getattr(tag, name)]
    missing = [name for name in source.required if name not in given]
    unwanted = [name for name in given if name not in source.required + source.optional]
    relative = [name for name in given if name in _INSTALLED + _LOCAL and not getattr(tag, name).startswith("/")]
    if [folder for folder in tag.host_program_folders if not folder.startswith("/")]:
        relative.append("host_program_folders")

    mistakes = []
    if missing:
        mistakes.append("requires " + ", ".join(missing))
    if unwanted:
        mistakes.append("does not accept " + ", ".join(unwanted))
    elif bool(tag.urls) != bool(tag.sha256):
        mistakes.append("takes urls and sha256 only together")
    if relative and not is_root:
        mistakes.append("needs an absolute {} outside the root module".format(", ".join(relative)))
    if mistakes:
        fail('xls.toolchain(name = "{}"): artifact_source = "{}" {}'.format(
            tag.name,
            tag.artifact_source,
            ", and ".join(mistakes),
        ))
