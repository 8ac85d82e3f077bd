//! `dslx test`, with what `--evaluator=verilog` adds to it.

use std::cell::Cell;
use std::path::PathBuf;

use clap::parser::ValueSource;
use dslx_eval::Compiler;
use dslx_frame::{Command, Error, Result, Run, read_text, warn};
use dslx_ir::{Package, Top};
use dslx_ir_commands::read_message;
use dslx_opt::Pass;
use dslx_protos::{CodegenFlagsProto, GeneratorKind, IOKindProto};
use dslx_schedule::{OnUnmetClock, Throughput};
use dslx_simulator::{Hardware, Simulator, VerilogBackend};
use dslx_source_commands::{TestFlags, VerilogRun, test_command};

use crate::codegen::{self, CodegenFlags};
use crate::scheduling_flags::SchedulingFlags;
use crate::simulate::{Program, is_system_verilog};

pub const COMMAND: Command = test_command::<HardwareTestFlags>();

/// Unless the flags say otherwise, the hardware has some stages, so that the tests cross registers.
const FUNCTION_STAGES: u32 = 2;
const PROC_CLOCK_PERIOD_PS: u64 = 1000;

#[derive(clap::Args)]
pub struct HardwareTestFlags {
    #[command(flatten)]
    tests: TestFlags,
    #[command(flatten)]
    simulation: Given<SimulationFlags>,
    #[command(flatten)]
    generation: Given<GenerationFlags>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "With --evaluator=verilog")]
struct SimulationFlags {
    /// Make only this function or proc hardware [default: all that the tests call or spawn]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// Take its Verilog from this file, rather than generate it
    #[arg(long, value_name = "FILE", requires_all = ["top", "signature_file"])]
    verilog_file: Option<PathBuf>,
    /// What --output_signature_path wrote for that file
    #[arg(long, value_name = "FILE", requires = "verilog_file")]
    signature_file: Option<PathBuf>,
    /// More Verilog, with the modules and packages that the design uses
    #[arg(long, value_name = "FILE,...", value_delimiter = ',')]
    verilog_libraries: Vec<PathBuf>,
    /// What runs the Verilog
    #[arg(long, value_enum, default_value = "iverilog")]
    verilog_simulator: Program,
    /// How often a proc's inputs are held back and its outputs refused
    #[arg(long, value_name = "PERCENT", default_value_t = 25, value_parser = clap::value_parser!(u32).range(0..100))]
    stall_percent: u32,
}

#[derive(clap::Args)]
struct GenerationFlags {
    #[command(flatten)]
    codegen: CodegenFlags,
    #[command(flatten)]
    scheduling: SchedulingFlags,
}

impl Run for HardwareTestFlags {
    fn run(self) -> Result {
        self.run_with(None)
    }
}

impl HardwareTestFlags {
    /// Runs the command in a program that may have a JIT.
    pub fn run_with(self, compiler: Option<&'static dyn Compiler>) -> Result {
        let refuse = |given: Option<&String>, reason: &str| match given {
            Some(flag) => Err(Error::usage(format!("`--{flag}` {reason}"))),
            None => Ok(()),
        };
        let Some(VerilogRun { seed, has_every_test }) = self.tests.verilog_run()? else {
            refuse(
                self.simulation.names.iter().chain(&self.generation.names).next(),
                "needs `--evaluator=verilog`",
            )?;
            return self.tests.run_with(compiler, None);
        };
        let writes_file = |name: &&String| {
            name.starts_with("output_") && name.ends_with("_path")
                || name.ends_with("_textproto_file")
        };
        refuse(
            self.generation.names.iter().find(writes_file),
            "is for `dslx build`: a test keeps no Verilog",
        )?;

        let flags = self.simulation.flags;
        let build: Box<dyn Fn(Package) -> std::result::Result<Hardware, String>> =
            match flags.verilog_file.zip(flags.signature_file) {
                Some((path, signature)) => {
                    refuse(
                        self.generation.names.first(),
                        "cannot change the Verilog of `--verilog_file`",
                    )?;
                    let is_system_verilog = flags
                        .verilog_libraries
                        .iter()
                        .chain([&path])
                        .any(|path| is_system_verilog(path));
                    let hardware = Hardware {
                        verilog: read_text(&path)?,
                        is_system_verilog,
                        signature: read_message(&signature)?,
                    };
                    Box::new(move |_| Ok(hardware.clone()))
                }
                None => {
                    let GenerationFlags { codegen, scheduling } = self.generation.flags;
                    let used = codegen.over(defaults())?;
                    scheduling.resolve()?;
                    Box::new(move |package| {
                        generate(package, used.clone(), &scheduling).map_err(describe)
                    })
                }
            };
        let simulator = Simulator::from(flags.verilog_simulator);
        simulator.check_installed()?;
        let backend = VerilogBackend {
            build: &build,
            top: flags.top.as_deref(),
            simulator,
            libraries: &flags.verilog_libraries,
            stall_percent: flags.stall_percent,
            seed,
            is_used: Cell::new(false),
        };
        self.tests.run_with(compiler, Some(&backend))?;
        match backend.top.filter(|_| has_every_test) {
            _ if backend.is_used.get() => {}
            Some(top) => {
                return Err(Error::input(format!(
                    "no test calls or spawns `{top}`, so no Verilog was tested"
                )));
            }
            None => warn(
                "no test that ran calls a function or spawns a proc of the design, so no Verilog was tested",
            ),
        }
        Ok(())
    }
}

/// The hardware stands alone, and skid buffers keep ready signals from looping through its procs.
fn defaults() -> CodegenFlagsProto {
    let flop_inputs_kind = Some(IOKindProto::SkidBuffer.into());
    CodegenFlagsProto { fifo_module: None, flop_inputs_kind, ..codegen::defaults() }
}

fn generate(
    mut package: Package,
    mut used: CodegenFlagsProto,
    scheduling: &SchedulingFlags,
) -> Result<Hardware> {
    let mut scheduling = scheduling.resolve()?;
    let is_proc = matches!(package.top, Some(Top::Proc(_)));
    let options = &mut scheduling.options;
    if options.pipeline_stages.is_none() && options.clock_period_ps.is_none() {
        options.pipeline_stages = (!is_proc).then_some(FUNCTION_STAGES);
        options.clock_period_ps = is_proc.then_some(PROC_CLOCK_PERIOD_PS);
        options.on_unmet_clock = OnUnmetClock::UseShortestPeriod;
        if options.worst_case_throughput == Throughput::Default {
            options.worst_case_throughput = Throughput::Unbounded;
        }
    }
    used.reset.get_or_insert_with(|| "rst".into());
    // Without a valid signal, assertions would also judge what the registers hold at power-on.
    let has_control = used.input_valid_signal.is_some() || used.manual_load_enable_signal.is_some();
    if !is_proc && !has_control && used.generator() == GeneratorKind::Pipeline {
        used.input_valid_signal = Some("arguments_are_valid".into());
    }
    dslx_opt::optimise(
        &mut package,
        &dslx_opt::Options::with_passes(Pass::standard(scheduling.opt_level)),
    )?;
    let output = codegen::generate(package, &used, &scheduling)?;
    Ok(Hardware {
        verilog: output.verilog.text,
        is_system_verilog: used.use_system_verilog(),
        signature: output.signature,
    })
}

fn describe(error: Error) -> String {
    match error {
        Error::Usage(message) | Error::Input(message) => message,
        other => format!("{other:?}"),
    }
}

/// Flags, and the names of those that the command line has.
struct Given<Flags> {
    flags: Flags,
    names: Vec<String>,
}

impl<Flags: clap::Args> clap::Args for Given<Flags> {
    fn augment_args(command: clap::Command) -> clap::Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Flags::augment_args_for_update(command)
    }
}

impl<Flags: clap::Args> clap::FromArgMatches for Given<Flags> {
    fn from_arg_matches(matches: &clap::ArgMatches) -> std::result::Result<Self, clap::Error> {
        let own = Flags::augment_args(clap::Command::new("flags"));
        let names = own.get_arguments().map(|flag| flag.get_id().to_string());
        let names =
            names.filter(|name| matches.value_source(name) == Some(ValueSource::CommandLine));
        Ok(Given { flags: Flags::from_arg_matches(matches)?, names: names.collect() })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &clap::ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}
