//! The flags that shape the Verilog: their table, their defaults, and the options that they mean.
//!
//! A new flag is a row of the table and a line of `from_message`. If its default is not false, zero
//! or empty, it also needs a line of `defaults`.

use dslx_codegen::verilog::{self, Annotation, Dialect, Formats};
use dslx_codegen::{Options, ResetOptions, reports};
use dslx_ir::FlopKind;
use dslx_protos::{
    CodegenResidualData, CodegenVersionProto, GeneratorKind, IOKindProto, PackageInterfaceProto,
    RegisterMergeStrategyProto, SourceAnnotationStrategyProto,
};

use super::table::{
    Choices, Flag, List, Number, OneOf, Switch, Syntax, Text, Value, flag_table, text_of,
};
use super::{given, lists};
use crate::{Error, Result};

/// The reset of a design that needs one when no flag names it.
const FALLBACK_RESET: &str = "rst";

const GENERATORS: Choices = &[
    (&["pipeline"], GeneratorKind::Pipeline as i32),
    (&["combinational"], GeneratorKind::Combinational as i32),
];
const BUFFERS: Choices = &[
    (&["flop"], IOKindProto::Flop as i32),
    (&["skid"], IOKindProto::SkidBuffer as i32),
    (&["zerolatency", "zero_latency"], IOKindProto::ZeroLatencyBuffer as i32),
];
const MERGES: Choices = &[
    (&["identity", "IdentityOnly"], RegisterMergeStrategyProto::IdentityOnly as i32),
    (&["none", "DontMerge", "NoMerge"], RegisterMergeStrategyProto::DontMerge as i32),
];
const ANNOTATIONS: Choices = &[
    (&["none"], SourceAnnotationStrategyProto::None as i32),
    (&["comment"], SourceAnnotationStrategyProto::Comment as i32),
    (&["directive"], SourceAnnotationStrategyProto::Directive as i32),
];

flag_table! {
    CodegenFlagsProto in codegen, skipping [];

    2 generator: optional enumeration(GeneratorKind) => OneOf("KIND", GENERATORS),
        "Whether the module has a clock and registers";
    12 module_name: optional string => Text("NAME"), "The top module's name [default: the top's]";
    18 use_system_verilog: optional bool => Switch, "Write SystemVerilog rather than Verilog-2005";

    14 reset: optional string => Text("NAME"), "Add a reset port of this name";
    15 reset_active_low: optional bool => Switch, "The reset acts when it is 0";
    16 reset_asynchronous: optional bool => Switch, "The reset acts without a clock edge";
    17 reset_data_path: optional bool => Switch, "Reset data registers too, besides state and control";

    6 flop_inputs: optional bool => Switch, "Register the inputs";
    7 flop_outputs: optional bool => Switch, "Register the outputs";
    8 flop_inputs_kind: optional enumeration(IOKindProto) => OneOf("KIND", BUFFERS),
        "The buffer at a proc's inputs";
    9 flop_outputs_kind: optional enumeration(IOKindProto) => OneOf("KIND", BUFFERS),
        "The buffer at a proc's outputs";
    10 flop_single_value_channels: optional bool => Switch,
        "Register single-value channels like the others";

    13 output_port_name: optional string => Text("NAME"), "A function's output port";
    3 input_valid_signal: optional string => Text("NAME"),
        "Add an input that says when a function's arguments are valid";
    4 output_valid_signal: optional string => Text("NAME"), "Add an output that says when its result is";
    5 manual_load_enable_signal: optional string => Text("NAME"),
        "Add an input with a load enable for each rank of a function's registers";

    24 streaming_channel_data_suffix: optional string => Text("SUFFIX"),
        "Ends the name of a channel's data port [default: none]";
    25 streaming_channel_valid_suffix: optional string => Text("SUFFIX"), "Ends the name of its valid port";
    26 streaming_channel_ready_suffix: optional string => Text("SUFFIX"), "Ends the name of its ready port";
    1001 clock_enable: optional string => Text("NAME"),
        "Add an input of this name, without which no register loads";
    11 add_idle_output: optional bool => Switch,
        "Add an output `idle`, set while a proc holds no work and is offered none";
    40 fifo_module: optional string => Text("MODULE"),
        "Your module for the FIFOs between procs; empty to have them built";
    41 nodata_fifo_module: optional string => Text("MODULE"),
        "Your module for FIFOs with no data [default: have them built]";
    27 ram_configurations: repeated string => List("RAM,...", lists::words),
        "Give some channels a RAM's ports instead: NAME:1RW:REQ:RESP:WR_COMP[:LATENCY] or NAME:1R1W:RD_REQ:RD_RESP:WR_REQ:WR_COMP[:LATENCY]";

    28 gate_recvs: optional bool => Switch, "Make a receive that does not happen give zero";
    29 array_index_bounds_checking: optional bool => Switch,
        "Make an index out of range give the last element";
    30 register_merge_strategy: optional enumeration(RegisterMergeStrategyProto) => OneOf("STRATEGY", MERGES),
        "Whether stages that are never busy together share registers";

    42 add_invariant_assertions: optional bool => Switch,
        "Assert what the generator relies on, such as one write of a state element at a time";
    39 assertion_macro_names: repeated string => List("MACRO,...", lists::macro_names),
        "The macros that guard assertions; `!` inverts one";
    34 simulation_macro_name: optional string => Text("MACRO"), "The macro that guards traces";
    31 max_trace_verbosity: optional int64 => Number("N"), "Leave out traces that are more verbose [default: 0]";
    21 assert_format: optional string => Text("TEMPLATE"),
        "Your Verilog for an assertion, with {label}, {condition}, {message}, {clk} and {rst}";
    20 gate_format: optional string => Text("TEMPLATE"),
        "Your Verilog for `gate!`, with {condition}, {input}, {output} and {width}";
    22 smulp_format: optional string => Text("TEMPLATE"),
        "Your Verilog for `smulp`, with {input0}, {input1}, {output}, and each of those with `_width`";
    23 umulp_format: optional string => Text("TEMPLATE"), "The same for `umulp`";

    33 emit_sv_types: optional bool => Switch, "Give ports the types that `#[sv_type]` names";
    44 source_annotation_strategy: optional enumeration(SourceAnnotationStrategyProto) => OneOf("HOW", ANNOTATIONS),
        "Show the source position of each statement [default: none]";
    35 max_inline_depth: optional int64 => Number("N"), "The most operators that one expression nests";
    19 separate_lines: optional bool => Switch, "Give every operator a wire of its own";
    38 randomize_order_seed: repeated int32 => List("N,...", lists::order_seed),
        "Shuffle the assignments with this seed";

    1 top: optional string;
    32 package_interface: optional message[PackageInterfaceProto];
    36 codegen_version: optional enumeration(CodegenVersionProto);
    43 reference_residual_data: optional message[CodegenResidualData];
    45 ir_dump_path: optional string;
    46 preserve_ports: optional bool;
}

pub const STORED_OPTIONS: Flag = Flag::file(
    "codegen_options_proto",
    "Read these options from a text proto; flags override it",
    |flags, files, path| {
        flags.overlay_codegen(&files.read_message(path.as_ref())?);
        Ok(())
    },
);

/// The flags that are not a field of the message. They take effect after those that are.
pub const OTHER_FLAGS: &[Flag] = &[
    Flag {
        name: "materialize_internal_fifos",
        value: Value::Switch,
        help: "Build all FIFOs, whatever modules are named",
        set: |flags, _, value| {
            let (name, mut is_wanted) = ("materialize_internal_fifos", None);
            Switch.set(&mut is_wanted, name, text_of(name, value)?)?;
            if is_wanted == Some(true) {
                flags.codegen.fifo_module = Some(String::new());
                flags.codegen.nodata_fifo_module = Some(String::new());
            }
            Ok(())
        },
        show: |_| None,
    },
    Flag::file(
        "ir_interface_proto",
        "Take the types of ports from this output of `dslx ir --interface_proto_file`",
        |flags, files, path| {
            flags.codegen.package_interface = Some(files.read_message(path.as_ref())?);
            Ok(())
        },
    ),
    Flag::file(
        "reference_residual_data_path",
        "Keep the wire names of the run that wrote this file with --output_residual_data_path",
        |flags, files, path| {
            flags.codegen.reference_residual_data = Some(files.read_message(path.as_ref())?);
            Ok(())
        },
    ),
    Flag {
        name: "max_unrolled_nodes",
        value: Value::Named("N"),
        help: "The most nodes that one function or proc may grow to as calls and loops are expanded",
        set: |flags, _, value| {
            let name = "max_unrolled_nodes";
            Number("N").set(&mut flags.max_unrolled_nodes, name, text_of(name, value)?)
        },
        show: |_| Some(Options::default().max_unrolled_nodes.to_string()),
    },
];

pub fn defaults() -> CodegenFlagsProto {
    let options = Options::default();
    let buffer = |kind| match kind {
        FlopKind::Skid => IOKindProto::SkidBuffer,
        FlopKind::ZeroLatency => IOKindProto::ZeroLatencyBuffer,
        FlopKind::Flop | FlopKind::None => IOKindProto::Flop,
    };
    let merging = match options.merge_registers {
        true => RegisterMergeStrategyProto::IdentityOnly,
        false => RegisterMergeStrategyProto::DontMerge,
    };
    CodegenFlagsProto {
        generator: Some(GeneratorKind::Pipeline.into()),
        flop_inputs: Some(options.input_flops != FlopKind::None),
        flop_outputs: Some(options.output_flops != FlopKind::None),
        flop_inputs_kind: Some(buffer(options.input_flops).into()),
        flop_outputs_kind: Some(buffer(options.output_flops).into()),
        flop_single_value_channels: Some(options.flop_single_value_channels),
        output_port_name: Some(options.output_port_name),
        reset_data_path: Some(ResetOptions::new(FALLBACK_RESET).data_path),
        use_system_verilog: Some(options.verilog.dialect == Dialect::SystemVerilog),
        streaming_channel_valid_suffix: Some(options.valid_suffix),
        streaming_channel_ready_suffix: Some(options.ready_suffix),
        gate_recvs: Some(options.gate_receives),
        array_index_bounds_checking: Some(options.verilog.check_array_bounds),
        register_merge_strategy: Some(merging.into()),
        emit_sv_types: Some(true),
        simulation_macro_name: Some(options.verilog.simulation_macro),
        max_inline_depth: Some(options.verilog.max_inline_depth.into()),
        assertion_macro_names: options.verilog.assertion_macros,
        fifo_module: Some(options.verilog.fifo_module),
        add_invariant_assertions: Some(options.invariant_assertions),
        ..Default::default()
    }
}

/// An empty `--reset` asks for no reset at all, so it has no fallback either.
pub fn fallback_reset(message: &CodegenFlagsProto) -> Option<ResetOptions> {
    message.reset.is_none().then(|| reset_named(FALLBACK_RESET.into(), message))
}

fn reset_named(name: String, message: &CodegenFlagsProto) -> ResetOptions {
    ResetOptions {
        name,
        active_low: message.reset_active_low(),
        asynchronous: message.reset_asynchronous(),
        data_path: message.reset_data_path(),
    }
}

/// Leaves what the scheduling flags and the design decide at its default.
pub fn from_message(message: &CodegenFlagsProto) -> Result<Options> {
    let flops = |is_wanted: bool, kind| match kind {
        _ if !is_wanted => FlopKind::None,
        IOKindProto::SkidBuffer => FlopKind::Skid,
        IOKindProto::ZeroLatencyBuffer => FlopKind::ZeroLatency,
        IOKindProto::Flop | IOKindProto::Invalid => FlopKind::Flop,
    };
    let defaults = Options::default();
    Ok(Options {
        module_name: given(message.module_name()),
        reset: given(message.reset()).map(|name| reset_named(name, message)),
        input_flops: flops(message.flop_inputs(), message.flop_inputs_kind()),
        output_flops: flops(message.flop_outputs(), message.flop_outputs_kind()),
        output_port_name: given(message.output_port_name())
            .unwrap_or(defaults.output_port_name.clone()),
        input_valid_signal: given(message.input_valid_signal()),
        output_valid_signal: given(message.output_valid_signal()),
        load_enable_signal: given(message.manual_load_enable_signal()),
        flop_single_value_channels: message.flop_single_value_channels(),
        clock_enable: given(message.clock_enable()),
        add_idle_output: message.add_idle_output(),
        data_suffix: message.streaming_channel_data_suffix().to_owned(),
        valid_suffix: message.streaming_channel_valid_suffix().to_owned(),
        ready_suffix: message.streaming_channel_ready_suffix().to_owned(),
        gate_receives: message.gate_recvs(),
        merge_registers: message.register_merge_strategy() != RegisterMergeStrategyProto::DontMerge,
        invariant_assertions: message.add_invariant_assertions(),
        rams: message
            .ram_configurations
            .iter()
            .map(|ram| ram.parse().map_err(Error::Options))
            .collect::<Result<_>>()?,
        verilog: verilog_options(message)?,
        ..defaults
    })
}

fn verilog_options(message: &CodegenFlagsProto) -> Result<verilog::Options> {
    let count = |flag: &str, value: i64| match value {
        ..0 => Err(Error::options(format!("--{flag} cannot be negative"))),
        _ => Ok(u32::try_from(value).unwrap_or(u32::MAX)),
    };
    Ok(verilog::Options {
        dialect: if message.use_system_verilog() {
            Dialect::SystemVerilog
        } else {
            Dialect::Verilog2005
        },
        max_inline_depth: if message.separate_lines() {
            1
        } else {
            count("max_inline_depth", message.max_inline_depth())?
        },
        check_array_bounds: message.array_index_bounds_checking(),
        max_trace_verbosity: count("max_trace_verbosity", message.max_trace_verbosity())?,
        simulation_macro: message.simulation_macro_name().to_owned(),
        assertion_macros: message.assertion_macro_names.clone(),
        formats: Formats {
            gate: given(message.gate_format()),
            assert: given(message.assert_format()),
            smulp: given(message.smulp_format()),
            umulp: given(message.umulp_format()),
        },
        fifo_module: message.fifo_module().to_owned(),
        nodata_fifo_module: message.nodata_fifo_module().to_owned(),
        annotation: match message.source_annotation_strategy() {
            SourceAnnotationStrategyProto::Comment => Annotation::Comment,
            SourceAnnotationStrategyProto::Directive => Annotation::Directive,
            SourceAnnotationStrategyProto::None | SourceAnnotationStrategyProto::Invalid => {
                Annotation::None
            }
        },
        order_seed: message.randomize_order_seed.clone(),
        earlier_names: message
            .reference_residual_data
            .as_ref()
            .map(reports::earlier_names)
            .unwrap_or_default(),
    })
}
