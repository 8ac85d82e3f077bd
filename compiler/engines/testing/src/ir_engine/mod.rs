//! The engine that converts to IR and runs that.

mod backend;
mod jit;

use std::collections::hash_map::Entry as MapEntry;

use dslx_bits::Value;
use dslx_diag::{Diagnostic, FileId, SourceMap, Span, catalogue::interp as codes};
use dslx_eval::Events;
use dslx_hir::{FunctionId, ProcId, Program};
use dslx_interp::{Failure, Wait, WaitCause};
use dslx_ir::{Direction, LinkId, Package, Pos, Top};
use dslx_lower::Entry;
use rustc_hash::FxHashMap;

pub use backend::{IrBackend, IrFunction, IrInterpreter, IrProcs, Stall};
pub use jit::IrJit;

use crate::{Engine, Log, RunningProcs, Settings, Stopped, Tick, Traffic, tick_until_verdict};

/// After this many ticks in which nothing changed, every proc has had a whole activation of them.
const TICKS_UNTIL_IDLE: u32 = 2;

/// Converts each test to IR, and runs that on an [`IrBackend`].
pub struct IrEngine<'a> {
    program: &'a Program,
    sources: &'a SourceMap,
    settings: Settings,
    backend: &'a dyn IrBackend,
    functions: FxHashMap<FunctionId, (Box<dyn IrFunction>, Reporter<'a>)>,
    traffic: Vec<Traffic>,
}

impl<'a> IrEngine<'a> {
    /// An engine that has converted nothing yet.
    pub fn new(
        program: &'a Program,
        sources: &'a SourceMap,
        settings: Settings,
        backend: &'a dyn IrBackend,
    ) -> Self {
        IrEngine {
            program,
            sources,
            settings,
            backend,
            functions: FxHashMap::default(),
            traffic: Vec::new(),
        }
    }
}

pub(crate) fn convert(
    program: &Program,
    sources: &SourceMap,
    entry: Entry,
) -> Result<Package, Stopped> {
    let converted =
        dslx_lower::convert_entry(program, sources, entry, &dslx_lower::Options::default());
    converted.map(|conversion| conversion.package).map_err(Stopped::Unsupported)
}

fn cannot_run(span: Span) -> impl FnOnce(String) -> Stopped {
    move |message| Stopped::Unsupported(Diagnostic::new(codes::CANNOT_RUN, span, message))
}

impl Engine for IrEngine<'_> {
    fn name(&self) -> &str {
        self.backend.name()
    }

    fn call(
        &mut self,
        id: FunctionId,
        arguments: &[Value],
        log: &mut dyn Log,
    ) -> Result<Value, Stopped> {
        let span = self.program[id].span;
        let (function, reporter) = match self.functions.entry(id) {
            MapEntry::Occupied(known) => known.into_mut(),
            MapEntry::Vacant(new) => {
                let package = convert(self.program, self.sources, Entry::Function(id))?;
                let Some(Top::Function(top)) = package.top else {
                    unreachable!("a function converts to a function")
                };
                let reporter = Reporter::new(self.sources, &package, span, self.settings);
                new.insert((
                    self.backend.function(package, top).map_err(cannot_run(span))?,
                    reporter,
                ))
            }
        };
        let (result, events) = function.run(arguments);
        reporter.log(events, log);
        Ok(result.map_err(|failure| reporter.failure(failure, function.has_started()))?)
    }

    fn run_proc(&mut self, id: ProcId, log: &mut dyn Log) -> Result<bool, Stopped> {
        let span = self.program[id].span;
        let package = convert(self.program, self.sources, Entry::Proc(id))?;
        let Some(Top::Proc(top)) = package.top else { unreachable!("a proc converts to a proc") };
        let mut procs = self.backend.procs(&package, top).map_err(cannot_run(span))?;
        if self.settings.trace_channels {
            procs.record_transfers();
        }
        let terminator = procs
            .network()
            .links
            .iter()
            .find(|(_, link)| link.ops == dslx_ir::ChannelOps::SendOnly)
            .map(|(id, _)| id);
        let reporter = Reporter::new(self.sources, &package, span, self.settings);
        let mut running = Running { procs, terminator, reporter, log, quiet_ticks: 0 };
        let verdict = tick_until_verdict(self.program, id, self.settings.max_ticks, &mut running);
        if self.settings.report_channels {
            self.traffic = running.procs.traffic();
        }
        Ok(verdict?)
    }

    fn take_traffic(&mut self) -> Vec<Traffic> {
        std::mem::take(&mut self.traffic)
    }
}

/// Tells what IR did in terms of the source.
struct Reporter<'a> {
    sources: &'a SourceMap,
    files: FxHashMap<u32, FileId>,
    /// Stands in for a position that the IR lacks.
    entry: Span,
    settings: Settings,
}

impl<'a> Reporter<'a> {
    fn new(sources: &'a SourceMap, package: &Package, entry: Span, settings: Settings) -> Self {
        let find = |name: &str| {
            sources
                .files()
                .filter(|(_, file)| file.name().ends_with(name))
                .min_by_key(|(_, file)| file.name().len())
        };
        let files = package
            .files
            .iter()
            .filter_map(|(&number, name)| Some((number, find(name)?.0)))
            .collect();
        Reporter { sources, files, entry, settings }
    }

    /// The word that starts at `pos`.
    fn span(&self, pos: Option<Pos>) -> Option<Span> {
        let pos = pos?;
        let file = *self.files.get(&pos.file)?;
        let source = self.sources.file(file);
        let line = source.line_text(pos.line + 1);
        let offset = line.char_indices().nth(pos.column as usize)?.0;
        let length = line[offset..]
            .bytes()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"_!".contains(byte))
            .count();
        let start = source.line_range(pos.line + 1).start + offset;
        Some(Span::new(file, start as u32, (start + length) as u32))
    }

    fn log(&self, events: Events, log: &mut dyn Log) {
        for trace in
            events.traces.iter().filter(|trace| trace.verbosity <= self.settings.trace_verbosity)
        {
            log.trace(self.span(trace.pos), &trace.message);
        }
    }

    fn failure(&self, failure: dslx_eval::Failure, has_started: bool) -> Failure {
        if !has_started {
            return Diagnostic::new(codes::CANNOT_RUN, self.entry, failure.message).into();
        }
        let diagnostic = Diagnostic::new(
            codes::ASSERTION_FAILED,
            self.span(failure.pos).unwrap_or(self.entry),
            failure.to_string(),
        );
        Failure { diagnostic, label: failure.label }
    }
}

struct Running<'a> {
    procs: Box<dyn IrProcs + 'a>,
    terminator: Option<LinkId>,
    reporter: Reporter<'a>,
    log: &'a mut dyn Log,
    quiet_ticks: u32,
}

impl Running<'_> {
    fn log_transfers(&mut self) {
        for transfer in self.procs.take_transfers() {
            let network = self.procs.network();
            let verb =
                if transfer.direction == Direction::Send { "sent on" } else { "received from" };
            let (instance, channel) =
                (&network.instances[transfer.instance].path, &network.links[transfer.link].name);
            let text = format!(
                "`{instance}` {verb} `{channel}`: {}",
                transfer.value.format(self.reporter.settings.format)
            );
            self.log.trace(self.reporter.span(transfer.pos), &text);
        }
    }
}

impl RunningProcs for Running<'_> {
    fn tick(&mut self) -> Result<Tick, Failure> {
        let activity = self.procs.activity();
        let result = self.procs.tick();
        let events = self.procs.take_events();
        let traced = events
            .traces
            .iter()
            .any(|trace| trace.verbosity <= self.reporter.settings.trace_verbosity);
        self.quiet_ticks =
            if traced || self.procs.activity() != activity { 0 } else { self.quiet_ticks + 1 };
        self.reporter.log(events, self.log);
        self.log_transfers();
        result.map_err(|failure| self.reporter.failure(failure, self.procs.has_started()))?;
        Ok(match self.terminator.and_then(|link| self.procs.pop(link)) {
            Some(verdict) => Tick::Verdict(verdict.is_true()),
            None if self.quiet_ticks < TICKS_UNTIL_IDLE => Tick::Progress,
            None => Tick::Stuck,
        })
    }

    fn waits(&self) -> Vec<Wait> {
        let network = self.procs.network();
        let wait = |blocked: dslx_eval::Blocked| Wait {
            instance: network.instances[blocked.instance].path.clone(),
            channel: network.links[blocked.link].name.to_string(),
            span: self.reporter.span(blocked.pos),
            cause: WaitCause::Receiving,
        };
        let stalled = |Stall { instance, channel, pos, cause }| Wait {
            instance,
            channel,
            span: self.reporter.span(pos),
            cause,
        };
        let in_hardware = self.procs.stalls().into_iter().map(stalled);
        self.procs.blocked().into_iter().map(wait).chain(in_hardware).collect()
    }
}
