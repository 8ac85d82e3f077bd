//! From IR to optimised IR, to SMT-LIB and to Verilog.

use dslx_flow::flags::{CodegenFlagsProto, HardwareFlags, SchedulingOptionsFlagsProto};
use dslx_flow::{Design, Disk};
use dslx_protos::TextFormat;

use crate::boundary::*;
use crate::package::{Function, Package, locate};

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
            let mut design = Design::from(dslx_ir::parse(text).map_err(locate(text, "<ir>"))?);
            design.select_top(top).map_err(describe)?;
            design.optimise(&Default::default()).map_err(describe)?;
            Ok(design.package.to_string())
        });
        optimised.map(Into::into)
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_function_to_z3_smtlib(
    function: Option<&Function>,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let Function { contents, id, .. } = required(function)?;
        let text = on_large_stack(|| {
            dslx_gates::function_as_lambda(contents.read().verified_for(*id)?, *id)
                .map_err(|limit| limit.0)
        });
        text.map(Into::into)
    })
}

struct Verilog(String);

/// What shapes the ports and the latency is off unless the message sets it, as in XLS's library.
fn hardware_flags(scheduling: &str, codegen: &str) -> Result<HardwareFlags> {
    let scheduling = SchedulingOptionsFlagsProto::from_text(scheduling)
        .map_err(|error| format!("the scheduling options: {error}"))?;
    let codegen = CodegenFlagsProto::from_text(codegen)
        .map_err(|error| format!("the codegen options: {error}"))?;
    let mut flags = HardwareFlags::default();
    flags.overlay_codegen(&CodegenFlagsProto {
        flop_inputs: Some(false),
        flop_outputs: Some(false),
        flop_single_value_channels: Some(false),
        reset_data_path: Some(false),
        use_system_verilog: Some(false),
        emit_sv_types: Some(false),
        ..Default::default()
    });
    flags.overlay_codegen(&codegen);
    flags.overlay_scheduling(&scheduling);
    Ok(flags)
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
        let contents = required(package)?.contents();
        let flags = hardware_flags(scheduling.get()?, codegen.get()?)?;
        on_large_stack(|| {
            let mut design = Design::from(contents.read().verified()?.clone());
            design.select_top(flags.codegen.top.as_deref()).map_err(describe)?;
            let options =
                flags.options(&Disk, Some(dslx_synthesis::find_tools)).map_err(describe)?;
            let generated = design.generate(options).map_err(describe)?;
            Ok(owned(Verilog(generated.output.verilog.text)))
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
