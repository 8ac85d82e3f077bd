//! The parts of the options of code generation and of scheduling. The two messages that hold them are
//! declared with their flags, in `dslx-flow`.

enumerations! {
    GeneratorKind "GENERATOR_KIND_" {
        Invalid = 0, Pipeline = 1, Combinational = 2,
    }
    IOKindProto "IO_KIND_" {
        Invalid = 0, Flop = 1, SkidBuffer = 2, ZeroLatencyBuffer = 3,
    }
    RegisterMergeStrategyProto "STRATEGY_" {
        Invalid = 0, DontMerge = 1, IdentityOnly = 2,
    }
    SourceAnnotationStrategyProto "ANNOTATION_STRATEGY_" {
        Invalid = 0, None = 1, Comment = 2, Directive = 3,
    }
    CodegenVersionProto "CODEGEN_VERSION_" {
        Default = 0, OneDotZero = 1, OneDotFive = 2, TwoDotZero = 3,
    }
    ProtoSchedulingStrategy "SCHEDULER_TYPE_" {
        Unspecified = 0, Sdc = 1, Asap = 2, MinCut = 3, Random = 4,
    }
    SolverKind "SOLVER_KIND_" {
        Unspecified = 0, Z3 = 1, Bitwuzla = 2,
    }
}

messages! {
    SchedulingFailureBehaviorProto {
        1 explain_infeasibility: optional bool,
        2 infeasible_per_state_backedge_slack_pool: optional double,
    }
    ReadToThroughputProto {
        1 read_to_throughput: repeated message[ReadToThroughputEntry],
    }
    ReadToThroughputEntry {
        1 key: optional string,
        2 value: optional int64,
    }
    AdditionalChannelDelayPsEntry {
        1 key: optional string,
        2 value: optional int64,
    }
    ArcWorstCaseThroughputEntry {
        1 key: optional string,
        2 value: optional message[ReadToThroughputProto],
    }
}
