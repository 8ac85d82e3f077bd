//! The engine that runs DSLX itself, and can check each result against a second engine.

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::{Direction, FunctionId, ProcId, Program};
use dslx_interp::{
    Evaluator, Failure, Hierarchy, InstanceId, Network, Observer, Options, ProcObserver, Transfer,
    Wait,
};

use crate::compare::Comparison;
use crate::traffic::Meter;
use crate::waveform::Waveform;
use crate::{Engine, Log, RunningProcs, Settings, Stopped, Tick, Traffic, tick_until_verdict};

/// A test proc's only parameter is the first channel.
const TERMINATOR: usize = 0;

/// What only the DSLX interpreter can record.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recording {
    /// Logs each call and its result.
    pub calls: bool,
    /// Counts the lines and branches that run.
    pub coverage: bool,
    /// Keeps a waveform of each test proc.
    pub waveforms: bool,
}

/// Runs tests as DSLX, in the interpreter.
pub struct SourceEngine<'a> {
    program: &'a Program,
    settings: Settings,
    recording: Recording,
    evaluator: Evaluator,
    comparison: Option<Comparison<'a>>,
    waveform: Option<Waveform<'a>>,
    traffic: Option<Traffic>,
}

impl<'a> SourceEngine<'a> {
    /// An engine for the tests of a program that has no errors.
    pub fn new(program: &'a Program, settings: Settings, recording: Recording) -> Self {
        let options = Options {
            trace_verbosity: Some(settings.trace_verbosity),
            format: settings.format,
            coverage: recording.coverage,
            ..Options::default()
        };
        SourceEngine {
            program,
            settings,
            recording,
            evaluator: Evaluator::new(options),
            comparison: None,
            waveform: None,
            traffic: None,
        }
    }

    /// Also runs on `other` each call from test code into the design, and each test proc.
    pub fn compare_with(&mut self, other: Box<dyn Engine + 'a>) {
        self.comparison = Some(Comparison::new(self.program, other, self.settings.format));
    }

    /// Has the counts for [`crate::Coverage`].
    pub fn into_evaluator(self) -> Evaluator {
        self.evaluator
    }

    fn run_network(&mut self, proc: ProcId, log: &mut dyn Log) -> Result<bool, Failure> {
        let mut watcher = Watcher::new(self.program, self.settings, self.recording, log);
        let mut network = Network::new(&mut self.evaluator, self.program, proc, &mut watcher)?;
        if self.settings.bounded_channels {
            network.bound_channels();
        }
        watcher.meter = self.settings.report_channels.then(|| Meter::new(&network));
        watcher.waveform =
            self.recording.waveforms.then(|| Waveform::new(self.program, network.design()));
        let mut running = Running { network, watcher };
        let verdict = tick_until_verdict(self.program, proc, self.settings.max_ticks, &mut running);
        self.traffic = running.watcher.meter.map(|meter| meter.finish(&running.network));
        self.waveform = running.watcher.waveform;
        verdict
    }
}

impl Engine for SourceEngine<'_> {
    fn name(&self) -> &str {
        "the DSLX interpreter"
    }

    fn begin_test(&mut self) {
        self.comparison.iter_mut().for_each(Comparison::begin_test);
    }

    fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        log: &mut dyn Log,
    ) -> Result<Value, Stopped> {
        let mut watcher = Watcher::new(self.program, self.settings, self.recording, log);
        watcher.comparison = self.comparison.as_mut();
        Ok(self.evaluator.call(self.program, function, arguments, &mut watcher)?)
    }

    fn call_property(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        log: &mut dyn Log,
    ) -> Result<Value, Stopped> {
        let mut watcher = Watcher::new(self.program, self.settings, self.recording, log);
        if let Some(comparison) = &mut self.comparison
            && comparison.takes_case_of(function)
        {
            watcher.comparison = Some(comparison);
        }
        self.evaluator.set_checks_ranges(false);
        let result = self.evaluator.call(self.program, function, arguments, &mut watcher);
        self.evaluator.set_checks_ranges(true);
        Ok(result?)
    }

    fn run_proc(&mut self, proc: ProcId, log: &mut dyn Log) -> Result<bool, Stopped> {
        let result = self.run_network(proc, log);
        if let Some(comparison) = &mut self.comparison {
            comparison.check_proc(proc, &result, log)?;
        }
        Ok(result?)
    }

    fn take_traffic(&mut self) -> Vec<Traffic> {
        let others = self.comparison.iter_mut().flat_map(Comparison::take_traffic);
        self.traffic.take().into_iter().chain(others).collect()
    }

    fn take_waveform(&mut self) -> Option<String> {
        self.waveform.take().map(Waveform::finish)
    }
}

struct Running<'a, 'w, 'n> {
    network: Network<'n>,
    watcher: Watcher<'a, 'w>,
}

impl RunningProcs for Running<'_, '_, '_> {
    fn tick(&mut self) -> Result<Tick, Failure> {
        if let Some(waveform) = &mut self.watcher.waveform {
            waveform.begin_tick();
        }
        let any_ran = self.network.tick(&mut self.watcher)?;
        if let Some(meter) = &mut self.watcher.meter {
            meter.end_tick(&self.network);
        }
        let terminator =
            self.network.design().channels.get(TERMINATOR).filter(|channel| channel.port.is_some());
        Ok(match terminator.is_some().then(|| self.network.pop(TERMINATOR)).flatten() {
            Some(verdict) => Tick::Verdict(verdict.is_true()),
            None if any_ran => Tick::Progress,
            None => Tick::Stuck,
        })
    }

    fn waits(&self) -> Vec<Wait> {
        self.network.waits()
    }
}

/// Passes what the interpreter does to the log, the comparison and the waveform.
struct Watcher<'a, 'w> {
    program: &'a Program,
    settings: Settings,
    traces_calls: bool,
    log: &'w mut dyn Log,
    comparison: Option<&'w mut Comparison<'a>>,
    waveform: Option<Waveform<'a>>,
    meter: Option<Meter>,
    /// The number of watched calls that have not returned.
    depth: usize,
    /// The depth and arguments of the call that is to be compared. Calls inside it are not.
    compared: Option<(usize, Vec<Value>)>,
}

impl<'a, 'w> Watcher<'a, 'w> {
    fn new(
        program: &'a Program,
        settings: Settings,
        recording: Recording,
        log: &'w mut dyn Log,
    ) -> Self {
        Watcher {
            program,
            settings,
            traces_calls: recording.calls,
            log,
            comparison: None,
            waveform: None,
            meter: None,
            depth: 0,
            compared: None,
        }
    }

    fn trace_call(&mut self, function: FunctionId, rest: &str) {
        let function = &self.program[function];
        let parametrics = self.program.types.display_parametrics(&function.parametrics);
        self.log.trace(
            Some(function.span),
            &format!("{}{}{parametrics}{rest}", "  ".repeat(self.depth), function.name),
        );
    }
}

impl Observer for Watcher<'_, '_> {
    fn trace(&mut self, span: Span, text: &str) {
        self.log.trace(Some(span), text);
    }

    fn call(&mut self, function: FunctionId, arguments: &[Value]) -> bool {
        if self.traces_calls {
            self.trace_call(
                function,
                &format!(
                    "({})",
                    crate::compare::show_arguments(
                        self.program,
                        function,
                        arguments,
                        self.settings.format
                    )
                ),
            );
        }
        let compare = self.compared.is_none()
            && self.comparison.as_ref().is_some_and(|comparison| comparison.covers(function));
        if compare {
            self.compared = Some((self.depth, arguments.to_vec()));
        }
        self.depth += usize::from(compare || self.traces_calls);
        compare || self.traces_calls
    }

    fn returned(&mut self, function: FunctionId, result: &Value) -> Result<(), Failure> {
        self.depth -= 1;
        if self.traces_calls {
            let result = self.program.types.format_value(
                self.program[function].result,
                result,
                self.settings.format,
            );
            self.trace_call(function, &format!("(...) => {result}"));
        }
        match (self.compared.take_if(|(depth, _)| *depth == self.depth), &mut self.comparison) {
            (Some((_, arguments)), Some(comparison)) => {
                comparison.check_call(function, &arguments, result, self.log)
            }
            _ => Ok(()),
        }
    }
}

impl ProcObserver for Watcher<'_, '_> {
    fn transfer(&mut self, design: &Hierarchy, transfer: Transfer<'_>) {
        if let Some(meter) = &mut self.meter {
            meter.transfer(transfer.instance, transfer.channel, transfer.direction);
        }
        if self.settings.trace_channels {
            let value = self.program.types.format_value(
                design.channels[transfer.channel].payload,
                transfer.value,
                self.settings.format,
            );
            let verb =
                if transfer.direction == Direction::Out { "sent on" } else { "received from" };
            let text = format!(
                "`{}` {verb} `{}`: {value}",
                design.path(transfer.instance),
                design.channel_path(transfer.channel)
            );
            self.log.trace(Some(transfer.span), &text);
        }
        if let Some(waveform) = &mut self.waveform {
            waveform.transfer(transfer);
        }
    }

    fn activated(&mut self, instance: InstanceId, state: &[Value]) {
        if let Some(meter) = &mut self.meter {
            meter.activated(instance);
        }
        if let Some(waveform) = &mut self.waveform {
            waveform.set_state(instance, state);
        }
    }
}
