//! `dslx test`: runs tests, test procs and quickchecks.

mod alias;
mod bazel;
mod console;
mod pool;
mod runner;
mod session;

use std::path::PathBuf;
use std::sync::Mutex;

use dslx_bits::FormatPreference;
use dslx_eval::{Compiler, Tiering};
use dslx_flow::{Checked, Part};
use dslx_frame::{Command, Error, Result, Run, native_is_available, report, warn};
use dslx_testing::{Accelerator, IrBackend, IrInterpreter, IrJit, Recording, Settings};

use crate::loading::LoadFlags;
pub use alias::TopInstances;
use session::{Selection, Session};

pub const COMMAND: Command = test_command::<TestFlags>();

/// The row for `dslx test`, for flags that wrap [`TestFlags`].
pub const fn test_command<Flags: Run>() -> Command {
    let example = "dslx test fifo.x\ndslx test fifo.x --test_filter='.*full.*' --trace_channels --compare=interpreter";
    Command::new::<Flags>("test", "Run a module's tests, test procs and quickchecks", example)
        .tool("dslx_interpreter_main")
        .other_tools(&["interpreter_main"])
        .tool_defaults(&["--interpret_without_jit"])
        .ignoring(&[
            "run_quickcheck_when_interpreting",
            "typecheck_dump_inference_table",
            "typecheck_dump_traces",
            "typecheck_time_every_action",
            "typecheck_trace_out_dir=",
        ])
        .refusing(&[(
            "output_results_proto",
            "use --output_xml_path for the results; traces go to standard error",
        )])
}

/// The flags of `dslx test` that need no hardware.
#[derive(clap::Args)]
pub struct TestFlags {
    /// The DSLX files whose tests to run.
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Runs only the tests whose whole name matches this regular expression.
    #[arg(long, value_name = "REGEX")]
    test_filter: Option<String>,
    /// Picks the cases of quickchecks. 0 picks a new seed for each run.
    #[arg(long, allow_negative_numbers = true)]
    seed: Option<i128>,
    /// Makes quickchecks favour zero, the extremes and equal arguments over a uniform choice.
    #[arg(long)]
    corner_cases: bool,
    /// Instead of the tests, runs this function on random arguments from its `#[fuzz_test]` domains.
    #[arg(long, value_name = "FUNCTION")]
    fuzz_test: Option<String>,
    /// How many arguments --fuzz_test tries.
    #[arg(long, default_value_t = 10_000, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    fuzz_cases: u64,
    /// Fails a test proc that has given no verdict after this many ticks. 0 is no limit.
    #[arg(long, default_value_t = 100_000)]
    max_ticks: u64,
    /// What runs the tests.
    #[arg(long, value_enum, default_value = "dslx-interpreter")]
    evaluator: Evaluator,
    /// Also runs the design as IR, and fails if any result differs.
    #[arg(long, value_enum, default_value = "none")]
    compare: Compare,
    /// Makes the JIT compile everything at once. Otherwise it interprets until compiling pays, and while that goes on.
    #[arg(long)]
    eager_jit: bool,
    /// If the JIT is asked for and `dslx-native` is missing, warns and interprets the IR instead.
    #[arg(long)]
    interpret_without_jit: bool,
    /// Whether a long quickcheck moves to native code.
    #[arg(long, default_value_t = true)]
    jit_quickchecks: bool,
    /// How many tests run at once, and how many threads such a quickcheck uses. 0 is one for each core.
    #[arg(long, default_value_t = 0, value_name = "N")]
    threads: u16,
    /// Whether to run the tests. If not, the files are only checked.
    #[arg(long, default_value_t = true)]
    execute: bool,
    /// Fails if the files cannot be converted to IR.
    #[arg(long)]
    lower_to_ir: bool,
    /// With --lower_to_ir, converts the tests too.
    #[arg(long)]
    convert_tests: bool,
    /// Prints each value that is sent or received.
    #[arg(long)]
    trace_channels: bool,
    /// Makes a send wait while its channel holds as many values as its depth.
    #[arg(long)]
    bounded_channels: bool,
    /// After each test proc, prints each channel's transfers, stalls and greatest occupancy, and each proc's rate.
    #[arg(long)]
    report_channels: bool,
    /// Prints each call, with its arguments and result.
    #[arg(long)]
    trace_calls: bool,
    /// Prints each `vtrace_fmt!` of up to this verbosity.
    #[arg(long, alias = "v", default_value_t = 0, value_name = "LEVEL")]
    max_trace_verbosity: u32,
    /// How failures and `{}` print numbers: binary, hex or decimal.
    #[arg(long, value_name = "FORMAT", value_parser = parse_format, default_value = "default")]
    format_preference: FormatPreference,
    /// Writes a JUnit XML report.
    #[arg(long, value_name = "FILE")]
    output_xml_path: Option<PathBuf>,
    /// Writes line and branch coverage as LCOV.
    #[arg(long, value_name = "FILE")]
    output_coverage_path: Option<PathBuf>,
    /// Writes the waveform of each test proc, as MODULE.TEST.vcd in this folder.
    #[arg(long, value_name = "FOLDER")]
    output_vcd_dir: Option<PathBuf>,
    #[command(flatten)]
    loading: LoadFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Evaluator {
    DslxInterpreter,
    IrInterpreter,
    IrJit,
    /// The DSLX interpreter, with the design also run in a Verilog simulator.
    Verilog,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Compare {
    None,
    Interpreter,
    Jit,
}

fn parse_format(text: &str) -> std::result::Result<FormatPreference, String> {
    if text.is_empty() { Ok(FormatPreference::Default) } else { text.parse() }
}

/// What runs the tests.
#[derive(Clone, Copy)]
enum Plan<'a> {
    /// Each thread can have an engine of its own.
    Software(Software<'a>),
    /// The DSLX interpreter beside a simulator, one test at a time.
    Verilog(&'a dyn IrBackend),
}

#[derive(Clone, Copy)]
enum Software<'a> {
    Source { compare: Option<SharedBackend<'a>> },
    Ir(SharedBackend<'a>),
}

type SharedBackend<'a> = &'a (dyn IrBackend + Sync);

impl Run for TestFlags {
    fn run(self) -> Result {
        self.run_with(None, None)
    }
}

/// What `--evaluator=verilog` needs to know of a run.
pub struct VerilogRun {
    /// Picks the stalls, as it picks the cases of quickchecks.
    pub seed: u64,
    /// False under a filter or in a shard.
    pub has_every_test: bool,
}

impl TestFlags {
    /// Nothing unless the evaluator is `verilog`.
    pub fn verilog_run(&self) -> Result<Option<VerilogRun>> {
        let run = |selection: Selection| VerilogRun {
            seed: selection.seed,
            has_every_test: self.execute && selection.has_every_test(),
        };
        (self.evaluator == Evaluator::Verilog).then(|| Selection::new(self).map(run)).transpose()
    }

    /// What `--top` names among the functions and procs that the tests use.
    pub fn instances_of(&self, top: &str) -> TopInstances {
        // A program with errors is reported by the run itself.
        let checked = self.loading.load_quietly(&self.inputs, Some(top)).ok();
        TopInstances::new(top, checked.as_ref(), &self.loading)
    }

    /// Runs the command in a program that may have a JIT, and a way to run Verilog.
    pub fn run_with(
        self,
        compiler: Option<&'static dyn Compiler>,
        verilog: Option<&dyn IrBackend>,
    ) -> Result {
        let tiering = compiler.map(|compiler| Tiering { compiler, is_eager: self.eager_jit });
        let jit = tiering.map(IrJit);
        let plan = self.plan(jit.as_ref().map(|jit| jit as SharedBackend), verilog)?;
        let selection = Selection::new(&self)?;
        let accelerates = self.execute
            && self.jit_quickchecks
            && !matches!(self.evaluator, Evaluator::IrInterpreter | Evaluator::Verilog)
            && !self.trace_calls;
        let checked = self.loading.load_quietly(&self.inputs, None)?;
        if accelerates
            && compiler.is_none()
            && selection.has_long_quickcheck(&self, &checked)
            && native_is_available()
        {
            return Err(Error::NeedsNative);
        }
        report(&checked.findings());
        let turn = Mutex::new(());
        let accelerator = tiering.filter(|_| accelerates).map(|tiering| Accelerator {
            sources: &checked.sources,
            tiering,
            threads: self.threads.into(),
            turn: &turn,
        });
        if self.lower_to_ir || self.compare != Compare::None {
            self.check_conversion(&checked)?;
        }
        if self.execute {
            Session::new(&self, &checked, selection, accelerator).run(plan)
        } else {
            Ok(())
        }
    }

    fn check_conversion(&self, checked: &Checked) -> Result {
        let options = dslx_lower::Options {
            convert_tests: self.lower_to_ir && self.convert_tests,
            ..Default::default()
        };
        let flag = if self.lower_to_ir { "--lower_to_ir" } else { "--compare" };
        checked.modules.iter().try_for_each(|&module| {
            checked.try_convert(Part::Module(module), &options).map(drop).map_err(|diagnostic| {
                let note = format!("`{flag}` converts the whole module to IR");
                checked.fail(diagnostic.note(note)).into()
            })
        })
    }

    fn plan<'a>(
        &self,
        jit: Option<SharedBackend<'a>>,
        verilog: Option<&'a dyn IrBackend>,
    ) -> Result<Plan<'a>> {
        let jit = |flag: &str, instead: &str| match jit {
            Some(jit) => Ok(jit),
            None if native_is_available() => Err(Error::NeedsNative),
            None if self.interpret_without_jit => {
                warn(format!(
                    "`dslx-native` is not beside this program, so `{flag}` runs as `{instead}`"
                ));
                Ok(&IrInterpreter as SharedBackend)
            }
            None => Err(Error::input(format!(
                "`{flag}` needs the JIT, which this program lacks\nhelp: use `{instead}`"
            ))),
        };
        if self.evaluator != Evaluator::DslxInterpreter {
            self.refuse_source_only_flags()?;
        }
        Ok(Plan::Software(match (self.evaluator, self.compare) {
            (Evaluator::IrInterpreter, _) => Software::Ir(&IrInterpreter),
            (Evaluator::IrJit, _) => {
                Software::Ir(jit("--evaluator=ir-jit", "--evaluator=ir-interpreter")?)
            }
            (Evaluator::Verilog, _) => {
                let missing =
                    || Error::usage("`--evaluator=verilog` needs a program with code generation");
                return verilog.map(Plan::Verilog).ok_or_else(missing);
            }
            (_, Compare::None) => Software::Source { compare: None },
            (_, Compare::Interpreter) => Software::Source { compare: Some(&IrInterpreter) },
            (_, Compare::Jit) => {
                Software::Source { compare: Some(jit("--compare=jit", "--compare=interpreter")?) }
            }
        }))
    }

    fn refuse_source_only_flags(&self) -> Result {
        // The Verilog evaluator runs the DSLX interpreter too.
        let is_ir = self.evaluator != Evaluator::Verilog;
        let flags = [
            ("--compare", self.compare != Compare::None),
            ("--bounded_channels", self.bounded_channels && is_ir),
            ("--report_channels", self.report_channels && is_ir),
            ("--trace_calls", self.trace_calls),
            ("--output_coverage_path", self.output_coverage_path.is_some()),
            ("--output_vcd_dir", self.output_vcd_dir.is_some()),
        ];
        match flags.iter().find(|(_, given)| *given) {
            Some((flag, _)) => {
                Err(Error::usage(format!("`{flag}` needs `--evaluator=dslx-interpreter`")))
            }
            None => Ok(()),
        }
    }

    fn settings(&self) -> Settings {
        Settings {
            max_ticks: Some(self.max_ticks).filter(|&ticks| ticks > 0),
            trace_verbosity: self.max_trace_verbosity,
            trace_channels: self.trace_channels,
            report_channels: self.report_channels,
            bounded_channels: self.bounded_channels,
            format: self.format_preference,
        }
    }

    fn recording(&self, coverage: bool) -> Recording {
        Recording { calls: self.trace_calls, coverage, waveforms: self.output_vcd_dir.is_some() }
    }
}
