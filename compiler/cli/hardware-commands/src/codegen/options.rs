//! From the options message to the generator's options.

use dslx_codegen::verilog::{self, Annotation, Dialect, Formats};
use dslx_codegen::{Options, ResetOptions, SvTypes, reports};
use dslx_frame::{Error, Result};
use dslx_ir::{FlopKind, Package};
use dslx_protos::{
    CodegenFlagsProto, GeneratorKind, IOKindProto, RegisterMergeStrategyProto,
    SourceAnnotationStrategyProto,
};

pub fn defaults() -> CodegenFlagsProto {
    let options = Options::default();
    CodegenFlagsProto {
        generator: Some(GeneratorKind::Pipeline.into()),
        flop_inputs: Some(true),
        flop_outputs: Some(true),
        flop_inputs_kind: Some(IOKindProto::Flop.into()),
        flop_outputs_kind: Some(IOKindProto::Flop.into()),
        flop_single_value_channels: Some(true),
        output_port_name: Some(options.output_port_name),
        reset_data_path: Some(true),
        use_system_verilog: Some(true),
        streaming_channel_valid_suffix: Some(options.valid_suffix),
        streaming_channel_ready_suffix: Some(options.ready_suffix),
        gate_recvs: Some(true),
        array_index_bounds_checking: Some(true),
        register_merge_strategy: Some(RegisterMergeStrategyProto::IdentityOnly.into()),
        emit_sv_types: Some(true),
        simulation_macro_name: Some(options.verilog.simulation_macro),
        max_inline_depth: Some(options.verilog.max_inline_depth.into()),
        assertion_macro_names: options.verilog.assertion_macros,
        fifo_module: Some(options.verilog.fifo_module),
        add_invariant_assertions: Some(true),
        ..Default::default()
    }
}

fn given(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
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
        reset: given(message.reset()).map(|name| ResetOptions {
            name,
            active_low: message.reset_active_low(),
            asynchronous: message.reset_asynchronous(),
            data_path: message.reset_data_path(),
        }),
        input_flops: flops(message.flop_inputs(), message.flop_inputs_kind()),
        output_flops: flops(message.flop_outputs(), message.flop_outputs_kind()),
        output_port_name: given(message.output_port_name())
            .unwrap_or(defaults.output_port_name.clone()),
        input_valid_signal: given(message.input_valid_signal()),
        output_valid_signal: given(message.output_valid_signal()),
        load_enable_signal: given(message.manual_load_enable_signal()),
        flop_single_value_channels: message.flop_single_value_channels(),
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
            .map(|ram| ram.parse().map_err(Error::Usage))
            .collect::<Result<_>>()?,
        verilog: verilog_options(message)?,
        ..defaults
    })
}

fn verilog_options(message: &CodegenFlagsProto) -> Result<verilog::Options> {
    let count = |flag: &str, value: i64| match value {
        ..0 => Err(Error::usage(format!("--{flag} cannot be negative"))),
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

/// The types that the message's package interface gives to the ports of the package's top.
pub fn sv_types(message: &CodegenFlagsProto, package: &Package) -> SvTypes {
    let mut types = SvTypes::default();
    let interface = message.package_interface.as_ref().filter(|_| message.emit_sv_types());
    let Some((interface, top)) = interface.zip(package.top) else {
        return types;
    };
    let top = package.name_of(top);
    for function in interface
        .functions
        .iter()
        .filter(|function| function.base.as_ref().is_some_and(|base| base.name() == top))
    {
        types.named.extend(
            function
                .parameters
                .iter()
                .filter_map(|param| Some((param.name().to_owned(), given(param.sv_type())?))),
        );
        types.result = given(function.sv_result_type());
    }
    let channels =
        interface.channels.iter().filter(|channel| ["", top].contains(&channel.proc_name()));
    types.named.extend(
        channels.filter_map(|channel| Some((channel.name().to_owned(), given(channel.sv_type())?))),
    );
    types
}
