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
        105 prove: optional bool,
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
        4 operands: repeated message[SummaryNodeProto],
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
        102 prove_ns: optional uint64,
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

/// Summaries as release 0.1.0 wrote them, where a node's field 4 is the number of its operands.
#[derive(Clone, PartialEq, prost::Message)]
struct CountingSummaries {
    #[prost(message, repeated, tag = 1)]
    samples: Vec<CountingSummary>,
}

#[derive(Clone, PartialEq, prost::Message)]
struct CountingSummary {
    #[prost(message, optional, tag = 1)]
    timing: Option<SampleTimingProto>,
    #[prost(message, repeated, tag = 2)]
    unoptimized_nodes: Vec<CountingNode>,
    #[prost(message, repeated, tag = 3)]
    optimized_nodes: Vec<CountingNode>,
}

#[derive(Clone, PartialEq, prost::Message)]
struct CountingNode {
    #[prost(string, optional, tag = 1)]
    op: Option<String>,
    #[prost(string, optional, tag = 2)]
    r#type: Option<String>,
    #[prost(int64, optional, tag = 3)]
    width: Option<i64>,
    #[prost(uint32, tag = 4)]
    operand_count: u32,
}

/// A report only asks whether a node has more than two operands, and a file may claim any number.
const MOST_COUNTED_OPERANDS: u32 = 16;

impl SampleSummariesProto {
    /// Reads the binary form of XLS, or that of release 0.1.0, whose operands are then blank.
    pub fn decode_any(bytes: &[u8]) -> Result<SampleSummariesProto, prost::DecodeError> {
        let node = |CountingNode { op, r#type, width, operand_count }| {
            let count = operand_count.min(MOST_COUNTED_OPERANDS) as usize;
            SummaryNodeProto { op, r#type, width, operands: vec![Default::default(); count] }
        };
        let summary = |old: CountingSummary| SampleSummaryProto {
            timing: old.timing,
            unoptimized_nodes: old.unoptimized_nodes.into_iter().map(node).collect(),
            optimized_nodes: old.optimized_nodes.into_iter().map(node).collect(),
        };
        prost::Message::decode(bytes).or_else(|error| {
            let CountingSummaries { samples } = prost::Message::decode(bytes).or(Err(error))?;
            Ok(SampleSummariesProto { samples: samples.into_iter().map(summary).collect() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::SampleSummariesProto;

    #[test]
    fn operands_are_read_as_a_list_and_as_a_count() {
        let listed = b"\x0a\x0b\x12\x09\x0a\x03add\x22\x00\x22\x00";
        let counted = b"\x0a\x09\x12\x07\x0a\x03add\x20\x02";
        let summaries = SampleSummariesProto::decode_any(listed).unwrap();
        assert_eq!(summaries.samples[0].unoptimized_nodes[0].operands.len(), 2);
        assert_eq!(SampleSummariesProto::decode_any(counted), Ok(summaries));
    }
}
