//! Runs a sample through every engine, and compares each with the first.

mod behaviour;
mod hardware;
mod history;
mod levels;
mod proofs;
mod software;
mod source;
#[cfg(test)]
mod tests;
mod verilog;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use dslx_codegen::Output;
use dslx_eval::Compiler;
use dslx_flow::flags::HardwareFlags;
use dslx_flow::{Design, Disk, Generated, HardwareOptions};
use dslx_ir::{Package, Top};
use dslx_opt::Pass;
use dslx_protos::{SampleOptionsProto, SampleTimingProto, TextFormat};

pub use self::behaviour::Agreement;
use self::behaviour::Behaviour;
use self::hardware::{Cycle, Expectation, Rig};
use self::history::History;
use self::proofs::Evidence;
pub use self::proofs::{Answer, Claim, Prover};
pub use self::software::check_inputs;
pub use self::verilog::{Replay, simulate};
use crate::sample::{Inputs, Sample};

const DEFAULT_TICKS: i64 = 100;

/// The steps of a run, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Checks the source, converts it, and reads the IR back from its text.
    Convert,
    /// Runs the source.
    InterpretDslx,
    /// Runs the IR as converted. All later stages are compared with this one.
    Interpret,
    /// Runs that IR as native code.
    Jit,
    /// Runs the passes, with a check after each.
    Optimise,
    /// Runs their result; procs also against neighbours that answer only after a request.
    InterpretOptimised,
    /// Runs their result as native code.
    JitOptimised,
    /// Schedules, and builds the blocks and the Verilog.
    Codegen,
    /// Runs the blocks cycle by cycle.
    Block,
    /// Compares the best clock of procs with that at level 2.
    Levels,
    /// Asks the prover about the sample, and about mutants of it that a run refutes.
    Prove,
    /// Replays the blocks' cycles in a simulator.
    Verilog,
}

impl Stage {
    /// In order.
    pub const ALL: [Stage; 12] = [
        Stage::Convert,
        Stage::InterpretDslx,
        Stage::Interpret,
        Stage::Jit,
        Stage::Optimise,
        Stage::InterpretOptimised,
        Stage::JitOptimised,
        Stage::Codegen,
        Stage::Block,
        Stage::Levels,
        Stage::Prove,
        Stage::Verilog,
    ];

    /// What messages and summaries call it.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Convert => "conversion to IR",
            Stage::InterpretDslx => "the DSLX interpreter",
            Stage::Interpret => "the IR interpreter",
            Stage::Jit => "the JIT",
            Stage::Optimise => "the optimiser",
            Stage::InterpretOptimised => "optimised IR in the interpreter",
            Stage::JitOptimised => "optimised IR in the JIT",
            Stage::Codegen => "code generation",
            Stage::Block => "the block interpreter",
            Stage::Levels => "the comparison with level 2",
            Stage::Prove => "the prover",
            Stage::Verilog => "simulated Verilog",
        }
    }

    /// Where a summary keeps its duration, in nanoseconds.
    pub fn time(self, timing: &mut SampleTimingProto) -> &mut Option<u64> {
        match self {
            Stage::Convert => &mut timing.convert_ir_ns,
            Stage::InterpretDslx => &mut timing.interpret_dslx_ns,
            Stage::Interpret => &mut timing.unoptimized_interpret_ir_ns,
            Stage::Jit => &mut timing.unoptimized_jit_ns,
            Stage::Optimise => &mut timing.optimize_ns,
            Stage::InterpretOptimised => &mut timing.optimized_interpret_ir_ns,
            Stage::JitOptimised => &mut timing.optimized_jit_ns,
            Stage::Codegen => &mut timing.codegen_ns,
            Stage::Block => &mut timing.interpret_block_ns,
            Stage::Levels => &mut timing.compare_levels_ns,
            Stage::Prove => &mut timing.prove_ns,
            Stage::Verilog => &mut timing.simulate_ns,
        }
    }
}

/// The first thing that went wrong in a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Where it showed, which may be after where it was made.
    pub stage: Stage,
    /// Its first line says what kind of fault it is.
    pub message: String,
}

impl Fault {
    /// Whether the two may be the same fault, in designs of which one was shrunk from the other.
    pub fn is_like(&self, other: &Fault) -> bool {
        // Names and numbers change as a design shrinks.
        let kind = |fault: &Fault| {
            fault
                .message
                .lines()
                .next()
                .unwrap_or_default()
                .split('`')
                .step_by(2)
                .flat_map(str::chars)
                .filter(|each| !each.is_ascii_digit())
                .collect::<String>()
        };
        self.stage == other.stage && kind(self) == kind(other)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.stage.name(), self.message.trim_end())
    }
}

/// Hears of a run as it goes, so that a crash loses nothing.
pub trait Witness {
    /// A stage is about to run.
    fn begin(&mut self, _stage: Stage) {}

    /// There is a file worth keeping. Its text is only made if it is asked for.
    fn artefact(&mut self, _name: &str, _contents: &dyn Fn() -> String) {}

    /// The IR, once before optimisation and once after.
    fn package(&mut self, _package: &Package, _is_optimised: bool) {}
}

impl Witness for () {}

/// One run of one sample.
pub struct Runner<'a> {
    /// The sample's, or a copy that leaves stages out.
    pub options: &'a SampleOptionsProto,
    /// What every engine is given.
    pub inputs: &'a Inputs,
    /// Needed if the options ask for it.
    pub jit: Option<&'a dyn Compiler>,
    /// Likewise.
    pub prover: Option<&'a dyn Prover>,
    /// What that was asked about, and what it said.
    pub answers: Vec<(String, Answer)>,
    /// Hears of the run as it goes.
    pub witness: &'a mut dyn Witness,
    /// Of the stages that have run.
    pub timing: SampleTimingProto,
    /// By default, those of the options' level.
    pub passes: Vec<Pass>,
    /// Known once the IR has been interpreted.
    pub agreement: Agreement,
    /// Whether the sample has run as a block. Some have flags that no schedule can meet.
    pub has_run_block: bool,
    history: History,
}

impl<'a> Runner<'a> {
    /// `jit` is only used if the options ask for it.
    pub fn new(
        options: &'a SampleOptionsProto,
        inputs: &'a Inputs,
        jit: Option<&'a dyn Compiler>,
        witness: &'a mut dyn Witness,
    ) -> Runner<'a> {
        let passes = Pass::standard(options.opt_level.map_or(3, i32::unsigned_abs)).to_vec();
        Runner {
            options,
            inputs,
            jit: jit.filter(|_| options.use_jit()),
            prover: None,
            answers: Vec::new(),
            witness,
            timing: Default::default(),
            passes,
            agreement: Agreement::Exact,
            has_run_block: false,
            history: History::default(),
        }
    }

    /// Does all but simulate: what it gives is for [`simulate`].
    pub fn run_sample(&mut self, sample: &Sample) -> Result<Option<Replay>, Fault> {
        let (package, checked) = self.stage(Stage::Convert, |this| {
            let checked =
                this.options.input_is_dslx().then(|| source::Source::new(sample)).transpose()?;
            let text = checked.as_ref().map_or_else(
                || Ok(sample.source.clone()),
                |checked| checked.convert().map(|package| package.to_string()),
            )?;
            this.witness.artefact("sample.ir", &|| text.clone());
            let package = dslx_ir::parse(&text)
                .map_err(|error| format!("the IR is not valid\n{}", error.message))?;
            check_inputs(&package, this.inputs).map(|()| (package, checked))
        })?;
        let interpret = |checked: source::Source| {
            self.stage(Stage::InterpretDslx, |this| {
                let behaviour = checked.interpret(this.inputs, this.ticks())?;
                this.witness.artefact("sample.x.results", &|| behaviour.text());
                Ok(behaviour)
            })
        };
        let reference = checked.map(interpret).transpose()?;
        self.run_from(package, reference)
    }

    /// The inputs must pass [`check_inputs`].
    pub fn run_package(&mut self, package: Package) -> Result<Option<Replay>, Fault> {
        self.run_from(package, None)
    }

    fn run_from(
        &mut self,
        package: Package,
        source: Option<Behaviour>,
    ) -> Result<Option<Replay>, Fault> {
        self.witness.package(&package, false);
        let reference = self.stage(Stage::Interpret, |this| {
            let behaviour;
            (behaviour, this.history) = match this.inputs {
                Inputs::Calls(_) => {
                    (software::evaluate(&package, this.inputs, 0, None)?, History::default())
                }
                Inputs::Channels(channels) => software::record(&package, channels, this.ticks())?,
            };
            this.witness.artefact("sample.ir.results", &|| behaviour.text());
            this.agreement = software::agreement(&package, this.inputs, this.ticks(), &behaviour)?;
            source
                .map_or(Ok(()), |source| source.check(&behaviour, this.inputs, this.agreement))
                .map(|()| behaviour)
        })?;
        self.compare_jit(Stage::Jit, &package, &reference)?;
        let prover = self.prover.filter(|_| self.options.prove());
        let is_proc = matches!(self.inputs, Inputs::Channels(_));
        let unoptimised = (is_proc || prover.is_some()).then(|| package.clone());
        let plain = unoptimised.as_ref().filter(|_| is_proc);
        let mut design = Design::from(package);
        if self.options.optimize_ir() {
            self.stage(Stage::Optimise, |this| {
                optimise(&mut design, &this.passes)?;
                this.witness.artefact("sample.opt.ir", &|| design.package.to_string());
                dslx_ir::verify(&design.package)
                    .map_err(|error| format!("the IR is not valid\n{}", error.message))
            })?;
            let package = &design.package;
            self.witness.package(package, true);
            self.stage(Stage::InterpretOptimised, |this| {
                let behaviour = software::evaluate(package, this.inputs, this.ticks(), None)?;
                this.witness.artefact("sample.opt.ir.results", &|| behaviour.text());
                reference.check(&behaviour, this.inputs, this.agreement)?;
                plain.iter().try_for_each(|plain| this.check_lockstep(plain, package, &reference))
            })?;
            self.compare_jit(Stage::JitOptimised, package, &reference)?;
        }
        let optimised = prover.map(|_| design.package.clone());
        let mut built = None;
        if self.options.codegen() {
            built = self.run_hardware(plain, design, &reference)?;
        }
        if let (Some(prover), Some(plain), Some(optimised)) = (prover, &unoptimised, &optimised) {
            let hardware = built.as_ref().map(|(hardware, _)| hardware);
            let evidence = Evidence { plain, optimised, hardware, reference: &reference };
            self.stage(Stage::Prove, |this| this.check_prover(prover, evidence))?;
        }
        let replay = |(hardware, cycles): (Generated, _)| {
            let is_system_verilog = hardware.is_system_verilog();
            Replay::new(hardware.output, cycles, is_system_verilog, self.options.simulator())
        };
        Ok(built.filter(|_| self.options.simulate()).map(replay))
    }

    /// A design that needs its inputs ahead of time even before it is optimised is not held to this.
    fn check_lockstep(
        &self,
        plain: &Package,
        optimised: &Package,
        reference: &Behaviour,
    ) -> Result<(), String> {
        let (Inputs::Channels(channels), Agreement::Exact) = (self.inputs, self.agreement) else {
            return Ok(());
        };
        let check = |package| {
            let behaviour =
                software::evaluate_in_lockstep(package, channels, self.ticks(), &self.history)?;
            reference.check(&behaviour, self.inputs, Agreement::Exact)
        };
        match check(optimised) {
            Err(message) if check(plain).is_ok() => {
                Err(format!("when answers follow requests, {message}"))
            }
            _ => Ok(()),
        }
    }

    fn compare_jit(
        &mut self,
        stage: Stage,
        package: &Package,
        reference: &Behaviour,
    ) -> Result<(), Fault> {
        let Some(jit) = self.jit else { return Ok(()) };
        self.stage(stage, |this| {
            reference.check(
                &software::evaluate(package, this.inputs, this.ticks(), Some(jit))?,
                this.inputs,
                this.agreement,
            )?;
            match (package.top, this.inputs, reference) {
                (Some(Top::Function(top)), Inputs::Calls(calls), Behaviour::Calls(expected))
                    if stage == Stage::Jit && this.options.llvm_opt_level != Some(0) =>
                {
                    software::check_batch(package, top, jit, calls, expected)
                }
                _ => Ok(()),
            }
        })
    }

    /// `plain` is the IR before optimisation, if the sample is of procs.
    fn run_hardware(
        &mut self,
        plain: Option<&Package>,
        design: Design<'static>,
        reference: &Behaviour,
    ) -> Result<Option<(Generated<'static>, Vec<Cycle>)>, Fault> {
        let (options, hardware) = self.stage(Stage::Codegen, |this| {
            let options = hardware_options(&this.options.codegen_args)?;
            let may_be_infeasible = plain.is_some() && !levels::is_unconstrained(&options);
            match design.generate(options.clone()) {
                Ok(hardware) => this.inspect(&hardware).map(|()| (options, Some(hardware))),
                Err(error) if may_be_infeasible && levels::is_infeasible(&error) => {
                    Ok((options, None))
                }
                Err(error) => Err(error.to_string()),
            }
        })?;
        let run_block = |hardware: &Generated| {
            self.stage(Stage::Block, |this| {
                this.run_block(&hardware.output, &hardware.options, reference, false)
            })
        };
        let cycles = hardware.as_ref().map(run_block).transpose()?;
        self.has_run_block = cycles.is_some();
        let throughput = self.options.compared_throughput.map(i32::unsigned_abs);
        if let Some(plain) = plain.filter(|_| hardware.is_none() || throughput.is_some()) {
            self.stage(Stage::Levels, |_| {
                if hardware.is_none() {
                    levels::compare_feasibility(plain, &options)?;
                }
                throughput.map_or(Ok(()), |cycles| levels::compare_clocks(plain, &options, cycles))
            })?;
        }
        Ok(hardware.zip(cycles))
    }

    /// Shows the hardware to the witness, and verifies its blocks.
    fn inspect(&mut self, hardware: &Generated) -> Result<(), String> {
        let name = if hardware.is_system_verilog() { "sample.sv" } else { "sample.v" };
        self.witness.artefact(name, &|| hardware.verilog().to_owned());
        self.witness.artefact("sample.block.ir", &|| hardware.output.package.to_string());
        self.witness.artefact("module_sig.textproto", &|| hardware.output.signature.to_text());
        dslx_ir::verify(&hardware.output.package)
            .map_err(|error| format!("the block IR is not valid\n{}", error.message))
    }

    /// It differs from sample to sample, but stays the same while one is minimised.
    fn seed(&self) -> u64 {
        let flags = self.options.codegen_args.concat();
        flags.bytes().fold(0u64, |seed, byte| seed.wrapping_mul(31).wrapping_add(byte.into()))
    }

    /// Gives the record of the block's ports. Neighbours that are `as_proofs_assume` never pause the clock, nor wait
    /// for requests.
    fn run_block(
        &self,
        hardware: &Output,
        options: &HardwareOptions,
        reference: &Behaviour,
        as_proofs_assume: bool,
    ) -> Result<Vec<Cycle>, String> {
        let mut rig = Rig::new(hardware, self.seed())?;
        rig.pauses_clock = self.options.with_valid_holdoff() && !as_proofs_assume;
        let answers_follow_requests =
            self.options.answers_follow_requests.filter(|_| !as_proofs_assume);
        let neighbours = SampleOptionsProto { answers_follow_requests, ..self.options.clone() };
        match (self.inputs, reference) {
            (Inputs::Calls(calls), Behaviour::Calls(expected)) => {
                let stalls = self.options.with_valid_holdoff();
                hardware::drive_function(
                    &mut rig,
                    hardware,
                    &options.codegen,
                    calls,
                    expected,
                    stalls,
                )?
            }
            (Inputs::Channels(inputs), Behaviour::Streams(Some(outputs))) => {
                let expectation = Expectation {
                    inputs,
                    outputs,
                    history: &self.history,
                    agreement: self.agreement,
                };
                hardware::drive_procs(&mut rig, hardware, options, &neighbours, expectation)?
            }
            // Procs that fail an assertion leave no streams to compare.
            _ => {}
        }
        Ok(rig.cycles)
    }

    /// Simulates one sample by itself.
    pub fn finish(&mut self, replay: Option<Replay>) -> Result<(), Fault> {
        replay
            .map_or(Ok(()), |replay| self.stage(Stage::Verilog, |_| simulate(&[&replay]).remove(0)))
    }

    fn ticks(&self) -> u64 {
        self.options.proc_ticks.unwrap_or(DEFAULT_TICKS).unsigned_abs()
    }

    fn stage<T>(
        &mut self,
        stage: Stage,
        work: impl FnOnce(&mut Self) -> Result<T, String>,
    ) -> Result<T, Fault> {
        self.witness.begin(stage);
        let start = Instant::now();
        let result = catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|payload| {
            let text = payload
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(payload.downcast_ref::<&str>().copied());
            Err(format!("panicked\n{}", text.unwrap_or_default()))
        });
        *stage.time(&mut self.timing) = Some(start.elapsed().as_nanos() as u64);
        result.map_err(|message| Fault { stage, message })
    }
}

fn optimise(design: &mut Design, passes: &[Pass]) -> Result<(), String> {
    let options = dslx_opt::Options { checks: true, ..dslx_opt::Options::with_passes(passes) };
    design.optimise(&options).map_err(|error| error.to_string())
}

/// A sample's flags mean what they do for `dslx codegen`.
fn hardware_options(words: &[String]) -> Result<HardwareOptions, String> {
    let mut flags = HardwareFlags::default();
    let options = flags.parse(words, &Disk).and_then(|()| flags.options(&Disk, None));
    let mut options = options.map_err(|error| error.to_string())?;
    options.codegen.checks_passes = true;
    Ok(options)
}
