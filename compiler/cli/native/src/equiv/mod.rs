//! `dslx equiv`, and the proof of `dslx build --verify`.

mod functions;
mod hints;
mod pipelines;
mod procs;
mod side;
mod verify;

use std::path::PathBuf;

use dslx_flow::HardwareOptions;
use dslx_frame::{Command, Error, Result, Run, StatusLine, write_stdout};
use dslx_hardware_commands::{ShapingFlags, VerilogFlags};
use dslx_ir::Top;
use dslx_ir_commands::read_message;
use dslx_protos::ModuleSignatureProto;
use dslx_prove::Limits;
use dslx_source_commands::{ConversionFlags, LoadFlags};

use crate::timeout::TimeoutFlag;
use side::{Loader, Side, Source};
pub use verify::BUILD;

pub const COMMAND: Command = Command::new::<Flags>(
    "equiv",
    "Prove two designs equivalent, each in DSLX, IR or Verilog",
    "dslx equiv alu.x alu.sv\n\
     dslx equiv alu.sv alu.earlier.sv --source=alu.x --signature_file=alu.sig\n\
     dslx equiv alu.ir alu.opt.ir --timeout=5m",
)
.tool("check_ir_equivalence_main")
.tool_defaults(&["--mismatch_exit_code=255"]);

#[derive(clap::Args)]
struct Flags {
    /// The two files, each of DSLX (`.x`), IR or Verilog.
    #[arg(required = true, num_args = 2, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The function, proc or module in both files, if not each one's top.
    #[arg(long)]
    top: Option<String>,
    /// The function, proc or module in the second file, if it has another name there.
    #[arg(long)]
    second_top: Option<String>,
    /// The hardware's latency, control ports and channels, as `--output_signature_path` wrote them. Without it they
    /// come from the flags, and else from the hardware itself.
    #[arg(long, value_name = "FILE")]
    signature_file: Option<PathBuf>,
    /// For two pieces of hardware: the DSLX or IR that they were made from, which guides the proof.
    #[arg(long, value_name = "FILE")]
    source: Option<PathBuf>,
    /// For two procs: compares only what they receive and send in this many activations from their reset.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    activation_count: Option<u32>,
    /// Also requires that the two fail an assertion for the same inputs. It is not for hardware.
    #[arg(long)]
    compare_assertions: bool,
    /// The exit code for a proof.
    #[arg(long, default_value_t = 0)]
    match_exit_code: u8,
    /// The exit code for a counterexample. With no verdict it is always 1.
    #[arg(long, default_value_t = 1)]
    mismatch_exit_code: u8,
    #[command(flatten)]
    timeout: TimeoutFlag,
    #[command(flatten)]
    verilog: VerilogFlags,
    #[command(flatten)]
    hardware: ShapingFlags,
    #[command(flatten)]
    conversion: ConversionFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

/// Two designs, and what is known about them.
struct Comparison<'a> {
    sides: [&'a Side; 2],
    /// What two pieces of hardware were made from.
    source: Option<&'a Source>,
    signature: Option<&'a ModuleSignatureProto>,
    /// How the hardware may have been made.
    options: &'a HardwareOptions,
    activation_count: Option<u32>,
    compares_assertions: bool,
}

/// The texts of a proof and a refutation continue "Verified equivalent" and "Verified NOT equivalent; ".
enum Outcome {
    Proved(String),
    Refuted(String),
    Unknown(String),
}

impl Run for Flags {
    fn run(self) -> Result {
        let options = self.hardware.options()?;
        let signature: Option<ModuleSignatureProto> =
            self.signature_file.as_deref().map(read_message).transpose()?;
        let loader = Loader { flags: &self, signature: signature.as_ref(), options: &options };
        let (sides, source) = loader.load()?;
        self.check_flags(&sides)?;
        let comparison = Comparison {
            sides: sides.each_ref(),
            source: source.as_ref(),
            signature: signature.as_ref(),
            options: &options,
            activation_count: self.activation_count,
            compares_assertions: self.compare_assertions,
        };
        let (report, code) = match comparison.decide(self.timeout.limit())? {
            Outcome::Proved(text) => (format!("Verified equivalent{text}"), self.match_exit_code),
            Outcome::Refuted(text) => {
                (format!("Verified NOT equivalent; {text}"), self.mismatch_exit_code)
            }
            Outcome::Unknown(reason) => {
                let is_unguided =
                    source.is_none() && sides.iter().all(|side| side.source().is_none());
                let guide = if is_unguided { ", and --source gives hints" } else { "" };
                return Err(Error::input(format!(
                    "neither proved nor refuted: {reason}\nhelp: --timeout sets the time limit{guide}"
                )));
            }
        };
        write_stdout(report)?;
        if code == 0 { Ok(()) } else { std::process::exit(code.into()) }
    }
}

impl Flags {
    /// Refuses those that would do nothing for these sides.
    fn check_flags(&self, sides: &[Side; 2]) -> Result {
        let hardware = sides.iter().filter(|side| side.hardware().is_some()).count();
        let misfits = [
            (
                self.signature_file.is_some() && hardware == 0,
                "--signature_file describes hardware, and neither side is",
            ),
            (
                self.source.is_some() && hardware < 2,
                "--source is for comparing hardware with hardware",
            ),
            (
                self.activation_count.is_some() && hardware > 0,
                "--activation_count is not for hardware, which is compared for ever",
            ),
            (
                self.compare_assertions && hardware > 0,
                "--compare_assertions is not for hardware, whose assertions are not read",
            ),
        ];
        misfits
            .iter()
            .find(|(is_misfit, _)| *is_misfit)
            .map_or(Ok(()), |(_, text)| Err(Error::usage(text)))
    }
}

impl Comparison<'_> {
    fn decide(&self, timeout: Option<std::time::Duration>) -> Result<Outcome> {
        self.check_clocks()?;
        let status = StatusLine::new("equiv");
        let show = |text: &str| status.show(text);
        let limits = Limits::within(timeout).reporting(&show);
        let sources = self.sides.map(Side::source);
        let is_proc = |source: &Source| matches!(source.top, Top::Proc(_));
        match sources {
            [Some(one), Some(other)] if is_proc(one) != is_proc(other) => {
                let (proc, other) = if is_proc(one) { (one, other) } else { (other, one) };
                Err(Error::input(format!(
                    "`{}` is not a function, so it cannot be compared with `{}`",
                    proc.top_name(),
                    other.top_name()
                )))
            }
            [Some(one), Some(other)] if !is_proc(one) => self.functions([one, other], limits),
            [Some(one), Some(other)] if let Some(count) = self.activation_count => {
                self.activations([one, other], count, limits)
            }
            [one, other] => {
                match one.or(other).or(self.source).map_or_else(|| self.has_channels(), is_proc) {
                    true => self.procs(limits),
                    false => self.pipelines(limits),
                }
            }
        }
    }

    /// The proofs count cycles and never look at the clock, so a module that has the right port must use it.
    fn check_clocks(&self) -> Result {
        let blocks = self.sides.iter().filter_map(|side| {
            let hardware = side.hardware()?;
            let block = &hardware.package.blocks[hardware.block];
            Some((&side.name, block, &block.ports[block.clock()?].name))
        });
        let stated = self.signature.and_then(|signature| signature.clock_name.as_ref());
        for expected in stated.into_iter().chain(blocks.clone().map(|(.., clock)| clock)) {
            let mut blocks = blocks.clone();
            let stray = blocks.find(|&(_, block, clock)| {
                clock != expected && block.port_named(expected).is_some()
            });
            if let Some((name, _, clock)) = stray {
                return Err(Error::input(format!(
                    "the clocks differ: that of `{name}` is `{clock}`, not `{expected}`"
                )));
            }
        }
        Ok(())
    }

    fn names(&self) -> [&str; 2] {
        self.sides.map(|side| &*side.name)
    }
}
