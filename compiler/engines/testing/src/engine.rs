//! What the runner needs from whatever executes the code.

use dslx_bits::{FormatPreference, Value};
use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_hir::{FunctionId, ProcId, Program};
use dslx_interp::{Failure, Wait, WaitCause, deadlock};

use crate::Traffic;

/// The flags that every engine obeys.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// `None` for no limit.
    pub max_ticks: Option<u64>,
    /// The highest verbosity of `vtrace_fmt!` that is shown.
    pub trace_verbosity: u32,
    /// Whether each send and receive is logged.
    pub trace_channels: bool,
    /// Whether to count what moves on each channel, for [`Engine::take_traffic`].
    pub report_channels: bool,
    /// Whether a send in the DSLX interpreter waits while its channel is full.
    pub bounded_channels: bool,
    /// For numbers in failures, and in traces that ask for no format.
    pub format: FormatPreference,
}

/// Where an engine's lines go. `()` drops them.
pub trait Log {
    /// A line that the code under test prints, with its place in the source.
    fn trace(&mut self, span: Option<Span>, text: &str);

    /// Something that the user should know, though the test goes on.
    fn notice(&mut self, text: &str);

    /// A notice that other tests may give too, and that need only be shown for the first.
    fn notice_once(&mut self, text: &str) {
        self.notice(text);
    }

    /// How many of a quickcheck's cases have passed.
    fn progress(&mut self, _done: u64, _total: u64) {}
}

impl Log for () {
    fn trace(&mut self, _span: Option<Span>, _text: &str) {}

    fn notice(&mut self, _text: &str) {}
}

/// Why an engine gave no result.
#[derive(Clone, Debug)]
pub enum Stopped {
    /// The code ran, and failed.
    Failed(Failure),
    /// The engine cannot run this code at all.
    Unsupported(Diagnostic),
}

impl From<Failure> for Stopped {
    fn from(failure: Failure) -> Stopped {
        Stopped::Failed(failure)
    }
}

impl Stopped {
    /// The message, whichever the reason.
    pub fn into_diagnostic(self) -> Diagnostic {
        match self {
            Stopped::Failed(failure) => failure.diagnostic,
            Stopped::Unsupported(diagnostic) => diagnostic,
        }
    }
}

/// Executes the functions and test procs of one program.
pub trait Engine {
    /// For messages: "the IR interpreter".
    fn name(&self) -> &str;

    /// Forgets whatever would make a test depend on those before it.
    fn begin_test(&mut self) {}

    /// Runs a function once.
    fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        log: &mut dyn Log,
    ) -> Result<Value, Stopped>;

    /// As [`Engine::call`], with the hardware's meaning for an index out of range and its like, so that
    /// a quickcheck means the same as its proof.
    fn call_property(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        log: &mut dyn Log,
    ) -> Result<Value, Stopped> {
        self.call(function, arguments, log)
    }

    /// Runs a test proc until it sends its verdict. [`tick_until_verdict`] has the loop.
    fn run_proc(&mut self, proc: ProcId, log: &mut dyn Log) -> Result<bool, Stopped>;

    /// What moved on the channels of the last test proc, whether or not it passed, if the settings ask for that.
    fn take_traffic(&mut self) -> Vec<Traffic> {
        Vec::new()
    }

    /// The VCD text of the last test proc, whether or not it passed, if one was recorded.
    fn take_waveform(&mut self) -> Option<String> {
        None
    }
}

/// How one tick of a test proc and all that it spawns ended.
pub enum Tick {
    /// Something ran, and the test goes on.
    Progress,
    /// The test sent this on its terminator channel.
    Verdict(bool),
    /// Nothing could run.
    Stuck,
}

/// A test proc that is running.
pub trait RunningProcs {
    /// Runs each proc until it finishes an activation or blocks.
    fn tick(&mut self) -> Result<Tick, Failure>;

    /// What each proc that cannot go on is waiting for.
    fn waits(&self) -> Vec<Wait>;
}

/// Runs a test proc to its verdict. A deadlock, or more than `max_ticks` ticks, is a failure.
pub fn tick_until_verdict(
    program: &Program,
    proc: ProcId,
    max_ticks: Option<u64>,
    procs: &mut dyn RunningProcs,
) -> Result<bool, Failure> {
    let limit = max_ticks.unwrap_or(u64::MAX);
    for _ in 0..limit {
        match procs.tick()? {
            Tick::Progress => {}
            Tick::Verdict(verdict) => return Ok(verdict),
            Tick::Stuck => return Err(deadlock(program, proc, &procs.waits()).into()),
        }
    }
    let proc = &program[proc];
    let diagnostic = Diagnostic::new(
        catalogue::interp::TICK_LIMIT,
        proc.span,
        format!("`{}` gave no verdict within {limit} ticks", proc.name),
    )
    .help("send `true` on the terminator channel to end the test, or raise `--max_ticks`");
    Err(procs
        .waits()
        .iter()
        .filter(|wait| wait.cause != WaitCause::Polling)
        .fold(diagnostic, |diagnostic, wait| wait.add_to(diagnostic))
        .into())
}
