"""DSLX constants from a protocol buffer."""

load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "flags", "run_driver")

visibility(["//rules/..."])

_SchemaInfo = provider(doc = "The `.proto` files of a target, its own first.", fields = ["files"])

def _schema_impl(_target, ctx):
    imports = [dep[_SchemaInfo].files for dep in getattr(ctx.rule.attr, "deps", []) if _SchemaInfo in dep]
    return [_SchemaInfo(files = depset(getattr(ctx.rule.files, "srcs", []), transitive = imports, order = "preorder"))]

# Reading `ProtoInfo` instead would make every user of these rules depend on protobuf.
_schema = aspect(implementation = _schema_impl, attr_aspects = ["deps"])

def _proto_to_dslx_impl(ctx):
    target = ctx.attr.proto_schema
    files = [file for file in ctx.files.proto_schema if file.extension == "proto"]
    files = files or (target[_SchemaInfo].files.to_list() if _SchemaInfo in target else [])
    if not files:
        fail("proto_schema, {}, has no .proto file".format(target.label))
    values = {
        "output_path": ctx.outputs.dslx_file.path,
        "proto_def_path": files[0].path,
        "proto_name": ctx.attr.proto_name,
        "textproto_path": ctx.file.textproto.path,
        "var_name": ctx.attr.variable_name,
    }
    run_driver(
        action_driver(ctx),
        ["tool", "proto_to_dslx_main"] + flags(values),
        inputs = depset(files + ctx.files.textproto),
        mnemonic = "DslxFromProto",
        outputs = [ctx.outputs.dslx_file],
        verb = "Writing DSLX for",
    )

_proto_to_dslx = rule(
    implementation = _proto_to_dslx_impl,
    attrs = DRIVER_ATTRS | {
        "dslx_file": attr.output(mandatory = True),
        "proto_name": attr.string(mandatory = True),
        "proto_schema": attr.label(allow_files = True, aspects = [_schema], mandatory = True),
        "textproto": attr.label(allow_single_file = True, mandatory = True),
        "variable_name": attr.string(mandatory = True),
    },
    toolchains = TOOLCHAINS,
)

def proto_to_dslx(name, proto_schema, proto_name, textproto, variable_name = "PARAMETERS", dslx_file = None, **kwargs):
    """Writes a DSLX module with a struct for a message of a protocol buffer, and a constant of that struct.

    Args:
      name: The target's name.
      proto_schema: A `.proto` file, or a `proto_library` whose first source has the message. Imports
        start from the top of the workspace.
      proto_name: The type of the message, with its package.
      textproto: The constant's value, as a text proto.
      variable_name: The constant's name.
      dslx_file: The output. By default `<name>.x`.
      **kwargs: `xls_bundle`, and the attributes that all rules have.
    """
    _proto_to_dslx(
        name = name,
        dslx_file = dslx_file or name + ".x",
        proto_name = proto_name,
        proto_schema = proto_schema,
        textproto = textproto,
        variable_name = variable_name,
        **kwargs
    )
