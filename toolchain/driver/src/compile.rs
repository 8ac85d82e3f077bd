//! The subcommands that translate: from DSLX to IR, and from either to Verilog or a report.

use crate::arguments::Arguments;
use crate::driver::Driver;
use crate::error::Error;
use crate::files::{self, Scratch};
use crate::golden::unified_diff;
use crate::toolchain::DslxSettings;

/// The flags that only conversion to IR takes, besides those of every tool that reads DSLX.
const CONVERSION_FLAGS: &[&str] =
    &["configured_values", "default_fifo_config", "lower_to_proc_scoped_channels"];

pub fn tool(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let tool = arguments.take_word().ok_or_else(|| Error::usage("name the tool to run"))?;
    driver.run(&tool, arguments)
}

/// Removes the DSLX file and any top, which are flags or else the first two words.
pub fn take_source(arguments: &mut Arguments) -> Result<(String, Option<String>), Error> {
    if !arguments.has("dslx_input_file")
        && let Some(source) = arguments.take_word()
    {
        let top = arguments.take_word();
        return Ok((source, arguments.take("dslx_top")?.or(top)));
    }
    Ok((arguments.require("dslx_input_file")?, arguments.take("dslx_top")?))
}

/// Like [`take_source`], for the subcommands that must have a top.
pub fn take_source_and_top(arguments: &mut Arguments) -> Result<(String, String), Error> {
    let (source, top) = take_source(arguments)?;
    Ok((source, top.ok_or_else(|| Error::usage("--dslx_top is required"))?))
}

/// Respells the DSLX file and the top as the tools know them.
fn name_source(mut arguments: Arguments) -> Result<Arguments, Error> {
    let (source, top) = take_source(&mut arguments)?;
    Ok(arguments.with_word(&source).with_default("top", top))
}

/// Moves the flags of conversion to IR to a command line of their own.
pub fn split_conversion(arguments: &mut Arguments) -> Result<Arguments, Error> {
    arguments.split_off(&[DslxSettings::FLAGS, CONVERSION_FLAGS].concat())
}

/// Writes the IR of `top` to the file `ir`, with the flags from [`split_conversion`].
pub fn convert(
    driver: &Driver,
    flags: Arguments,
    (source, top): (&str, &str),
    ir: &str,
) -> Result<(), Error> {
    driver.run_into(ir, "ir_converter_main", flags.with_word(source).with_flag("top", top))
}

pub fn dslx_to_ir(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    if arguments.take_boolean("opt")? != Some(true) {
        return driver.run("ir_converter_main", name_source(arguments)?);
    }
    let scratch = driver.scratch()?;
    let ir = scratch.path("unopt.ir");
    driver.run_into(&ir, "ir_converter_main", name_source(arguments)?)?;
    driver.run("opt_main", Arguments::default().with_word(&ir))
}

/// Converts and optimises the source that `arguments` name, which leaves them with only the flags
/// of code generation. Returns the path of the optimised IR.
fn optimised_ir(
    driver: &Driver,
    arguments: &mut Arguments,
    scratch: &Scratch,
) -> Result<String, Error> {
    let (source, top) = take_source_and_top(arguments)?;
    let unoptimised = arguments.take("output_unopt_ir")?.unwrap_or(scratch.path("unopt.ir"));
    let optimised = arguments.take("output_opt_ir")?.unwrap_or(scratch.path("opt.ir"));
    convert(driver, split_conversion(arguments)?, (&source, &top), &unoptimised)?;
    driver.run_into(&optimised, "opt_main", Arguments::default().with_word(&unoptimised))?;
    if arguments.take_boolean("allow_extern_verilog")? == Some(false) {
        refuse_extern_verilog(&optimised)?;
    }
    Ok(optimised)
}

fn refuse_extern_verilog(ir: &str) -> Result<(), Error> {
    let text = files::read_text(ir)?;
    if text.lines().any(|line| line.trim_start().starts_with("#[ffi_proto")) {
        return Err(Error::failed(
            "the design has an `#[extern_verilog]` function, and --allow_extern_verilog is false",
        ));
    }
    Ok(())
}

/// The tool that generates Verilog with these arguments, and its command line.
fn code_generator(arguments: Arguments) -> (&'static str, Arguments) {
    // As in XLS, `codegen_main` lets the IR's own top win over the flag.
    if arguments.has("top") {
        ("dslx", arguments.with_word("codegen"))
    } else {
        ("codegen_main", arguments)
    }
}

pub fn ir_to_pipeline(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let optimises = arguments.take_boolean("opt")? == Some(true);
    let refuses_extern = arguments.take_boolean("allow_extern_verilog")? == Some(false);
    let scratch = optimises.then(|| driver.scratch()).transpose()?;
    if optimises || refuses_extern {
        let [mut ir] = arguments.require_operands("one IR file")?;
        if let Some(optimised) = scratch.as_ref().map(|it| it.path("opt.ir")) {
            let top = arguments.split_off(&["top"])?;
            driver.run_into(&optimised, "opt_main", top.with_word(&ir))?;
            ir = optimised;
        }
        if refuses_extern {
            refuse_extern_verilog(&ir)?;
        }
        arguments = arguments.with_word(&ir);
    }
    let (tool, arguments) = code_generator(arguments);
    driver.run(tool, arguments)
}

pub fn ir_to_combinational(driver: &Driver, arguments: Arguments) -> Result<(), Error> {
    ir_to_pipeline(driver, arguments.with_flag("generator", "combinational"))
}

pub fn ir_function_to_block(driver: &Driver, arguments: Arguments) -> Result<(), Error> {
    let scratch = driver.scratch()?;
    let block = scratch.path("block.ir");
    let flags = arguments.with_flag("generator", "combinational");
    let flags = flags.with_default("delay_model", Some("unit"));
    let (tool, arguments) = code_generator(flags.with_flag("output_block_ir_path", &block));
    driver.capture(tool, arguments)?;
    driver.emit(&files::read(block)?)
}

pub fn dslx_to_pipeline(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let scratch = driver.scratch()?;
    let ir = optimised_ir(driver, &mut arguments, &scratch)?;
    driver.run("codegen_main", arguments.with_word(&ir))
}

/// Generates Verilog that keeps the baseline's names and order wherever the design is unchanged.
pub fn dslx_to_pipeline_eco(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let baseline_source = arguments.require("baseline_unopt_ir")?;
    let baseline_path = arguments.take("output_baseline_verilog_path")?;
    let edits_path = arguments.take("edits_debug_out")?;
    let scratch = driver.scratch()?;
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

pub fn stitch_pipeline(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    let (source, top) = take_source(&mut arguments)?;
    let module = arguments.take("output_module_name")?;
    // `dslx stitch` looks for stages that are named after the module.
    if let (Some(top), Some(_), false) = (&top, &module, arguments.has("stages")) {
        arguments = arguments.with_flag("stages", &stages_of(&files::read_text(&source)?, top));
    }
    let module = module.or(top).ok_or_else(|| {
        Error::usage("give --dslx_top, or else --stages and --output_module_name")
    })?;
    driver.run("dslx", arguments.with_word(&source).with_word("stitch").with_flag("top", &module))
}

/// `top_cycle0` up to the last such function of a source file. The tool reports any that is missing.
fn stages_of(source: &str, top: &str) -> String {
    let code = source.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    let words: Vec<&str> = code
        .flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'))
        .filter(|word| !word.is_empty())
        .collect();
    let prefix = format!("{top}_cycle");
    let functions = words.windows(2).filter(|pair| pair[0] == "fn");
    let last =
        functions.filter_map(|pair| pair[1].strip_prefix(&prefix)?.parse::<u16>().ok()).max();
    Vec::from_iter((0..=last.unwrap_or(0)).map(|stage| format!("{prefix}{stage}"))).join(",")
}

pub fn ir_to_delay_info(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    if let Some([ir, top]) = arguments.take_operands() {
        arguments = arguments.with_word(&ir).with_flag("top", &top);
    }
    driver.run("delay_info_main", arguments)
}

pub fn ir_to_gates(driver: &Driver, mut arguments: Arguments) -> Result<(), Error> {
    if let Some(adder) = arguments.take("adder_mapping")? {
        let is_prefix = adder == "brent-kung" || adder == "kogge-stone";
        arguments = arguments.with_flag("adder_mapping", if is_prefix { "prefix" } else { &adder });
    }
    if arguments.take_boolean("quiet")? != Some(true) {
        return driver.run("dslx", arguments.with_word("gates"));
    }
    let scratch = driver.scratch()?;
    let json = arguments.take("output_json")?.unwrap_or(scratch.path("gates.json"));
    driver.capture("dslx", arguments.with_word("gates").with_flag("output_json", &json))?;
    driver.emit(&files::read(json)?)
}
