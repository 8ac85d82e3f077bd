//! `dslx stitch`

use std::path::PathBuf;

use dslx_codegen::verilog::{self, Dialect, Formats};
use dslx_codegen::{Generator, Options, ResetOptions};
use dslx_frame::{Command, Error, Result, Run, report, write_stdout};
use dslx_hir::Module;
use dslx_ir::FlopKind;
use dslx_ir_commands::UnrollFlag;
use dslx_source_commands::{ConversionFlags, LoadFlags};
use dslx_timing::Target;

pub const COMMAND: Command = Command::new::<Flags>(
    "stitch",
    "Join stage functions into a pipeline, with registers between them",
    "dslx stitch mac.x --top=mac --input_valid_signal=in_valid --output_valid_signal=out_valid --reset=rst",
);

#[derive(clap::Args)]
struct Flags {
    /// The DSLX file, or `-` for standard input.
    input: PathBuf,
    /// The name of the pipeline's module.
    #[arg(long, value_name = "NAME")]
    top: String,
    /// The stage functions, in order. By default TOP_cycle0, TOP_cycle1 and so on.
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    stages: Vec<String>,
    /// The technology to shape the logic for: generic, asic, ecp5, ice40 or xc7.
    #[arg(long, value_name = "NAME", default_value = Target::default().name, value_parser = target_named)]
    target: Target,
    /// Registers the inputs.
    #[arg(long, default_value_t = Options::default().input_flops != FlopKind::None)]
    flop_inputs: bool,
    /// Registers the result.
    #[arg(long, default_value_t = Options::default().output_flops != FlopKind::None)]
    flop_outputs: bool,
    /// An input that says when the other inputs are valid.
    #[arg(long, value_name = "NAME")]
    input_valid_signal: Option<String>,
    /// An output that says when the result is valid.
    #[arg(long, value_name = "NAME")]
    output_valid_signal: Option<String>,
    /// A synchronous reset, which clears the valid bits.
    #[arg(long, value_name = "NAME")]
    reset: Option<String>,
    /// Makes the reset active when low.
    #[arg(long)]
    reset_active_low: bool,
    /// Writes SystemVerilog rather than Verilog.
    #[arg(long, default_value_t = verilog::Options::default().dialect == Dialect::SystemVerilog)]
    use_system_verilog: bool,
    /// Asserts what the compiler relies on, as in `dslx codegen`.
    #[arg(long, default_value_t = Options::default().invariant_assertions)]
    add_invariant_assertions: bool,
    /// Clamps array indices, as in `dslx codegen`.
    #[arg(long, default_value_t = verilog::Options::default().check_array_bounds)]
    array_index_bounds_checking: bool,
    /// The Verilog for `gate!`, as in `dslx codegen`.
    #[arg(long, value_name = "FORMAT")]
    gate_format: Option<String>,
    /// The Verilog for an assertion, as in `dslx codegen`. A stage has no clock or reset to name in it.
    #[arg(long, value_name = "FORMAT")]
    assert_format: Option<String>,
    #[command(flatten)]
    unrolling: UnrollFlag,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let conversion = self.conversion.options(&self.loading)?;
        let checked = self.loading.load(&self.input)?;
        let stages = self.stage_names(&checked.program[checked.module()])?;
        let (verilog, warnings) =
            checked.stitch(&self.top, &stages, &conversion, &self.options())?;
        report(&warnings);
        write_stdout(verilog)
    }
}

impl Flags {
    fn stage_names(&self, module: &Module) -> Result<Vec<String>> {
        if !self.stages.is_empty() {
            return Ok(self.stages.clone());
        }
        let prefix = format!("{}_cycle", self.top);
        let is_numbered = |name: &str| {
            name.strip_prefix(&prefix).is_some_and(|number| number.parse::<u32>().is_ok())
        };
        let count = module.items.iter().filter(|item| is_numbered(&item.name)).count();
        let names: Vec<String> =
            (0..count.max(1)).map(|index| format!("{prefix}{index}")).collect();
        match names.iter().find(|name| module.item(name).is_none()) {
            Some(missing) => Err(Error::input(format!(
                "there is no stage `{missing}`; number the stages from 0 without gaps, or list them with --stages"
            ))),
            None => Ok(names),
        }
    }

    fn options(&self) -> Options {
        let given = |text: &Option<String>| text.clone().filter(|text| !text.is_empty());
        let flops = |wanted| if wanted { FlopKind::Flop } else { FlopKind::None };
        let reset = |name| ResetOptions {
            active_low: self.reset_active_low,
            data_path: false,
            ..ResetOptions::new(name)
        };
        Options {
            generator: Generator::stages(1),
            target: self.target,
            max_unrolled_nodes: self.unrolling.max_unrolled_nodes,
            reset: given(&self.reset).map(reset),
            input_flops: flops(self.flop_inputs),
            output_flops: flops(self.flop_outputs),
            input_valid_signal: given(&self.input_valid_signal),
            output_valid_signal: given(&self.output_valid_signal),
            invariant_assertions: self.add_invariant_assertions,
            verilog: verilog::Options {
                dialect: if self.use_system_verilog {
                    Dialect::SystemVerilog
                } else {
                    Dialect::Verilog2005
                },
                check_array_bounds: self.array_index_bounds_checking,
                formats: Formats {
                    gate: given(&self.gate_format),
                    assert: given(&self.assert_format),
                    ..Formats::default()
                },
                ..verilog::Options::default()
            },
            ..Options::default()
        }
    }
}

fn target_named(name: &str) -> std::result::Result<Target, String> {
    let known = || format!("the targets are {}", Target::ALL.map(|target| target.name).join(", "));
    Target::named(name).ok_or_else(known)
}
