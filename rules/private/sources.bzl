"""Gathers DSLX sources and IR files from a target's attributes."""

load("//rules:providers.bzl", "DslxInfo", "IrInfo")

visibility(["//rules/..."])

def _import_root(file):
    """The top of the file's repository, in the source tree or among the generated files."""
    repository = file.short_path.split("/")[:2] if file.short_path.startswith("../") else []
    short_path = "/".join(repository)
    within = file.short_path.removeprefix(short_path + "/")
    return struct(path = file.path.removesuffix(within).rstrip("/") or ".", short_path = short_path or ".")

def dslx_info(srcs, deps):
    """Describes source files together with the targets that they import from.

    Args:
      srcs: a list of files.
      deps: a list of targets with `DslxInfo`.

    Returns:
      A `DslxInfo`.
    """
    libraries = [dep[DslxInfo] for dep in deps]

    # There are few distinct roots, so a list spares every user a walk over the whole graph.
    roots = [_import_root(file) for file in srcs] + [root for it in libraries for root in it.import_roots]
    return DslxInfo(
        dag = depset([struct(srcs = tuple(srcs))], transitive = [it.dag for it in libraries], order = "postorder"),
        import_roots = {root: None for root in roots}.keys(),
        srcs = srcs,
        transitive_srcs = depset(srcs, transitive = [it.transitive_srcs for it in libraries]),
    )

def merged(libraries):
    """Returns one `DslxInfo` whose own sources are those of all these targets."""
    return dslx_info(depset([file for it in libraries for file in it[DslxInfo].srcs]).to_list(), libraries)

def instrumented_files(ctx):
    """Returns what `bazel coverage` needs to know of a library or a test."""
    return coverage_common.instrumented_files_info(
        ctx,
        dependency_attributes = ["deps", "lib", "library"],
        extensions = ["x"],
        source_attributes = ["src", "srcs"],
    )

def own_sources(sources):
    """Returns the files of a `DslxInfo` that a rule works on, of which there must be some."""
    return sources.srcs or fail("there is no DSLX source file to work on; name a library that has srcs")

def search_path(sources):
    """Returns the flag with which an action finds the imports of a `DslxInfo`."""
    return "--dslx_path=" + ":".join([root.path for root in sources.import_roots])

def runfiles_search_path(sources):
    """Returns the flag with which a test finds the imports of a `DslxInfo`."""
    return "--dslx_path=" + ":".join(depset([root.short_path for root in sources.import_roots]).to_list())

LIBRARY_OR_SRCS_ATTRS = {
    "deps": attr.label_list(doc = "The libraries that `srcs` import.", providers = [DslxInfo]),
    "library": attr.label(doc = "The library to work on, instead of `srcs` and `deps`.", providers = [DslxInfo]),
    "srcs": attr.label_list(doc = "The DSLX files to work on.", allow_files = [".x"]),
}

def library_or_srcs(ctx):
    """Reads `LIBRARY_OR_SRCS_ATTRS`.

    Args:
      ctx: a rule with those attributes.

    Returns:
      A `DslxInfo`.
    """
    if ctx.attr.library and (ctx.attr.srcs or ctx.attr.deps):
        fail("give either library, or srcs and deps, but not both")
    return ctx.attr.library[DslxInfo] if ctx.attr.library else dslx_info(ctx.files.srcs, ctx.attr.deps)

_IrOriginInfo = provider(doc = "The `IrInfo` of the target that makes an IR file.", fields = ["ir"])

def _ir_origin_impl(target, _ctx):
    return [_IrOriginInfo(ir = target[IrInfo])] if IrInfo in target else []

# BUILD files often name `:x.opt.ir` rather than `:x`, and a file has no providers of its own.
_ir_origin = aspect(implementation = _ir_origin_impl, apply_to_generating_rules = True)

def ir_attr(doc):
    """Returns an attribute for `ir_file`."""
    return attr.label(
        doc = doc + ": an `.ir` file, or a target with `IrInfo`, whose optimised IR is used if it has some.",
        allow_files = True,
        aspects = [_ir_origin],
        mandatory = True,
    )

def origin(dslx_srcs = depset(), interface_file = None, source_ir_file = None):
    """Returns what code generation and proofs need besides the IR, under the names of `IrInfo`'s fields."""
    return {"dslx_srcs": dslx_srcs, "interface_file": interface_file, "source_ir_file": source_ir_file}

def origin_of(target):
    """Returns the `origin` of an `ir_attr`, as far as it is known."""
    ir = target[_IrOriginInfo].ir if _IrOriginInfo in target else None
    return {name: getattr(ir, name, unknown) for name, unknown in origin().items()}

def ir_file(target):
    """Reads an `ir_attr`.

    Args:
      target: the attribute's value.

    Returns:
      The file.
    """
    if IrInfo in target:
        return target[IrInfo].opt_ir_file or target[IrInfo].ir_file
    files = target[DefaultInfo].files.to_list()
    if len(files) != 1 or files[0].extension != "ir":
        fail("{} is neither one .ir file nor a target that makes IR".format(target.label))
    return files[0]
