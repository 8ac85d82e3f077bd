//! `dslx run-crasher`.

use std::fs;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use dslx_eval::Compiler;
use dslx_frame::{
    Command, Context, Error, Result, Run, display_name, read_text, write_file, write_stdout,
};
use dslx_fuzz::{
    Agreement, Case, Fault, Freedom, Prover, Runner, Sample, Stage, Witness, first_failing_pass,
    minimise,
};
use dslx_ir::Package;
use dslx_opt::Pass;
use dslx_protos::SampleOptionsProto;

use crate::child::{Child, Ending, this_program};
use crate::folder::Folder;
use crate::{Native, jit_for, prover_for, silence_panics};

const DEFAULT_TIMEOUT_SECONDS: i64 = 600;
const MAX_ATTEMPTS: u64 = 5_000;
/// Each attempt that still hangs costs a whole timeout, and each that asks the prover may cost several.
const MAX_SLOW_ATTEMPTS: u64 = 12;

pub const fn command<L: Native>() -> Command {
    Command::new::<Flags<L>>(
        "run-crasher",
        "Replay a reproducer that the fuzzer wrote",
        "dslx run-crasher crasher_433f5244.x\n\
         dslx run-crasher crasher_433f5244.x --run_dir=work --minimize_ir",
    )
    .tool("run_crasher")
    .refusing(&[
        ("only_check_config", "a reproducer is checked as it is run"),
        ("unopt_interpreter", "the unoptimised IR is always interpreted, as the reference"),
    ])
}

#[derive(clap::Args)]
struct Flags<L: Native> {
    /// The reproducer
    input: PathBuf,
    /// The folder that gets all that is made from the sample
    #[arg(long, value_name = "FOLDER")]
    run_dir: Option<PathBuf>,
    /// If the sample fails, writes minimized.ir and a reproducer for it
    #[arg(long, requires = "run_dir")]
    minimize_ir: bool,
    /// In place of the reproducer's own
    #[arg(long, value_parser = ["iverilog", "verilator"])]
    simulator: Option<String>,
    /// With `false`, leaves out the simulation that the reproducer asks for
    #[arg(long, default_value_t = true)]
    simulate: bool,
    /// Runs the sample in this process, and prints each stage as it begins
    #[arg(long)]
    in_process: bool,
    #[arg(skip)]
    llvm: PhantomData<L>,
}

impl<L: Native> Run for Flags<L> {
    fn run(self) -> Result {
        let mut sample =
            Sample::from_reproducer(&read_text(&self.input)?).context(display_name(&self.input))?;
        sample.options.simulator = self.simulator.or(sample.options.simulator);
        sample.options.simulate = Some(self.simulate && sample.options.simulate());
        let jit = jit_for::<L>(&sample.options)?;
        let engines = Engines { jit: jit.as_deref(), prover: prover_for::<L>(&sample.options)? };
        let folder = self.run_dir.clone().map(|path| Folder::create(path, &sample)).transpose()?;
        if self.in_process {
            return run_here(&sample, engines, Narrator(folder));
        }
        let Some(Failure { fault, ending }) =
            run_apart(&sample, self.run_dir.as_deref(), Stdio::inherit())?
        else {
            return write_stdout("the sample passes\n");
        };
        eprintln!("error: {fault}");
        // Until the IR has been interpreted, the source is what goes wrong.
        if fault.stage > Stage::Interpret {
            silence_panics();
            let package = converted(&sample).context("the sample no longer converts")?;
            let is_safe = ending.is_none();
            if is_safe && fault.stage >= Stage::Optimise && fault.stage != Stage::Prove {
                first_failing_pass(&package, &sample.options, &sample.inputs)
                    .inspect(|note| eprintln!("note: {note}"));
            }
            if let Some(folder) = self.run_dir.filter(|_| self.minimize_ir) {
                write_minimised(&folder, &sample, package, engines, &Failure { fault, ending })?;
            }
        }
        Err(Error::Reported)
    }
}

/// Those that only `dslx-native` has, if the sample needs them.
#[derive(Clone, Copy)]
struct Engines<'a> {
    jit: Option<&'a dyn Compiler>,
    prover: Option<&'a dyn Prover>,
}

/// Tells the parent process how far the run has got.
struct Narrator(Option<Folder>);

impl Witness for Narrator {
    fn begin(&mut self, stage: Stage) {
        println!("{}", stage.name());
    }

    fn artefact(&mut self, name: &str, contents: &dyn Fn() -> String) {
        self.0.iter_mut().for_each(|folder| folder.artefact(name, contents));
    }
}

/// After the stages' names come an empty line and the fault, if there is one.
fn run_here(sample: &Sample, engines: Engines, mut narrator: Narrator) -> Result {
    let mut runner = Runner::new(&sample.options, &sample.inputs, engines.jit, &mut narrator);
    runner.prover = engines.prover;
    let verdict = runner.run_sample(sample).and_then(|replay| runner.finish(replay));
    narrator.0.map(Folder::close).transpose()?;
    let Err(fault) = verdict else { return Ok(()) };
    write_stdout(format!("\n{}\n", fault.message.trim_end()))?;
    Err(Error::Reported)
}

struct Failure {
    fault: Fault,
    /// Present if the process did not survive the fault.
    ending: Option<Ending>,
}

fn run_apart(sample: &Sample, folder: Option<&Path>, messages: Stdio) -> Result<Option<Failure>> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(file.path(), sample.to_reproducer(None))?;
    let mut command = this_program()?;
    command.args(["run-crasher", "--in_process"]).arg(file.path()).stderr(messages);
    if let Some(folder) = folder {
        command.arg("--run_dir").arg(folder);
    }
    let limit = Duration::from_secs(
        sample
            .options
            .timeout_seconds
            .filter(|&seconds| seconds > 0)
            .unwrap_or(DEFAULT_TIMEOUT_SECONDS)
            .unsigned_abs(),
    );
    let (mut child, mut stage, mut message) =
        (Child::start(&mut command)?, Stage::Convert, None::<String>);
    let ending = loop {
        match (child.receive(limit), &mut message) {
            (Ok(line), Some(message)) => *message += &(line + "\n"),
            (Ok(line), None) => match Stage::ALL.into_iter().find(|stage| stage.name() == line) {
                Some(begun) => stage = begun,
                None => message = Some(String::new()),
            },
            (Err(ending), _) => break ending,
        }
    };
    match (ending, message) {
        (_, Some(message)) => Ok(Some(Failure { fault: Fault { stage, message }, ending: None })),
        (Ending::Exit(status), None) if status.success() => Ok(None),
        (Ending::Exit(status), None) if status.code() == Some(1) => Err(Error::Reported),
        (ending, None) => Ok(Some(Failure {
            fault: Fault { stage, message: ending.to_string() },
            ending: Some(ending),
        })),
    }
}

fn converted(sample: &Sample) -> Option<Package> {
    struct Keeper(Option<Package>);
    impl Witness for Keeper {
        fn package(&mut self, package: &Package, _: bool) {
            self.0 = Some(package.clone());
        }
    }
    let (options, mut keeper) = (options_up_to(&sample.options, Stage::Interpret), Keeper(None));
    Runner::new(&options, &sample.inputs, None, &mut keeper).run_sample(sample).ok().and(keeper.0)
}

/// Leaves out the stages that a fault in this one does not need.
fn options_up_to(options: &SampleOptionsProto, stage: Stage) -> SampleOptionsProto {
    SampleOptionsProto {
        use_jit: Some(matches!(stage, Stage::Jit | Stage::JitOptimised)),
        optimize_ir: Some(options.optimize_ir() && stage >= Stage::Optimise),
        codegen: Some(options.codegen() && stage >= Stage::Codegen),
        prove: options.prove.filter(|_| stage == Stage::Prove),
        compared_throughput: options.compared_throughput.filter(|_| stage == Stage::Levels),
        simulate: Some(stage == Stage::Verilog),
        ..options.clone()
    }
}

fn write_minimised(
    folder: &Path,
    sample: &Sample,
    package: Package,
    engines: Engines,
    failure: &Failure,
) -> Result {
    let options = SampleOptionsProto {
        input_is_dslx: Some(false),
        ir_converter_args: Vec::new(),
        ..options_up_to(&sample.options, failure.fault.stage)
    };
    let as_sample = |case: &Case| Sample {
        source: case.package.to_string(),
        options: options.clone(),
        inputs: case.inputs.clone().expect("it began with inputs"),
    };
    let mut fails = |case: &Case| {
        let (sample, mut witness) = (as_sample(case), ());
        let fault = if failure.ending.is_some() {
            run_apart(&sample, None, Stdio::null()).ok().flatten().map(|failure| failure.fault)
        } else {
            let mut runner = Runner::new(&options, &sample.inputs, engines.jit, &mut witness);
            runner.prover = engines.prover;
            // Procs that never fall silent might differ for no fault of the compiler's.
            runner
                .run_sample(&sample)
                .and_then(|replay| runner.finish(replay))
                .err()
                .filter(|_| runner.agreement == Agreement::Exact)
        };
        fault.is_some_and(|fault| fault.is_like(&failure.fault))
    };
    let freedom = Freedom {
        changes_parameters: true,
        passes: if failure.ending.is_none() { Pass::standard(2).to_vec() } else { Vec::new() },
        max_attempts: if matches!(failure.ending, Some(Ending::Timeout(_)))
            || failure.fault.stage == Stage::Prove
        {
            MAX_SLOW_ATTEMPTS
        } else {
            MAX_ATTEMPTS
        },
    };
    let whole = Case { package, inputs: Some(sample.inputs.clone()) };
    let before = whole.node_count();
    let least = minimise(whole, &freedom, &mut fails);
    eprintln!("note: minimized.ir has {} of {before} nodes", least.node_count());
    let least = as_sample(&least);
    write_file(folder.join("minimized.ir"), &least.source)?;
    write_file(folder.join("minimized.args.txt"), least.inputs.text())?;
    write_file(folder.join("crasher_minimized.ir"), least.to_reproducer(None))
}
