//! The fuzzer's reproducers and summaries.

use crate::SampleInputsProto;

enumerations! {
    SampleType "SAMPLE_TYPE_" {
        Unknown = 0, Function = 1, Proc = 2,
    }
}

messages! {
    SampleOptionsProto skipping ["known_failure", "calls_per_sample", "use_system_verilog"] {
        1 input_is_dslx: optional bool,
        2 sample_type: optional enumeration(SampleType),
        3 ir_converter_args: repeated string,
        4 convert_to_ir: optional bool,
        5 optimize_ir: optional bool,
        6 use_jit: optional bool,
        7 codegen: optional bool,
        8 codegen_args: repeated string,
        9 simulate: optional bool,
        10 simulator: optional string,
        12 timeout_seconds: optional int64,
        14 proc_ticks: optional int64,
        16 with_valid_holdoff: optional bool,
        100 opt_level: optional int32,
        101 llvm_opt_level: optional int32,
        102 answers_follow_requests: optional bool,
        103 reset_after_cycles: optional int32,
        104 compared_throughput: optional int32,
    }
    CrasherConfigurationProto {
        1 exception: optional string,
        2 issue: optional string,
        3 sample_options: optional message[SampleOptionsProto],
        4 inputs: optional message[SampleInputsProto],
    }
    SummaryNodeProto {
        1 op: optional string,
        2 r#type: optional string,
        3 width: optional int64,
        4 operand_count: optional int64,
    }
    SampleTimingProto {
        1 total_ns: optional uint64,
        2 generate_sample_ns: optional uint64,
        3 interpret_dslx_ns: optional uint64,
        4 convert_ir_ns: optional uint64,
        5 unoptimized_interpret_ir_ns: optional uint64,
        6 unoptimized_jit_ns: optional uint64,
        7 optimize_ns: optional uint64,
        8 optimized_interpret_ir_ns: optional uint64,
        9 optimized_jit_ns: optional uint64,
        10 codegen_ns: optional uint64,
        11 simulate_ns: optional uint64,
        100 interpret_block_ns: optional uint64,
        101 compare_levels_ns: optional uint64,
    }
    SampleSummaryProto {
        1 timing: optional message[SampleTimingProto],
        2 unoptimized_nodes: repeated message[SummaryNodeProto],
        3 optimized_nodes: repeated message[SummaryNodeProto],
    }
    SampleSummariesProto {
        1 samples: repeated message[SampleSummaryProto],
    }
}
