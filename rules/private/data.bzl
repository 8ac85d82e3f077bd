"""Protocol buffers for and from other tools."""

load(":driver.bzl", "DRIVER_ATTRS", "TOOLCHAINS", "action_driver", "flags", "run_driver")

visibility(["//rules/..."])

def _proto_data_impl(ctx):
    run_driver(
        action_driver(ctx),
        ["tool", "dslx", "encode-proto", ctx.file.src] + flags({"message": ctx.attr.proto_name}),
        inputs = depset(ctx.files.src),
        mnemonic = "DslxEncodeProto",
        stdout = ctx.outputs.protobin_file,
        verb = "Encoding",
    )

_proto_data = rule(
    implementation = _proto_data_impl,
    attrs = DRIVER_ATTRS | {
        "proto_name": attr.string(mandatory = True),
        "protobin_file": attr.output(mandatory = True),
        "src": attr.label(allow_single_file = True, mandatory = True),
    },
    toolchains = TOOLCHAINS,
)

def proto_data(name, src, proto_name = "xlscc.HLSBlock", protobin_file = None, **kwargs):
    """Converts one of XLS's protocol buffers from text to binary.

    Args:
      name: The target's name.
      src: The text.
      proto_name: The type of the message.
      protobin_file: The output. By default `<name>.protobin`.
      **kwargs: `xls_bundle`, and the attributes that all rules have.
    """
    _proto_data(name = name, src = src, proto_name = proto_name, protobin_file = protobin_file or name + ".protobin", **kwargs)

def _xls_synthesis_metrics_impl(ctx):
    logs = [file for file in ctx.files.srcs if file.basename.removesuffix(".gz").endswith(".log")]
    if not logs:
        fail("srcs has no file that ends in .log or .log.gz")
    run_driver(
        action_driver(ctx),
        ["tool", "dslx", "synthesis-metrics"] + logs + flags({"time_unit": ctx.attr.time_unit}),
        inputs = depset(logs),
        mnemonic = "DslxSynthesisMetrics",
        stdout = ctx.outputs.stats,
        verb = "Gathering the metrics of",
    )

xls_synthesis_metrics = rule(
    doc = """Gathers area, cells, flops, logic levels and the critical path from Yosys and OpenSTA logs.

The output is a `DesignStats` message. A module named `p0mod`, `p1mod` and so on counts as that stage.""",
    implementation = _xls_synthesis_metrics_impl,
    attrs = DRIVER_ATTRS | {
        "srcs": attr.label_list(doc = "Targets whose `.log` and `.log.gz` files are read.", allow_files = True),
        "time_unit": attr.string(doc = "The unit of OpenSTA's times.", default = "ps", values = ["ps", "ns"]),
    },
    outputs = {"stats": "%{name}.textproto"},
    toolchains = TOOLCHAINS,
)
