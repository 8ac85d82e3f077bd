//! `dslx test`, with what `--evaluator=verilog` adds to it.

use std::cell::Cell;
use std::path::PathBuf;

use dslx_eval::Compiler;
use dslx_flow::flags::{Flag, HardwareFlags};
use dslx_flow::{Design, HardwareOptions};
use dslx_frame::{Command, Error, Result, Run, note_input, read_text, warn};
use dslx_ir::Package;
use dslx_ir_commands::read_message;
use dslx_simulator::{Fifo, Hardware, Simulator, VerilogBackend};
use dslx_source_commands::{TestFlags, VerilogRun, test_command};

use crate::flags::{Given, ScheduleOutputFlags, Selection, TableFlags, options};
use crate::simulate::{Program, is_system_verilog};

pub const COMMAND: Command = test_command::<HardwareTestFlags>();

/// All the flags of `dslx test`.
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
    hardware: TableFlags<UnderTest>,
    // They are only here to be refused with a reason.
    #[command(flatten)]
    _outputs: ScheduleOutputFlags,
}

struct UnderTest;

impl Selection for UnderTest {
    fn defaults() -> HardwareFlags {
        HardwareFlags::for_tests()
    }

    /// The test runner has a flag of that name itself.
    fn has(flag: &Flag) -> bool {
        flag.name != "max_trace_verbosity"
    }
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
        flags.verilog_libraries.iter().for_each(note_input);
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
                        fifos: Vec::new(),
                    };
                    Box::new(move |_| Ok(hardware.clone()))
                }
                None => {
                    let options = options(&self.generation.flags.hardware.resolve()?)?;
                    Box::new(move |package| generate(package, options.clone()))
                }
            };
        let simulator = Simulator::from(flags.verilog_simulator);
        simulator.check_installed()?;
        let top = flags.top.as_deref();
        let instances = top.map(|top| self.tests.instances_of(top));
        let backend = VerilogBackend {
            build: &build,
            is_top: &|name| instances.as_ref().is_none_or(|instances| instances.contains(name)),
            simulator,
            libraries: &flags.verilog_libraries,
            stall_percent: flags.stall_percent,
            seed,
            is_used: Cell::new(false),
        };
        self.tests.run_with(compiler, Some(&backend))?;
        match top.filter(|_| has_every_test) {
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

fn generate(package: Package, options: HardwareOptions) -> std::result::Result<Hardware, String> {
    let generated = Design::from(package).build_for_tests(options);
    let generated = generated.map_err(|error| error.to_string())?;
    Ok(Hardware {
        is_system_verilog: generated.is_system_verilog(),
        fifos: Fifo::all_of(&generated.output),
        verilog: generated.output.verilog.text,
        signature: generated.output.signature,
    })
}
