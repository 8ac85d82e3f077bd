//! `dslx codegen`: IR to Verilog.

mod flags;
mod options;
mod outputs;

use std::path::PathBuf;

use dslx_codegen::{Generator, Options, Output};
use dslx_frame::{Command, Error, Result, Run, warn};
use dslx_ir::Package;
use dslx_ir_commands::load_package;
use dslx_protos::{CodegenFlagsProto, GeneratorKind};

pub use self::flags::CodegenFlags;
pub use self::options::defaults;
use self::outputs::OutputFlags;
use crate::scheduling_flags::{Scheduling, SchedulingFlags};

/// These choose among the implementations inside XLS, or allow it changes that we never make.
pub const FLAGS_WITHOUT_EFFECT: &[&str] = &["codegen_version=", "preserve_ports"];
pub const REFUSED_FLAGS: &[(&str, &str)] =
    &[("ir_dump_path", "use --output_schedule_ir_path and --output_block_ir_path")];

pub const COMMAND: Command = Command::new::<Flags>(
    "codegen",
    "Turn IR into Verilog",
    "dslx codegen adder.opt.ir --pipeline_stages=2 --reset=rst --output_verilog_path=adder.sv\n\
     dslx codegen adder.opt.ir --generator=combinational --nouse_system_verilog",
)
.tool("codegen_main")
.ignoring(FLAGS_WITHOUT_EFFECT)
.refusing(REFUSED_FLAGS);

#[derive(clap::Args)]
struct Flags {
    /// The IR file, or `-` for standard input
    input: PathBuf,
    /// The function, proc or block [default: the package's top]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    #[command(flatten)]
    hardware: HardwareFlags,
}

impl Run for Flags {
    fn run(self) -> Result {
        let mut hardware = self.hardware.resolve(defaults())?;
        hardware.used.top = self.top.or(hardware.used.top);
        let mut package = load_package(&self.input)?;
        package.top =
            Some(package.resolve_top(hardware.used.top.as_deref()).map_err(Error::input)?);
        hardware.generate(package)
    }
}

/// The flags of every command that writes Verilog.
#[derive(clap::Args)]
pub struct HardwareFlags {
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    codegen: CodegenFlags,
    /// Leave out traces that are more verbose [default: 0]
    #[arg(long, value_name = "N")]
    max_trace_verbosity: Option<i64>,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

/// The flags, with their defaults filled in.
pub struct Hardware {
    pub used: CodegenFlagsProto,
    pub scheduling: Scheduling,
    outputs: OutputFlags,
}

impl HardwareFlags {
    pub fn resolve(self, defaults: CodegenFlagsProto) -> Result<Hardware> {
        let mut used = self.codegen.over(defaults)?;
        used.max_trace_verbosity = self.max_trace_verbosity.or(used.max_trace_verbosity);
        Ok(Hardware { used, scheduling: self.scheduling.resolve()?, outputs: self.outputs })
    }
}

impl Hardware {
    /// Makes Verilog for the package's top, and writes all that the flags ask for.
    pub fn generate(self, package: Package) -> Result {
        let output = self.build(package)?;
        self.write(output)
    }

    /// Makes Verilog for the package's top, and prints the warnings and notes.
    pub fn build(&self, package: Package) -> Result<dslx_codegen::Output> {
        let output = generate(package, &self.used, &self.scheduling)?;
        for message in &output.messages {
            match message.strip_prefix("warning: ") {
                Some(warning) => warn(warning),
                None => eprintln!("{message}"),
            }
        }
        Ok(output)
    }

    pub fn write(self, output: Output) -> Result {
        self.outputs.write(output, &self.used, &self.scheduling)
    }

    /// Drops the Verilog unless a flag names a file for it.
    pub fn write_files_only(mut self, output: dslx_codegen::Output) -> Result {
        self.outputs.keeps_off_stdout = true;
        self.write(output)
    }
}

pub fn generate(
    package: Package,
    used: &CodegenFlagsProto,
    scheduling: &Scheduling,
) -> Result<Output> {
    let options = generator_options(&package, used, scheduling)?;
    dslx_codegen::generate(package, &options).map_err(|error| match error {
        dslx_codegen::Error::Options(message) => Error::Usage(message),
        dslx_codegen::Error::Design(message) => Error::Input(message),
    })
}

fn generator_options(
    package: &Package,
    used: &CodegenFlagsProto,
    scheduling: &Scheduling,
) -> Result<Options> {
    Ok(Options {
        generator: match used.generator() {
            GeneratorKind::Combinational => Generator::Combinational,
            _ => Generator::Pipeline(Box::new(scheduling.options.clone())),
        },
        opt_level: scheduling.opt_level,
        multi_proc: scheduling.multi_proc,
        sv_types: options::sv_types(used, package),
        ..options::from_message(used)?
    })
}

/// What `dslx codegen` makes of these flags, for a package that is already loaded.
pub fn codegen_options(flags: &[String], package: &Package) -> Result<Options> {
    let words: Vec<_> = flags.iter().map(Into::into).chain(["-".into()]).collect();
    let matches = COMMAND.parse("dslx codegen", &words)?;
    let flags =
        <Flags as clap::FromArgMatches>::from_arg_matches(&matches).map_err(Error::Flags)?;
    let hardware = flags.hardware.resolve(defaults())?;
    generator_options(package, &hardware.used, &hardware.scheduling)
}
