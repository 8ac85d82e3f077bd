//! The options of code generation and of scheduling.

use crate::{CodegenResidualData, PackageInterfaceProto};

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
    CodegenFlagsProto {
        1 top: optional string,
        2 generator: optional enumeration(GeneratorKind),
        3 input_valid_signal: optional string,
        4 output_valid_signal: optional string,
        5 manual_load_enable_signal: optional string,
        6 flop_inputs: optional bool,
        7 flop_outputs: optional bool,
        8 flop_inputs_kind: optional enumeration(IOKindProto),
        9 flop_outputs_kind: optional enumeration(IOKindProto),
        10 flop_single_value_channels: optional bool,
        11 add_idle_output: optional bool,
        12 module_name: optional string,
        13 output_port_name: optional string,
        14 reset: optional string,
        15 reset_active_low: optional bool,
        16 reset_asynchronous: optional bool,
        17 reset_data_path: optional bool,
        18 use_system_verilog: optional bool,
        19 separate_lines: optional bool,
        20 gate_format: optional string,
        21 assert_format: optional string,
        22 smulp_format: optional string,
        23 umulp_format: optional string,
        24 streaming_channel_data_suffix: optional string,
        25 streaming_channel_valid_suffix: optional string,
        26 streaming_channel_ready_suffix: optional string,
        27 ram_configurations: repeated string,
        28 gate_recvs: optional bool,
        29 array_index_bounds_checking: optional bool,
        30 register_merge_strategy: optional enumeration(RegisterMergeStrategyProto),
        31 max_trace_verbosity: optional int64,
        32 package_interface: optional message[PackageInterfaceProto],
        33 emit_sv_types: optional bool,
        34 simulation_macro_name: optional string,
        35 max_inline_depth: optional int64,
        36 codegen_version: optional enumeration(CodegenVersionProto),
        38 randomize_order_seed: repeated int32,
        39 assertion_macro_names: repeated string,
        40 fifo_module: optional string,
        41 nodata_fifo_module: optional string,
        42 add_invariant_assertions: optional bool,
        43 reference_residual_data: optional message[CodegenResidualData],
        44 source_annotation_strategy: optional enumeration(SourceAnnotationStrategyProto),
        45 ir_dump_path: optional string,
        46 preserve_ports: optional bool,
    }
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
    SchedulingOptionsFlagsProto skipping ["solver_type", "solve_parameters"] {
        1 clock_period_ps: optional int64,
        2 pipeline_stages: optional int64,
        3 delay_model: optional string,
        4 clock_margin_percent: optional int64,
        5 period_relaxation_percent: optional int64,
        6 worst_case_throughput: optional int64,
        7 additional_input_delay_ps: optional int64,
        8 ffi_fallback_delay_ps: optional int64,
        9 io_constraints: repeated string,
        10 receives_first_sends_last: optional bool,
        11 mutual_exclusion_z3_rlimit: optional int64,
        12 fdo_iteration_number: optional int64,
        13 fdo_delay_driven_path_number: optional int64,
        14 fdo_fanout_driven_path_number: optional int64,
        15 fdo_refinement_stochastic_ratio: optional float,
        16 fdo_path_evaluate_strategy: optional string,
        17 fdo_synthesizer_name: optional string,
        18 fdo_yosys_path: optional string,
        19 fdo_sta_path: optional string,
        20 fdo_synthesis_libraries: optional string,
        21 minimize_clock_on_failure: optional bool,
        22 use_fdo: optional bool,
        23 failure_behavior: optional message[SchedulingFailureBehaviorProto],
        24 multi_proc: optional bool,
        25 default_next_value_z3_rlimit: optional int64,
        26 minimize_worst_case_throughput: optional bool,
        27 recover_after_minimizing_clock: optional bool,
        28 fdo_default_driver_cell: optional string,
        29 fdo_default_load: optional string,
        30 opt_level: optional int64,
        31 additional_output_delay_ps: optional int64,
        32 dynamic_throughput_objective_weight: optional double,
        33 additional_channel_delay_ps: repeated message[AdditionalChannelDelayPsEntry],
        34 merge_on_mutual_exclusion: optional bool,
        35 sdc_solution_tolerance: optional double,
        38 scheduling_strategy: optional enumeration(ProtoSchedulingStrategy),
        39 find_bounds_strategy: optional enumeration(ProtoSchedulingStrategy),
        40 default_arc_worst_case_throughput: optional int64,
        41 arc_worst_case_throughput: repeated message[ArcWorstCaseThroughputEntry],
        42 solver_kind: optional enumeration(SolverKind),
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
