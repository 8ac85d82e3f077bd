//! The subcommands that run tools.

use crate::arguments::Arguments;
use crate::driver::Driver;
use crate::error::Error;
use crate::files::{self, Scratch};
use crate::golden::unified_diff;
use crate::toolchain::DslxSettings;

pub fn tool(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let tool = arguments.take_word().ok_or_else(|| Error::usage("name the tool to run"))?;
    driver.run(&tool, arguments)
}

/// Respells `--dslx_input_file` and `--dslx_top` as the tools know them.
fn name_source(mut arguments: Arguments) -> Result<Arguments, Error> {
    let source = arguments.require("dslx_input_file")?;
    let top = arguments.take("dslx_top")?;
    Ok(arguments.with_word(&source).with_default("top", top))
}

pub fn dslx_to_ir(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    match arguments.take("opt")?.as_deref() {
        None | Some("false") => driver.run("ir_converter_main", name_source(arguments)?),
        Some("true") => {
            let scratch = Scratch::new()?;
            let ir = scratch.path("unopt.ir");
            driver.run_into(&ir, "ir_converter_main", name_source(arguments)?)?;
            driver.run("opt_main", Arguments::default().with_word(&ir))
        }
        Some(other) => Err(Error::usage(format!("--opt is `true` or `false`, not `{other}`"))),
    }
}

/// Converts and optimises the source that `arguments` name, which leaves them with only the flags
/// of code generation. Returns the path of the optimised IR.
fn optimised_ir(
    driver: &Driver,
    arguments: &mut Arguments,
    scratch: &Scratch,
) -> Result<String, Error> {
    let source = arguments.require("dslx_input_file")?;
    let top = arguments.require("dslx_top")?;
    let unoptimised = arguments.take("output_unopt_ir")?.unwrap_or(scratch.path("unopt.ir"));
    let optimised = arguments.take("output_opt_ir")?.unwrap_or(scratch.path("opt.ir"));
    let conversion = arguments.split_off(DslxSettings::FLAGS)?;
    let conversion = conversion.with_word(&source).with_flag("top", &top);
    driver.run_into(&unoptimised, "ir_converter_main", conversion)?;
    driver.run_into(&optimised, "opt_main", Arguments::default().with_word(&unoptimised))?;
    Ok(optimised)
}

pub fn dslx_to_pipeline(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let scratch = Scratch::new()?;
    let ir = optimised_ir(driver, &mut arguments, &scratch)?;
    driver.run("codegen_main", arguments.with_word(&ir))
}

/// Generates Verilog that keeps the baseline's names and order wherever the design is unchanged.
pub fn dslx_to_pipeline_eco(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let baseline_source = arguments.require("baseline_unopt_ir")?;
    let baseline_path = arguments.take("output_baseline_verilog_path")?;
    let edits_path = arguments.take("edits_debug_out")?;
    let scratch = Scratch::new()?;
    let ir = optimised_ir(driver, &mut arguments, &scratch)?;

    let (baseline_ir, residual) = (scratch.path("baseline.ir"), scratch.path("residual.textproto"));
    driver.run_into(&baseline_ir, "opt_main", Arguments::default().with_word(&baseline_source))?;
    let recording = arguments.clone().with_flag("output_residual_data_path", &residual);
    let baseline = driver.capture("codegen_main", recording.with_word(&baseline_ir))?;
    let following = arguments.with_flag("reference_residual_data_path", &residual);
    let changed = driver.capture("codegen_main", following.with_word(&ir))?;

    if let Some(path) = baseline_path {
        files::write(path, &baseline)?;
    }
    if let Some(path) = edits_path {
        files::write(
            path,
            unified_diff(("baseline", &baseline), ("changed", &changed)).as_bytes(),
        )?;
    }
    driver.emit(&changed)
}

pub fn dslx_to_sv_types(driver: &Driver, arguments: Arguments) -> Result<(), Error> {
    driver.run("dslx", name_source(arguments)?.with_word("sv-types"))
}

pub fn stitch_pipeline(driver: &Driver, arguments: Arguments) -> Result<(), Error> {
    driver.run("dslx", name_source(arguments)?.with_word("stitch"))
}
