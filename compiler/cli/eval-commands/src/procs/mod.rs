//! `dslx eval-proc`: runs a network of procs, or a block cycle by cycle.

mod block;
mod block_ports;
mod network;
mod streams;
mod waveform;

use std::path::PathBuf;

use dslx_eval::{Events, Tiering, break_even_steps, estimate_steps};
use dslx_frame::{Command, Error, Result, Run, write_stdout};
use dslx_ir::{Package, Top};
use dslx_ir_commands::load_package;

use crate::native::{JitFlags, Llvm};
use block::BlockFlags;
use streams::StreamFlags;

const NO_NODE_RECORDS: &str =
    "values are not recorded node by node; --output_vcd_path records a block's ports and registers";
const NO_RAM_MODEL: &str =
    "spawn a RAM model in the design, or give the RAM's channels as inputs and outputs";
const NO_BINARY_VALUES: &str = "give the values as text, with --inputs_for_all_channels and --expected_outputs_for_all_channels";

pub const fn command<L: Llvm>() -> Command {
    Command::new::<Flags<L>>(
        "eval-proc",
        "Run procs or a block of IR on the values of their channels",
        "dslx eval-proc fifo.ir --inputs_for_all_channels=in.txt --expected_outputs_for_all_channels=out.txt\n\
         dslx eval-proc fifo.block.ir --backend=block_jit --random_inputs=100 --output_vcd_path=fifo.vcd",
    )
    .tool("eval_proc_main")
    .tool_defaults(&["--fail_on_assert=false"])
.ignoring(&["trace_zstd_compression_level=", "trace_zstd_window_log="])
    .refusing(&[
        ("abstract_ram_model", NO_RAM_MODEL),
        ("ram_rewrites_textproto", NO_RAM_MODEL),
        ("model_memories", NO_RAM_MODEL),
        ("proto_inputs_for_all_channels", NO_BINARY_VALUES),
        ("expected_proto_outputs_for_all_channels", NO_BINARY_VALUES),
        ("output_node_coverage_stats_proto", NO_NODE_RECORDS),
        ("output_node_coverage_stats_textproto", NO_NODE_RECORDS),
        ("trace_output", NO_NODE_RECORDS),
    ])
}

#[derive(clap::Args)]
struct Flags<L: Llvm> {
    /// The IR file, or `-` for standard input.
    #[arg(value_name = "FILE")]
    ir: PathBuf,
    /// The proc or block to run, if not the package's top.
    #[arg(long)]
    top: Option<String>,
    /// What runs it [default: the JIT for the top's kind].
    #[arg(long, value_enum)]
    backend: Option<Backend>,
    /// How many ticks or cycles to run; a list starts afresh for each. -1 runs until the expected outputs have come,
    /// or else until nothing more happens.
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "-1",
        allow_hyphen_values = true,
        value_name = "N,..."
    )]
    ticks: Vec<i64>,
    /// With --ticks=-1, gives up after this many.
    #[arg(long, default_value_t = 1_000_000, value_name = "N")]
    max_ticks: u64,
    /// Whether a failed assertion fails the run. It always ends it.
    #[arg(long, default_value_t = true)]
    fail_on_assert: bool,
    #[command(flatten)]
    tracing: TraceFlags,
    #[command(flatten)]
    jit: JitFlags<L>,
    #[command(flatten)]
    streams: StreamFlags,
    #[command(flatten)]
    block: BlockFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
#[value(rename_all = "snake_case")]
enum Backend {
    SerialJit,
    IrInterpreter,
    BlockJit,
    BlockInterpreter,
}

#[derive(clap::Args)]
struct TraceFlags {
    /// Prints the design's traces.
    #[arg(long)]
    show_trace: bool,
    /// Prints each value that is sent or received.
    #[arg(long)]
    trace_channels: bool,
    /// Prints traces of up to this verbosity.
    #[arg(long, default_value_t = 0, value_name = "LEVEL")]
    max_trace_verbosity: u32,
    /// Says how far the run has come after every N ticks or cycles. 0 is never.
    #[arg(long, default_value_t = 0, value_name = "N")]
    trace_per_ticks: u64,
}

impl TraceFlags {
    fn print(&self, time: u64, events: &Events) {
        let shown = events
            .traces
            .iter()
            .filter(|trace| self.show_trace && trace.verbosity <= self.max_trace_verbosity);
        shown.for_each(|trace| eprintln!("[{time}] {}", trace.message));
    }
}

/// What both kinds of run are told.
struct Setting<'a> {
    package: &'a Package,
    tiering: Option<Tiering<'a>>,
    tracing: &'a TraceFlags,
    streams: &'a StreamFlags,
    /// `None` to run until done.
    ticks: Option<u64>,
    max_ticks: u64,
    fail_on_assert: bool,
}

impl Setting<'_> {
    fn assertion_failed(&self, time: u64, failure: &dslx_eval::Failure) -> Result {
        let message = format!("[{time}] {}", crate::describe_failure(self.package, failure));
        if self.fail_on_assert {
            return Err(Error::input(message));
        }
        dslx_frame::warn(message);
        Ok(())
    }

    /// Whether there is time for another tick. If so, that tick begins.
    fn allows(&self, time: u64) -> Result<bool> {
        let allowed = self.has_time(time)?;
        if allowed && time.checked_rem(self.tracing.trace_per_ticks) == Some(0) {
            eprintln!("[{time}] tick");
        }
        Ok(allowed)
    }

    fn has_time(&self, time: u64) -> Result<bool> {
        match self.ticks {
            Some(ticks) => Ok(time < ticks),
            None if time < self.max_ticks => Ok(true),
            None => Err(Error::input(format!(
                "the run has not ended after {time} ticks\nhelp: say when to stop with --ticks, or raise --max_ticks"
            ))),
        }
    }
}

impl<L: Llvm> Run for Flags<L> {
    fn run(self) -> Result {
        let package = load_package(&self.ir)?;
        let top = self.top(&package)?;
        let wants_jit =
            !matches!(self.backend, Some(Backend::IrInterpreter | Backend::BlockInterpreter));
        if !wants_jit && self.jit.eager_jit {
            return Err(Error::usage("--eager_jit contradicts an interpreter as --backend"));
        }
        let graph = package.graph_of(top);
        let longest = self
            .ticks
            .iter()
            .map(|&ticks| u64::try_from(ticks).unwrap_or_else(|_| self.streams.length_hint()))
            .max();
        let steps = package
            .members()
            .filter(|member| !matches!(member, Top::Function(_)))
            .map(|member| estimate_steps(&package, package.graph_of(member)));
        let is_long = steps.fold(0, u64::saturating_add).saturating_mul(longest.unwrap_or(0))
            > break_even_steps(&package, graph);
        let compiler = self.jit.compiler(wants_jit && is_long)?;
        for &ticks in &self.ticks {
            let setting = Setting {
                package: &package,
                tiering: compiler
                    .as_deref()
                    .map(|compiler| Tiering { compiler, is_eager: self.jit.eager_jit }),
                tracing: &self.tracing,
                streams: &self.streams,
                ticks: ticks.try_into().ok(),
                max_ticks: self.max_ticks,
                fail_on_assert: self.fail_on_assert,
            };
            let streams = match top {
                Top::Proc(proc) => {
                    self.block.refuse().and_then(|()| network::run(&setting, proc))?
                }
                Top::Block(block) => self.block.run(&setting, block)?,
                Top::Function(_) => {
                    return Err(Error::input(format!(
                        "`{}` is a function: run it with `dslx eval`",
                        package.name_of(top)
                    )));
                }
            };
            write_stdout(streams.into_text())?;
        }
        Ok(())
    }
}

impl<L: Llvm> Flags<L> {
    /// A block has the name of the proc that it was made from, so the backend decides between them.
    fn top(&self, package: &Package) -> Result<Top> {
        let wants_block = self
            .backend
            .map(|backend| matches!(backend, Backend::BlockJit | Backend::BlockInterpreter));
        let fits = |member: &Top| {
            wants_block.is_none_or(|wants_block| wants_block == matches!(member, Top::Block(_)))
        };
        let resolved = package.resolve_top(self.top.as_deref());
        let mut candidates =
            package.members().filter(|member| !matches!(member, Top::Function(_))).filter(fits);
        let fallback = match &self.top {
            Some(name) => candidates.find(|&member| package.name_of(member) == name),
            // With channels of package scope every proc runs, so any will do.
            None => candidates.next().filter(|&first| {
                candidates.next().is_none()
                    || matches!(first, Top::Proc(proc) if package.procs[proc].scope.is_none())
            }),
        };
        match resolved.as_ref().ok().copied().filter(fits).or(fallback) {
            Some(top) => Ok(top),
            None => {
                let name = package.name_of(resolved.map_err(Error::input)?);
                Err(Error::input(format!(
                    "`{name}` is not of the kind that this --backend runs; name another with --top"
                )))
            }
        }
    }
}
