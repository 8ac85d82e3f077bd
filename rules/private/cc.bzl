"""C++ libraries made from DSLX and IR."""

load("@rules_cc//cc:cc_library.bzl", "cc_library")
load("//rules:providers.bzl", "DslxInfo")
load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "flags", "run_driver")
load(":sources.bzl", "dslx_info", "ir_attr", "ir_file", "own_sources", "search_path")

visibility(["//rules/..."])

BLOCK_WRAPPER_TYPE = "BLOCK"
FUNCTION_WRAPPER_TYPE = "FUNCTION"
PROC_WRAPPER_TYPE = "PROC"

# What the compiler's object files run on.
_OBJECT_CONSTRAINTS = [Label("@platforms//cpu:x86_64"), Label("@platforms//os:linux")]

def _generate(generator, name, kwargs, own_tags = [], **attrs):
    """Declares the target that writes a library's files, and takes `xls_bundle` out of `kwargs`."""
    generator(
        name = "__{}_files".format(name),
        exec_properties = kwargs.get("exec_properties"),
        tags = depset((kwargs.get("tags") or []) + own_tags).to_list(),
        testonly = kwargs.get("testonly"),
        xls_bundle = kwargs.pop("xls_bundle", None),
        **attrs
    )

def _cpp_types_impl(ctx):
    if ctx.attr.library and (ctx.attr.src or ctx.attr.deps):
        fail("give either library, or src and deps, but not both")
    sources = ctx.attr.library[DslxInfo] if ctx.attr.library else dslx_info(ctx.files.src, ctx.attr.deps)
    if len(own_sources(sources)) > 1:
        fail("a header has the types of one source file, and there are {}".format(len(sources.srcs)))
    run_driver(
        action_driver(ctx),
        ["tool", "dslx", "cpp-types", sources.srcs[0], search_path(sources)] + flags({"namespaces": ctx.attr.namespace}),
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
        "library": attr.label(providers = [DslxInfo]),
        "namespace": attr.string(),
        "src": attr.label(allow_single_file = [".x"]),
    },
    toolchains = TOOLCHAINS,
)

def xls_dslx_cpp_type_library(name, src = None, deps = [], namespace = None, library = None, cpp_deps = [], **kwargs):
    """Declares a `cc_library` whose header, `<name>.h`, has a module's types in C++17.

    Args:
      name: The library's name.
      src: The DSLX file.
      deps: The DSLX libraries that it imports.
      namespace: The namespace of the types, such as `chip::net`.
      library: A library of one file, instead of `src` and `deps`.
      cpp_deps: The `deps` of the `cc_library`. The header needs none, since it has the types that it imports.
      **kwargs: `xls_bundle`, and the attributes of `cc_library`.
    """
    _generate(_cpp_types, name, kwargs, src = src, deps = deps, library = library, namespace = namespace, header = name + ".h")
    cc_library(name = name, hdrs = [name + ".h"], deps = cpp_deps, **kwargs)

def _native_code_impl(ctx):
    ir = ir_file(ctx.attr.src)
    values = {
        "input": ir.path,
        "output_header": ctx.outputs.header.path,
        "output_object": ctx.outputs.object.path,
        "symbol_salt": ctx.outputs.object.short_path.removeprefix("../{}/".format(ctx.label.repo_name)),
    }
    run_driver(
        action_driver(ctx),
        ["tool", "aot_compiler_main"] + flags(ctx.attr.aot_args | values),
        inputs = depset([ir]),
        mnemonic = "DslxNativeCode",
        outputs = [ctx.outputs.header, ctx.outputs.object],
        verb = "Compiling to native code",
    )

_native_code = rule(
    implementation = _native_code_impl,
    attrs = DRIVER_ATTRS | {
        "aot_args": attr.string_dict(),
        "header": attr.output(),
        "object": attr.output(),
        "src": ir_attr("The design"),
    },
    toolchains = TOOLCHAINS,
)

def _native_library(name, src, aot_args, kwargs, aot_tags = []):
    header, object = name + ".h", name + ".o"
    _generate(_native_code, name, kwargs, aot_tags, src = src, aot_args = aot_args, header = header, object = object)
    constraints = kwargs.pop("target_compatible_with", _OBJECT_CONSTRAINTS)
    cc_library(name = name, srcs = [object], hdrs = [header], target_compatible_with = constraints, **kwargs)

def xls_ir_cc_library(name, src, top = None, namespaces = "", **kwargs):
    """Compiles an IR function to native code, as a `cc_library` with the header `<name>.h`.

    The C++ function has the DSLX function's name, but `main` is `run_main`. It needs C++17 and no
    other library.

    Args:
      name: The library's name.
      src: An `.ir` file, or a target that makes one.
      top: The function. By default, the IR's own top.
      namespaces: The namespaces of the function, outermost first, such as `chip,net`.
      **kwargs: `xls_bundle`, and the attributes of `cc_library`.
    """
    _native_library(name, src, {"namespaces": namespaces, "top": top or ""}, kwargs)

def cc_xls_ir_jit_wrapper(
        name,
        src,
        jit_wrapper_args = {},
        wrapper_type = FUNCTION_WRAPPER_TYPE,
        top = "",
        llvm_opt_level = 3,
        aot_tags = [],
        jobs = 1,  # @unused
        enable_llvm_coverage = False,
        **kwargs):
    """Declares a `cc_library` whose header, `<name>.h`, has a class that runs a function, proc or block.

    The code is compiled during the build, so the program needs C++17 and no LLVM. `Create()` makes
    an object. A function has `Run(...)`, and a block `RunOneCycle(inputs)`. A proc has
    `SendTo<Channel>(value)`, `ReceiveFrom<Channel>()`, `Tick()` and `TickUntilBlocked()`.

    ```starlark
    cc_xls_ir_jit_wrapper(
        name = "mac_wrapper",
        src = ":mac_ir",
        jit_wrapper_args = {"class_name": "Mac", "namespace": "chip"},
    )
    ```

    Args:
      name: The library's name.
      src: An `.ir` file, or a target that makes one.
      jit_wrapper_args: `class_name`, `namespace` (by default `xls`), and other flags of `dslx aot`.
      wrapper_type: `FUNCTION_WRAPPER_TYPE`, `PROC_WRAPPER_TYPE` or `BLOCK_WRAPPER_TYPE`.
      top: What to wrap. By default, `function` of `jit_wrapper_args`, or else the IR's own top.
      llvm_opt_level: 0 turns LLVM's optimisations off. The other levels are the same.
      aot_tags: Tags for the target that compiles the IR.
      jobs: Has no effect: a design becomes one object file.
      enable_llvm_coverage: Refused if true. `bazel coverage` on the DSLX tests shows what they reach.
      **kwargs: `xls_bundle`, and the attributes of `cc_library`.
    """
    if wrapper_type not in (BLOCK_WRAPPER_TYPE, FUNCTION_WRAPPER_TYPE, PROC_WRAPPER_TYPE):
        fail("wrapper_type is BLOCK, FUNCTION or PROC, not `{}`".format(wrapper_type))
    if "output_name" in jit_wrapper_args:
        fail("jit_wrapper_args cannot have output_name: the header is named after the target")
    if enable_llvm_coverage:
        fail("enable_llvm_coverage is not supported: run `bazel coverage` on the design's DSLX tests")
    values = {"llvm_opt_level": str(llvm_opt_level), "namespace": "xls", "top_type": wrapper_type} | jit_wrapper_args
    function = values.pop("function", "")
    _native_library(name, src, values | {"top": top or function}, kwargs, aot_tags)
