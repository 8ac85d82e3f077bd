"""Stands for `proto_library`, which needs protobuf. Like it, it gives no .proto file as an output."""

schema = rule(
    implementation = lambda _ctx: [],
    attrs = {"deps": attr.label_list(), "srcs": attr.label_list(allow_files = True)},
)
