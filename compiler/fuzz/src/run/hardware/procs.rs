//! The neighbours of a network of procs. They check four things.
//!
//! - Values: each output gives the reference's values and no more, and holds each until it is taken.
//! - Order: no output is taken ahead of an operation whose token leads to it.
//! - Progress: all outputs come, even if each input is held back until the requests before it have been taken. A
//!   design that says that it is idle gives nothing more until it gets an input.
//! - Rate: if nothing stalls, the outputs come as fast as the schedules promise.

use dslx_bits::Value;
use dslx_codegen::{IDLE_PORT, Output};
use dslx_eval::Handshake;
use dslx_flow::HardwareOptions;
use dslx_ir::{FlopKind, PortId, Top};
use dslx_protos::SampleOptionsProto;
use dslx_schedule::Schedule;

use super::ram::RamModel;
use super::rate;
use super::rig::Rig;
use crate::run::behaviour::{Agreement, Streams, show};
use crate::run::history::{Causes, History, Mark};
use crate::run::levels::is_unconstrained;

/// Hardware has stopped if it moves no value for this long, and for as long again as its pipelines take to empty.
const PATIENCE_CYCLES: u32 = 1000;
/// How long to watch for a value too many, once no value moves.
const AFTERMATH_CYCLES: u32 = 24;
/// Sparse neighbours offer nothing until no value has moved for this long, which lets most designs run empty.
const PAUSE_CYCLES: u32 = 12;
/// They keep that up for this long.
const SPARSE_CYCLES: usize = 150;
/// Ends the run of a design that never falls silent.
const MAX_CYCLES: usize = 100_000;

/// What goes in, and what must come of it.
#[derive(Clone, Copy)]
pub struct Expectation<'a> {
    pub inputs: &'a [(String, Vec<Value>)],
    pub outputs: &'a Streams,
    pub history: &'a History,
    pub agreement: Agreement,
}

impl<'a> Expectation<'a> {
    /// The values to give on a channel, or to expect on it.
    pub fn values(&self, channel: &str) -> &'a [Value] {
        let given = self.inputs.iter().find(|input| input.0 == channel).map(|input| &input.1);
        given.or(self.outputs.get(channel)).map_or(&[], Vec::as_slice)
    }
}

/// Which earlier sends must have been taken before an input is offered.
#[derive(Clone, Copy, PartialEq)]
enum WaitsFor {
    Nothing,
    Tokens,
    SourceOrder,
}

struct Stream<'a> {
    name: &'a str,
    handshake: Handshake<PortId>,
    /// To send, or to expect.
    values: &'a [Value],
    causes: &'a [Causes],
    moved: usize,
    /// How many values the buffer at this port holds. A send is complete once its value is in there.
    capacity: usize,
    stall_percent: u32,
    waits_for: WaitsFor,
}

struct Neighbours<'a, 'p> {
    rig: &'a mut Rig<'p>,
    expectation: Expectation<'a>,
    streams: Vec<Stream<'a>>,
    /// The stream of each of `History::ports`. The channels of a RAM have none.
    stream_of: Vec<Option<usize>>,
    rams: Vec<RamModel<'a>>,
    idle: Option<PortId>,
    /// Whether inputs come one at a time, so that `idle` has something to say.
    is_sparse: bool,
    /// Whether the design has been idle since an input was last on offer.
    is_asleep: bool,
    patience: u32,
    /// The cycle in which the latest output was taken.
    last_output: usize,
}

/// `sample` says how the neighbours behave.
pub fn drive_procs(
    rig: &mut Rig,
    hardware: &Output,
    options: &HardwareOptions,
    sample: &SampleOptionsProto,
    expectation: Expectation,
) -> Result<(), String> {
    let mut neighbours = Neighbours::new(rig, hardware, options, sample, expectation)?;
    neighbours.reset()?;
    if let Some(cycles) = sample.reset_after_cycles.filter(|_| options.codegen.reset.is_some()) {
        neighbours.run(cycles.unsigned_abs() as usize)?;
        neighbours.reset()?;
    }
    let start = neighbours.rig.cycles.len();
    neighbours.run(MAX_CYCLES)?;
    let is_unhindered = !sample.with_valid_holdoff() && !sample.answers_follow_requests();
    if is_unhindered && options.codegen.rams.is_empty() && expectation.agreement == Agreement::Exact
    {
        let cycles = neighbours.last_output.saturating_sub(start);
        rate::check(hardware, &options.codegen, expectation.history, cycles as u64)?;
    }
    Ok(())
}

impl<'a, 'p> Neighbours<'a, 'p> {
    fn new(
        rig: &'a mut Rig<'p>,
        hardware: &'a Output,
        options: &'a HardwareOptions,
        sample: &SampleOptionsProto,
        expectation: Expectation<'a>,
    ) -> Result<Self, String> {
        let history = expectation.history;
        let may_wait =
            sample.answers_follow_requests() && expectation.agreement == Agreement::Exact;
        // To meet a stage count or a throughput, a receive may overtake a send whose token it lacks.
        let strictest =
            if is_unconstrained(options) { WaitsFor::SourceOrder } else { WaitsFor::Tokens };
        let checks_idle = options.codegen.add_idle_output && !history.acts_unprompted;
        let is_sparse = may_wait && checks_idle && rig.random.one_in(2);
        let (mut streams, mut stream_of) = (Vec::new(), vec![None; history.ports.len()]);
        for ports in &hardware.package.blocks[hardware.top].channel_ports {
            let known = history.port_named(&ports.name);
            known.into_iter().for_each(|port| stream_of[port] = Some(streams.len()));
            let stalls = sample.with_valid_holdoff();
            streams.push(Stream {
                name: &ports.name,
                handshake: Handshake::of_block(ports),
                values: expectation.values(&ports.name),
                causes: known.map_or(&[], |port| &history.ports[port].causes),
                moved: 0,
                capacity: match ports.flop {
                    FlopKind::None => 0,
                    FlopKind::Flop | FlopKind::ZeroLatency => 1,
                    FlopKind::Skid => 2,
                },
                stall_percent: if stalls { rig.random.pick(&[0, 0, 25, 50, 75]) } else { 0 },
                // Inputs that do not wait let activations overlap.
                waits_for: if is_sparse || may_wait && !rig.random.one_in(3) {
                    strictest
                } else {
                    WaitsFor::Nothing
                },
            });
        }
        let model = |ram| RamModel::new(rig, ram, expectation);
        let rams = options.codegen.rams.iter().map(model).collect::<Result<Vec<_>, _>>()?;
        let is_served = |name: &str| {
            streams.iter().any(|stream| stream.name == name)
                || rams.iter().any(|ram| ram.serves(name))
        };
        if let Some((name, _)) =
            expectation.outputs.iter().find(|(name, values)| !values.is_empty() && !is_served(name))
        {
            return Err(format!("an output has no ports\n channel: {name}"));
        }
        let idle = checks_idle.then(|| rig.port(IDLE_PORT)).transpose()?;
        Ok(Neighbours {
            rig,
            expectation,
            streams,
            stream_of,
            rams,
            idle,
            is_sparse,
            is_asleep: false,
            patience: PATIENCE_CYCLES + hardware.schedules.iter().map(cycles_to_empty).sum::<u32>(),
            last_output: 0,
        })
    }

    /// Afterwards all streams start again, and nothing of the run before may show.
    fn reset(&mut self) -> Result<(), String> {
        for stream in &mut self.streams {
            stream.moved = 0;
            stream.handshake.rest(self.rig);
        }
        self.rams.iter_mut().for_each(|ram| ram.reset(self.rig));
        (self.is_asleep, self.last_output) = (false, 0);
        self.rig.reset()
    }

    /// Runs until the design has fallen silent, or for this many cycles.
    fn run(&mut self, most_cycles: usize) -> Result<(), String> {
        let is_exact = self.expectation.agreement == Agreement::Exact;
        let mut quiet_cycles = 0;
        for cycle in 0..most_cycles {
            match self.first_missing() {
                None if quiet_cycles >= AFTERMATH_CYCLES => break,
                Some(_) if quiet_cycles >= self.patience && !is_exact => break,
                Some((name, at)) if quiet_cycles >= self.patience => {
                    return Err(format!(
                        "the hardware stopped early\n channel: {name}, value {at}"
                    ));
                }
                _ => {}
            }
            self.drive(self.is_sparse && cycle < SPARSE_CYCLES && quiet_cycles < PAUSE_CYCLES);
            match self.rig.cycle() {
                Ok(()) => quiet_cycles = if self.sample()? { 0 } else { quiet_cycles + 1 },
                Err(failure) if is_exact => {
                    return Err(format!("no assertion should fail, but {failure}"));
                }
                Err(_) => break,
            }
        }
        Ok(())
    }

    /// A channel on which a value is still due, and that value's number.
    fn first_missing(&self) -> Option<(&str, usize)> {
        let is_late =
            |stream: &&Stream| stream.handshake.is_output && stream.moved < stream.values.len();
        let late = self.streams.iter().find(is_late).map(|stream| (stream.name, stream.moved));
        late.or_else(|| self.rams.iter().find_map(RamModel::first_missing))
    }

    fn stream_at(&self, mark: &Mark) -> Option<&Stream<'a>> {
        self.stream_of[mark.port].map(|at| &self.streams[at])
    }

    /// Whether the requests that this input's next value answers have all been taken.
    fn is_due(&self, stream: &Stream) -> bool {
        let marks = match (stream.waits_for, stream.causes.get(stream.moved)) {
            (WaitsFor::Nothing, _) => return true,
            // The reference never asked for this one.
            (_, None) => return false,
            (WaitsFor::Tokens, Some(causes)) => &causes.by_tokens,
            (WaitsFor::SourceOrder, Some(causes)) => &causes.in_source,
        };
        marks.iter().all(|mark| {
            self.stream_at(mark)
                .is_none_or(|other| !other.handshake.is_output || other.moved >= mark.count)
        })
    }

    fn drive(&mut self, is_pausing: bool) {
        for at in 0..self.streams.len() {
            let is_willing = self.rig.random.between(1, 100) > self.streams[at].stall_percent;
            let is_due = !is_pausing && self.is_due(&self.streams[at]);
            let Stream { handshake, values, moved, .. } = &mut self.streams[at];
            if handshake.is_output {
                handshake.accept(self.rig, is_willing);
            } else {
                handshake.offer(self.rig, values.get(*moved).filter(|_| is_willing && is_due));
                self.is_asleep &= handshake.waiting().is_none();
            }
        }
        self.rams.iter_mut().for_each(|ram| ram.drive(self.rig));
    }

    /// Checks the last cycle, and says whether a value that was expected moved in it.
    fn sample(&mut self) -> Result<bool, String> {
        self.is_asleep |= self.idle.is_some_and(|port| self.rig.get(port).is_true());
        let (mut has_moved, mut taken) = (false, Vec::new());
        for (index, stream) in self.streams.iter_mut().enumerate() {
            let Ok(exchange) = stream.handshake.sample(self.rig);
            let (name, at) = (stream.name, stream.moved);
            if exchange.broke_offer {
                return Err(format!(
                    "a value was withdrawn or changed before it was taken\n channel: {name}, value {at}"
                ));
            }
            let offer = exchange.moved.as_ref().or(stream.handshake.waiting());
            if let Some(actual) = offer.filter(|_| stream.handshake.is_output) {
                check_value(name, at, stream.values.get(at), actual, self.expectation.agreement)?;
                if self.is_asleep {
                    return Err(format!(
                        "the design was idle with a value inside\n channel: {name}, value {at}"
                    ));
                }
            }
            if exchange.moved.is_some() {
                stream.moved += 1;
                has_moved |= at < stream.values.len();
                taken.extend(stream.handshake.is_output.then_some(index));
            }
        }
        for index in taken {
            self.last_output = self.rig.cycles.len();
            self.check_order(&self.streams[index])?;
        }
        for ram in &mut self.rams {
            has_moved |= ram.sample(self.rig)?;
        }
        Ok(has_moved)
    }

    /// For an output that has just been taken.
    fn check_order(&self, stream: &Stream) -> Result<(), String> {
        let at = stream.moved - 1;
        for mark in stream.causes.get(at).map_or(&[][..], |causes| &causes.by_tokens) {
            let Some(other) = self.stream_at(mark) else { continue };
            // A receive uses its value before it takes it from the channel.
            let under_way = match other.handshake.is_output {
                true => other.capacity,
                false => usize::from(other.handshake.waiting().is_some()),
            };
            if other.moved + under_way < mark.count {
                return Err(format!(
                    "a send overtook an operation whose token it has\n channel: {}, value {at}\n   after: {}, value {}",
                    stream.name,
                    other.name,
                    mark.count - 1
                ));
            }
        }
        Ok(())
    }
}

/// A proc that polls fills its stages with activations that found nothing, and each may take a whole state loop.
fn cycles_to_empty((_, schedule): &(Top, Schedule)) -> u32 {
    schedule.stage_count() * schedule.worst_case_throughput
}

/// Holds value number `at` of an output to the reference.
pub fn check_value(
    channel: &str,
    at: usize,
    expected: Option<&Value>,
    actual: &Value,
    agreement: Agreement,
) -> Result<(), String> {
    if expected.map_or(agreement == Agreement::Prefix, |expected| expected == actual) {
        return Ok(());
    }
    let (expected, actual) = (expected.map_or("nothing".into(), show), show(actual));
    Err(format!(
        "result miscompare\n channel: {channel}, value {at}\nexpected: {expected}\n  actual: {actual}"
    ))
}
