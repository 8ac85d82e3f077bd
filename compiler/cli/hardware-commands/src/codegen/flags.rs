//! The flags that shape the Verilog.
//!
//! Defaults, then `--codegen_options_proto`, then the flags fill one `CodegenFlagsProto`. The generator's
//! options come from that alone, so the "used options" output is exact.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use dslx_frame::{Error, Result};
use dslx_ir_commands::read_message;
use dslx_protos::{
    CodegenFlagsProto, GeneratorKind, IOKindProto, Message, RegisterMergeStrategyProto,
    SourceAnnotationStrategyProto,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Verilog")]
pub struct CodegenFlags {
    /// [default: pipeline]
    #[arg(long, value_name = "KIND", value_parser = one_of(GENERATORS), ignore_case = true)]
    generator: Option<i32>,
    /// The top module's name [default: the top's]
    #[arg(long, value_name = "NAME")]
    module_name: Option<String>,
    /// Write SystemVerilog rather than Verilog-2005 [default: true]
    #[arg(long)]
    use_system_verilog: Option<bool>,

    /// Add a reset port of this name
    #[arg(long, value_name = "NAME")]
    reset: Option<String>,
    /// The reset acts when it is 0
    #[arg(long)]
    reset_active_low: Option<bool>,
    /// The reset acts without a clock edge
    #[arg(long)]
    reset_asynchronous: Option<bool>,
    /// Reset data registers too, besides state and control [default: true]
    #[arg(long)]
    reset_data_path: Option<bool>,

    /// Register the inputs [default: true]
    #[arg(long)]
    flop_inputs: Option<bool>,
    /// Register the outputs [default: true]
    #[arg(long)]
    flop_outputs: Option<bool>,
    /// The buffer at a proc's inputs [default: flop]
    #[arg(long, value_name = "KIND", value_parser = one_of(BUFFERS), ignore_case = true)]
    flop_inputs_kind: Option<i32>,
    /// The buffer at a proc's outputs [default: flop]
    #[arg(long, value_name = "KIND", value_parser = one_of(BUFFERS), ignore_case = true)]
    flop_outputs_kind: Option<i32>,
    /// Register single-value channels like the others [default: true]
    #[arg(long)]
    flop_single_value_channels: Option<bool>,

    /// A function's output port [default: out]
    #[arg(long, value_name = "NAME")]
    output_port_name: Option<String>,
    /// Add an input that says when a function's arguments are valid
    #[arg(long, value_name = "NAME")]
    input_valid_signal: Option<String>,
    /// Add an output that says when its result is
    #[arg(long, value_name = "NAME")]
    output_valid_signal: Option<String>,
    /// Add an input with a load enable for each rank of a function's registers
    #[arg(long, value_name = "NAME")]
    manual_load_enable_signal: Option<String>,

    /// Ends the name of a channel's data port [default: none]
    #[arg(long, value_name = "SUFFIX")]
    streaming_channel_data_suffix: Option<String>,
    /// Ends the name of its valid port [default: _vld]
    #[arg(long, value_name = "SUFFIX")]
    streaming_channel_valid_suffix: Option<String>,
    /// Ends the name of its ready port [default: _rdy]
    #[arg(long, value_name = "SUFFIX")]
    streaming_channel_ready_suffix: Option<String>,
    /// Add an output `idle`, set while a proc holds no work and is offered none
    #[arg(long)]
    add_idle_output: Option<bool>,
    /// Your module for the FIFOs between procs; empty to have them built [default: xls_fifo_wrapper]
    #[arg(long, value_name = "MODULE")]
    fifo_module: Option<String>,
    /// Your module for FIFOs with no data [default: have them built]
    #[arg(long, value_name = "MODULE")]
    nodata_fifo_module: Option<String>,
    /// Build all FIFOs, whatever modules are named
    #[arg(long)]
    materialize_internal_fifos: bool,
    /// Give some channels a RAM's ports instead: NAME:1RW:REQ:RESP:WR_COMP[:LATENCY] or NAME:1R1W:RD_REQ:RD_RESP:WR_REQ:WR_COMP[:LATENCY]
    #[arg(long, value_name = "RAM,...")]
    ram_configurations: Option<String>,

    /// Make a receive that does not happen give zero [default: true]
    #[arg(long)]
    gate_recvs: Option<bool>,
    /// Make an index out of range give the last element [default: true]
    #[arg(long)]
    array_index_bounds_checking: Option<bool>,
    /// Whether stages that are never busy together share registers [default: identity]
    #[arg(long, value_name = "STRATEGY", value_parser = one_of(MERGES), ignore_case = true)]
    register_merge_strategy: Option<i32>,

    /// Assert what the generator relies on, such as one write of a state element at a time [default: true]
    #[arg(long)]
    add_invariant_assertions: Option<bool>,
    /// The macros that guard assertions; `!` inverts one [default: ASSERT_ON]
    #[arg(long, value_name = "MACRO,...")]
    assertion_macro_names: Option<String>,
    /// The macro that guards traces [default: SIMULATION]
    #[arg(long, value_name = "MACRO")]
    simulation_macro_name: Option<String>,
    /// Your Verilog for an assertion, with {label}, {condition}, {message}, {clk} and {rst}
    #[arg(long, value_name = "TEMPLATE")]
    assert_format: Option<String>,
    /// Your Verilog for `gate!`, with {condition}, {input}, {output} and {width}
    #[arg(long, value_name = "TEMPLATE")]
    gate_format: Option<String>,
    /// Your Verilog for `smulp`, with {input0}, {input1}, {output}, and each of those with `_width`
    #[arg(long, value_name = "TEMPLATE")]
    smulp_format: Option<String>,
    /// The same for `umulp`
    #[arg(long, value_name = "TEMPLATE")]
    umulp_format: Option<String>,

    /// Give ports the types that `#[sv_type]` names [default: true]
    #[arg(long)]
    emit_sv_types: Option<bool>,
    /// Take those types from this output of `dslx ir --interface_proto_file`
    #[arg(long, value_name = "FILE")]
    ir_interface_proto: Option<PathBuf>,
    /// Show the source position of each statement [default: none]
    #[arg(long, value_name = "HOW", value_parser = one_of(ANNOTATIONS), ignore_case = true)]
    source_annotation_strategy: Option<i32>,
    /// The most operators that one expression nests [default: 5]
    #[arg(long, value_name = "N")]
    max_inline_depth: Option<i64>,
    /// Give every operator a wire of its own
    #[arg(long)]
    separate_lines: Option<bool>,
    /// Shuffle the assignments with this seed
    #[arg(long, value_name = "N,...")]
    randomize_order_seed: Option<String>,
    /// Keep the wire names of the run that wrote this file with --output_residual_data_path
    #[arg(long, value_name = "FILE")]
    reference_residual_data_path: Option<PathBuf>,
    /// Read these options from a text proto; flags override it
    #[arg(long, value_name = "FILE")]
    codegen_options_proto: Option<PathBuf>,
}

/// The spellings of each value. Help shows the first.
type Choices = &'static [(&'static [&'static str], i32)];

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

fn one_of(choices: Choices) -> impl TypedValueParser<Value = i32> {
    let values = choices.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(values).map(move |given| {
        let is_given = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(&given));
        choices.iter().find(|(names, _)| is_given(names)).expect("clap has checked the value").1
    })
}

/// Sets the named fields of a message from the flags of the same names, where those are given.
macro_rules! override_with {
    ($flags:expr, $message:expr; $($field:ident),*) => {
        $($message.$field = $flags.$field.or($message.$field);)*
    };
}

impl CodegenFlags {
    pub fn over(self, mut used: CodegenFlagsProto) -> Result<CodegenFlagsProto> {
        if let Some(path) = &self.codegen_options_proto {
            let layer: CodegenFlagsProto = read_message(path)?;
            // Merging would join the lists.
            used.assertion_macro_names.retain(|_| layer.assertion_macro_names.is_empty());
            used.merge(&layer.encode_to_vec()[..])?;
        }
        override_with!(self, used;
            generator, module_name, use_system_verilog, reset, reset_active_low, reset_asynchronous, reset_data_path,
            flop_inputs, flop_outputs, flop_inputs_kind, flop_outputs_kind, flop_single_value_channels, output_port_name,
            input_valid_signal, output_valid_signal, manual_load_enable_signal, streaming_channel_data_suffix,
            streaming_channel_valid_suffix, streaming_channel_ready_suffix, add_idle_output, fifo_module,
            nodata_fifo_module, gate_recvs, array_index_bounds_checking, register_merge_strategy,
            add_invariant_assertions, simulation_macro_name, assert_format, gate_format,
            smulp_format, umulp_format, emit_sv_types, source_annotation_strategy, max_inline_depth, separate_lines);
        if self.materialize_internal_fifos {
            (used.fifo_module, used.nodata_fifo_module) =
                (Some(String::new()), Some(String::new()));
        }
        if let Some(list) = &self.ram_configurations {
            used.ram_configurations = items(list).map(str::to_owned).collect();
        }
        if let Some(list) = &self.assertion_macro_names {
            // An empty name is no guard, and unlike an empty list it survives a trip through the message.
            used.assertion_macro_names =
                list.split(',').map(|name| name.trim().to_owned()).collect();
        }
        if let Some(list) = &self.randomize_order_seed {
            let seed: std::result::Result<Vec<i32>, _> = items(list).map(str::parse).collect();
            used.randomize_order_seed = seed.map_err(|_| {
                Error::usage("--randomize_order_seed takes 32-bit numbers, with commas between")
            })?;
        }
        if let Some(path) = &self.ir_interface_proto {
            used.package_interface = Some(read_message(path)?);
        }
        if let Some(path) = &self.reference_residual_data_path {
            used.reference_residual_data = Some(read_message(path)?);
        }
        Ok(used)
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}
