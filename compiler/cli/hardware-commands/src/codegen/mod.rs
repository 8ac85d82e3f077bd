//! `dslx codegen`: IR to Verilog.

mod flags;
mod options;
mod outputs;

use std::path::PathBuf;

use dslx_codegen::{Generator, Options};
use dslx_frame::{Command, Error, Result, Run, warn};
use dslx_ir::Package;
use dslx_ir_commands::load_package;
use dslx_protos::{CodegenFlagsProto, GeneratorKind};

use self::flags::CodegenFlags;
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
        Ok(Hardware {
            used: self.codegen.over(defaults)?,
            scheduling: self.scheduling.resolve()?,
            outputs: self.outputs,
        })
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
        let options = Options {
            generator: match self.used.generator() {
                GeneratorKind::Combinational => Generator::Combinational,
                _ => Generator::Pipeline(Box::new(self.scheduling.options.clone())),
            },
            opt_level: self.scheduling.opt_level,
            multi_proc: self.scheduling.multi_proc,
            sv_types: options::sv_types(&self.used, &package),
            ..options::from_message(&self.used)?
        };
        let output = dslx_codegen::generate(package, &options).map_err(|error| match error {
            dslx_codegen::Error::Options(message) => Error::Usage(message),
            dslx_codegen::Error::Design(message) => Error::Input(message),
        })?;
        for message in &output.messages {
            match message.strip_prefix("warning: ") {
                Some(warning) => warn(warning),
                None => eprintln!("{message}"),
            }
        }
        Ok(output)
    }

    pub fn write(self, output: dslx_codegen::Output) -> Result {
        self.outputs.write(output, &self.used, &self.scheduling)
    }

    /// Drops the Verilog unless a flag names a file for it.
    pub fn write_files_only(mut self, output: dslx_codegen::Output) -> Result {
        self.outputs.keeps_off_stdout = true;
        self.write(output)
    }
}
