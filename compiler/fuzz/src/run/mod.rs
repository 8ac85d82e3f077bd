//! Runs a sample through every engine, and compares each with the first.

mod behaviour;
mod protocols;
mod rig;
mod software;
mod source;
mod verilog;

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use dslx_codegen::verilog::Dialect;
use dslx_eval::Compiler;
use dslx_flow::flags::HardwareFlags;
use dslx_flow::{Design, Disk};
use dslx_ir::{Package, Top};
use dslx_opt::Pass;
use dslx_protos::{SampleOptionsProto, SampleTimingProto, TextFormat};

pub use self::behaviour::Agreement;
use self::behaviour::Behaviour;
use self::rig::Rig;
pub use self::software::check_inputs;
pub use self::verilog::{Replay, simulate};
use crate::sample::{Inputs, Sample};

const DEFAULT_TICKS: i64 = 100;

/// In the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Convert,
    InterpretDslx,
    Interpret,
    Jit,
    Optimise,
    InterpretOptimised,
    JitOptimised,
    Codegen,
    Block,
    Verilog,
}

impl Stage {
    pub const ALL: [Stage; 10] = [
        Stage::Convert,
        Stage::InterpretDslx,
        Stage::Interpret,
        Stage::Jit,
        Stage::Optimise,
        Stage::InterpretOptimised,
        Stage::JitOptimised,
        Stage::Codegen,
        Stage::Block,
        Stage::Verilog,
    ];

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
            Stage::Verilog => "simulated Verilog",
        }
    }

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
            Stage::Verilog => &mut timing.simulate_ns,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub stage: Stage,
    /// Its first line says what kind of fault it is.
    pub message: String,
}

impl Fault {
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
    fn begin(&mut self, _stage: Stage) {}

    fn artefact(&mut self, _name: &str, _contents: &dyn Fn() -> String) {}

    fn package(&mut self, _package: &Package, _is_optimised: bool) {}
}

impl Witness for () {}

pub struct Runner<'a> {
    pub options: &'a SampleOptionsProto,
    pub inputs: &'a Inputs,
    /// Needed if the options ask for it.
    pub jit: Option<&'a dyn Compiler>,
    pub witness: &'a mut dyn Witness,
    pub timing: SampleTimingProto,
    /// By default, those of the options' level.
    pub passes: Vec<Pass>,
    pub agreement: Agreement,
}

impl<'a> Runner<'a> {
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
            witness,
            timing: Default::default(),
            passes,
            agreement: Agreement::Exact,
        }
    }

    /// Does all but simulate: what it gives is for [`simulate`].
    pub fn run_sample(&mut self, sample: &Sample) -> Result<Option<Replay>, Fault> {
        let (package, checked) = self.stage(Stage::Convert, |this| {
            let checked =
                this.options.input_is_dslx().then(|| source::Checked::new(sample)).transpose()?;
            let text = checked.as_ref().map_or_else(
                || Ok(sample.source.clone()),
                |checked| checked.convert().map(|package| package.to_string()),
            )?;
            this.witness.artefact("sample.ir", &|| text.clone());
            let package = dslx_ir::parse(&text)
                .map_err(|error| format!("the IR is not valid\n{}", error.message))?;
            check_inputs(&package, this.inputs).map(|()| (package, checked))
        })?;
        let interpret = |checked: source::Checked| {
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
        mut package: Package,
        source: Option<Behaviour>,
    ) -> Result<Option<Replay>, Fault> {
        self.witness.package(&package, false);
        let reference = self.stage(Stage::Interpret, |this| {
            let behaviour = software::evaluate(&package, this.inputs, this.ticks(), None)?;
            this.witness.artefact("sample.ir.results", &|| behaviour.text());
            this.agreement = software::agreement(&package, this.inputs, this.ticks(), &behaviour)?;
            source
                .map_or(Ok(()), |source| source.check(&behaviour, this.inputs, this.agreement))
                .map(|()| behaviour)
        })?;
        self.compare_jit(Stage::Jit, &package, &reference)?;
        if self.options.optimize_ir() {
            self.stage(Stage::Optimise, |this| {
                dslx_opt::optimise(&mut package, &dslx_opt::Options::with_passes(&this.passes))
                    .map_err(|error| error.to_string())?;
                this.witness.artefact("sample.opt.ir", &|| package.to_string());
                dslx_ir::verify(&package)
                    .map_err(|error| format!("the IR is not valid\n{}", error.message))
            })?;
            self.witness.package(&package, true);
            self.stage(Stage::InterpretOptimised, |this| {
                let behaviour = software::evaluate(&package, this.inputs, this.ticks(), None)?;
                this.witness.artefact("sample.opt.ir.results", &|| behaviour.text());
                reference.check(&behaviour, this.inputs, this.agreement)
            })?;
            self.compare_jit(Stage::JitOptimised, &package, &reference)?;
        }
        if self.options.codegen() { self.run_hardware(package, &reference) } else { Ok(None) }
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

    fn run_hardware(
        &mut self,
        package: Package,
        reference: &Behaviour,
    ) -> Result<Option<Replay>, Fault> {
        let (options, hardware) = self.stage(Stage::Codegen, |this| {
            let mut flags = HardwareFlags::default();
            let generated = flags
                .parse(&this.options.codegen_args, &Disk)
                .and_then(|()| Design::from(package).generate(flags.options(&Disk, None)?))
                .map_err(|error| error.to_string())?;
            let (options, hardware) = (generated.options.codegen, generated.output);
            let is_system_verilog = options.verilog.dialect == Dialect::SystemVerilog;
            this.witness
                .artefact(if is_system_verilog { "sample.sv" } else { "sample.v" }, &|| {
                    hardware.verilog.text.clone()
                });
            this.witness.artefact("sample.block.ir", &|| hardware.package.to_string());
            this.witness.artefact("module_sig.textproto", &|| hardware.signature.to_text());
            dslx_ir::verify(&hardware.package)
                .map_err(|error| format!("the block IR is not valid\n{}", error.message))?;
            Ok((options, hardware))
        })?;
        let cycles = self.stage(Stage::Block, |this| {
            // The stalls differ from sample to sample, but stay the same while one is minimised.
            let seed = this
                .options
                .codegen_args
                .concat()
                .bytes()
                .fold(0u64, |seed, byte| seed.wrapping_mul(31).wrapping_add(byte.into()));
            let (mut rig, stalls) = (Rig::new(&hardware, seed)?, this.options.with_valid_holdoff());
            match (this.inputs, reference) {
                (Inputs::Calls(calls), Behaviour::Calls(expected)) => protocols::drive_function(
                    &mut rig, &hardware, &options, calls, expected, stalls,
                )?,
                (Inputs::Channels(inputs), Behaviour::Streams(Some(expected))) => {
                    protocols::drive_procs(
                        &mut rig,
                        &hardware,
                        inputs,
                        expected,
                        this.agreement,
                        stalls,
                    )?
                }
                // Procs that fail an assertion leave no streams to compare.
                _ => {}
            }
            Ok(rig.cycles)
        })?;
        let is_system_verilog = options.verilog.dialect == Dialect::SystemVerilog;
        Ok(self
            .options
            .simulate()
            .then(|| Replay::new(hardware, cycles, is_system_verilog, self.options.simulator())))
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
