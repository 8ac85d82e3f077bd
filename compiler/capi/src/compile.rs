//! From IR to optimised IR and to Verilog.

use dslx_protos::{CodegenFlagsProto, Message, SchedulingOptionsFlagsProto, TextFormat};

use crate::boundary::*;
use crate::package::{Package, parse};

#[unsafe(no_mangle)]
extern "C" fn xls_optimize_ir(
    text: Text,
    top: Text,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let (text, top) = (text.get()?, top.optional()?);
        let optimised = on_large_stack(|| {
            let mut package = parse(text, "<ir>")?;
            package.top = Some(package.resolve_top(top)?);
            dslx_opt::optimise(&mut package, &Default::default())
                .map_err(|error| error.to_string())?;
            Ok(package.to_string())
        });
        optimised.map(Into::into)
    })
}

struct Verilog(String);

/// What shapes the ports and the latency is off unless the message sets it, as in XLS's library.
fn codegen_options(text: &str) -> Result<CodegenFlagsProto> {
    let given = CodegenFlagsProto::from_text(text)
        .map_err(|error| format!("the codegen options: {error}"))?;
    let mut options = CodegenFlagsProto {
        flop_inputs: Some(false),
        flop_outputs: Some(false),
        flop_single_value_channels: Some(false),
        reset_data_path: Some(false),
        use_system_verilog: Some(false),
        emit_sv_types: Some(false),
        ..dslx_hardware_commands::codegen_defaults()
    };
    // Merging would join the lists.
    options.assertion_macro_names.retain(|_| given.assertion_macro_names.is_empty());
    options.merge(&given.encode_to_vec()[..]).map_err(|error| error.to_string())?;
    Ok(options)
}

#[unsafe(no_mangle)]
extern "C" fn xls_schedule_and_codegen_package(
    package: Option<&Package>,
    scheduling: Text,
    codegen: Text,
    _with_delay_model: bool,
    error: Out<OwnedText>,
    out: Out<Option<Box<Verilog>>>,
) -> bool {
    fallible(error, out, || {
        let contents = &required(package)?.contents;
        let scheduling = SchedulingOptionsFlagsProto::from_text(scheduling.get()?)
            .map_err(|error| format!("the scheduling options: {error}"))?;
        let codegen = codegen_options(codegen.get()?)?;
        on_large_stack(|| {
            let mut package = contents.snapshot();
            package.top = Some(package.resolve_top(codegen.top.as_deref())?);
            let verilog =
                dslx_hardware_commands::verilog_from_messages(package, &scheduling, &codegen);
            Ok(owned(Verilog(verilog.map_err(command_error)?)))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_schedule_and_codegen_result_get_verilog_text(
    result: Option<&Verilog>,
) -> OwnedText {
    plain(|| Some(result?.0.clone().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_schedule_and_codegen_result_free(_result: Option<Box<Verilog>>) {}
