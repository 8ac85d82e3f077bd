"""C++ libraries made from DSLX and IR."""

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//rules:providers.bzl", "DslxInfo")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "flags", "run_driver")
load(":sources.bzl", "dslx_info", "search_path")

visibility(["//rules/..."])

def _generate(generator, name, kwargs, **attrs):
    """Declares the target that writes a library's files, and takes `xls_bundle` out of `kwargs`."""
    generator(
        name = "__{}_files".format(name),
        tags = kwargs.get("tags"),
        testonly = kwargs.get("testonly"),
        xls_bundle = kwargs.pop("xls_bundle", None),
        **attrs
    )

def _cpp_types_impl(ctx):
    sources = dslx_info(ctx.files.src, ctx.attr.deps)
    run_driver(
        action_driver(ctx),
        ["tool", "dslx", "cpp-types", ctx.file.src, search_path(sources)] + flags({"namespaces": ctx.attr.namespace}),
        inputs = sources.transitive_srcs,
        mnemonic = "DslxCppTypes",
        stdout = ctx.outputs.header,
        verb = "Writing C++ types for",
    )

_cpp_types = rule(
    implementation = _cpp_types_impl,
    attrs = DRIVER_ATTRS | {
        "deps": attr.label_list(providers = [DslxInfo]),
        "header": attr.output(),
        "namespace": attr.string(),
        "src": attr.label(allow_single_file = [".x"], mandatory = True),
    },
    toolchains = TOOLCHAINS,
)

def xls_dslx_cpp_type_library(name, src, deps = [], namespace = None, **kwargs):
    """Declares a `cc_library` whose header, `<name>.h`, has a module's types in C++17.

    Args:
      name: The library's name.
      src: The DSLX file.
      deps: The DSLX libraries that it imports.
      namespace: The namespace of the types, such as `chip::net`.
      **kwargs: `xls_bundle`, and the attributes of `cc_library`.
    """
    _generate(_cpp_types, name, kwargs, src = src, deps = deps, namespace = namespace, header = name + ".h")
    cc_library(name = name, hdrs = [name + ".h"], **kwargs)
