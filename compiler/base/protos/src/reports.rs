//! What code generation tells about its own work.

use crate::OpProto;

enumerations! {
    BomKindProto "BOM_KIND_" {
        Invalid = 0, Adder = 1, Multiplier = 2, Divider = 3, Comparison = 4, Bitwise = 5,
        BitwiseReduction = 6, Slice = 7, Select = 8, OneHotSelect = 9, Decode = 10, Encode = 11,
        OneHot = 12, Insignificant = 13, Misc = 14, PrioritySelect = 15, BlockInstance = 16,
    }
    PassSkipReasonProto "SKIP_REASON_" {
        NotSkipped = 0, KnownRedundant = 1, BisectLimit = 2, SkipPasses = 3,
    }
}

messages! {
    SourceSpan {
        1 line_start: optional int64,
        2 line_end: optional int64,
    }
    VerilogLineMapping {
        1 source_file: optional string,
        2 source_span: optional message[SourceSpan],
        3 verilog_file: optional string,
        4 verilog_span: optional message[SourceSpan],
    }
    VerilogLineMap {
        1 mapping: repeated message[VerilogLineMapping],
    }
    SourceLocationProto {
        1 file: optional string,
        2 line: optional int64,
        3 col: optional int64,
    }
    BlockInstanceMetrics {
        1 name: optional string,
        2 block_metrics: optional message[BlockMetricsProto],
    }
    BomEntryProto {
        1 op: optional enumeration(OpProto),
        2 kind: optional enumeration(BomKindProto),
        3 output_width: optional int64,
        4 maximum_input_width: optional int64,
        5 number_of_arguments: optional int64,
        6 location: repeated message[SourceLocationProto],
        7 block_instance_metrics: optional message[BlockInstanceMetrics] boxed,
    }
    BlockMetricsProto {
        1 flop_count: optional int64,
        2 feedthrough_path_exists: optional bool,
        3 delay_model: optional string,
        4 max_reg_to_reg_delay_ps: optional int64,
        5 max_input_to_reg_delay_ps: optional int64,
        6 max_reg_to_output_delay_ps: optional int64,
        7 max_feedthrough_path_delay_ps: optional int64,
        8 bill_of_materials: repeated message[BomEntryProto],
    }
    XlsMetricsProto {
        1 block_metrics: optional message[BlockMetricsProto],
    }
    NodeResidualData {
        1 node_name: optional string,
        2 node_id: optional int64,
        3 emitted_inline: optional bool,
    }
    BlockResidualData {
        1 block_name: optional string,
        2 nodes: repeated message[NodeResidualData],
    }
    CodegenResidualData {
        1 blocks: repeated message[BlockResidualData],
    }
    PassMetricsProto {
        1 pass_name: optional string,
        2 changed: optional int64,
        3 transformation_metrics: optional message[TransformMetricsProto],
        4 duration: optional message[Duration],
        5 fixed_point_iterations: optional int64,
        6 nested_results: repeated message[PassMetricsProto],
        7 pass_numbers: repeated int64,
        8 skip_reason: optional enumeration(PassSkipReasonProto),
    }
    PassPipelineMetricsProto {
        1 total_passes: optional int64,
        2 pass_metrics: optional message[PassMetricsProto],
    }
    TransformMetricsProto {
        1 nodes_added: optional int64,
        2 nodes_removed: optional int64,
        3 nodes_replaced: optional int64,
        4 operands_replaced: optional int64,
        5 operands_removed: optional int64,
    }
    Duration {
        1 seconds: optional int64,
        2 nanos: optional int32,
    }
}
