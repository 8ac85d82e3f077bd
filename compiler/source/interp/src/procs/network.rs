//! Runs the instances of a design in turn.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::{Direction, ExprKind, ProcId, Program};
use rustc_hash::FxHashMap;

use super::elaborate::elaborate;
use super::wiring::{Readiness, Wiring, is_overfull};
use super::{ChannelId, Hierarchy, Instance, InstanceId, ProcObserver, Wait, WaitCause};
use crate::compile::Compiler;
use crate::thread::{Owner, Stop, Thread, misplaced};
use crate::{Evaluator, Failure};

/// The depth that hardware gives a channel which states none.
const DEFAULT_DEPTH: u32 = 1;

/// A running design. Channels have no limit on their depth, unless [`Network::bound_channels`] gives them one.
pub struct Network<'a> {
    evaluator: &'a mut Evaluator,
    program: &'a Program,
    design: Hierarchy,
    /// One that is longer than its depth ends with a value that is only on offer: its sender waits until it fits.
    queues: Vec<VecDeque<Value>>,
    depths: Vec<Option<u32>>,
    /// In the order in which they run.
    processes: Vec<Process>,
}

struct Process {
    instance: InstanceId,
    code: usize,
    /// Its first slots hold the members and then the state.
    thread: Thread,
    state: std::ops::Range<usize>,
    /// Writes to the state that must wait for the end of the activation.
    pending_writes: Vec<(usize, Value)>,
    readiness: Readiness,
}

impl<'a> Network<'a> {
    /// Elaborates `top`, whose `config` must take only channels.
    pub fn new(
        evaluator: &'a mut Evaluator,
        program: &'a Program,
        top: ProcId,
        observer: &mut dyn ProcObserver,
    ) -> Result<Self, Failure> {
        let design = elaborate(evaluator, program, top, observer)?;
        evaluator.begin(program, u64::MAX);
        let mut codes = FxHashMap::default();
        let mut processes = Vec::new();
        for &instance in &design.run_order {
            let proc = design.instances[instance].proc;
            let code = match codes.get(&proc) {
                Some(&code) => code,
                None => evaluator.add_code(
                    Compiler::new(program, &evaluator.options).activation(&program[proc])?,
                ),
            };
            codes.insert(proc, code);
            processes.push(Process::new(instance, code, &design.instances[instance]));
        }
        Ok(Network {
            evaluator,
            program,
            queues: vec![VecDeque::new(); design.channels.len()],
            depths: vec![None; design.channels.len()],
            design,
            processes,
        })
    }

    /// The instances and channels that it runs.
    pub fn design(&self) -> &Hierarchy {
        &self.design
    }

    /// Makes a send wait while its channel is full. A channel that states no depth gets the hardware's default, unless
    /// the top declares it: that one belongs to the test bench.
    pub fn bound_channels(&mut self) {
        for (depth, channel) in self.depths.iter_mut().zip(&self.design.channels) {
            let declaration = channel.declaration.filter(|_| !channel.single_value);
            if let Some(ExprKind::NewChannel(declared)) =
                declaration.map(|id| &self.program[id].kind)
            {
                *depth =
                    declared.attributes.depth.or((channel.owner != 0).then_some(DEFAULT_DEPTH));
            }
        }
    }

    /// The most values that a channel can hold, if there is a limit.
    pub fn depth(&self, channel: ChannelId) -> Option<u32> {
        self.depths[channel]
    }

    /// Each channel that an instance waits for now, with `Out` if it is full and `In` if it is empty.
    pub fn stalls(&self) -> impl Iterator<Item = (ChannelId, Direction)> {
        let waits = self.processes.iter().flat_map(Process::waits);
        waits.filter_map(|(channel, _, direction)| {
            let queue = &self.queues[channel];
            let persists = match direction {
                Direction::Out => is_overfull(queue, self.depths[channel]),
                Direction::In => queue.is_empty(),
            };
            persists.then_some((channel, direction))
        })
    }

    /// Each instance that is between activations, with its state. Before the first tick, that is all.
    pub fn states(&self) -> impl Iterator<Item = (InstanceId, &[Value])> {
        let resting = self.processes.iter().filter(|process| !process.thread.is_running());
        resting.map(|process| (process.instance, &process.thread.slots[process.state.clone()]))
    }

    /// Sends a value from outside the design.
    pub fn push(&mut self, channel: ChannelId, value: Value) {
        if self.design.channels[channel].single_value {
            self.queues[channel].clear();
        }
        self.queues[channel].push_back(value);
    }

    /// Takes the first value of a channel, as the world outside would.
    pub fn pop(&mut self, channel: ChannelId) -> Option<Value> {
        self.queues[channel].pop_front()
    }

    /// Runs each instance until it blocks or finishes an activation. Gives false if none could run:
    /// then none ever will, unless a value is pushed.
    pub fn tick(&mut self, observer: &mut dyn ProcObserver) -> Result<bool, Failure> {
        let mut any_ran = false;
        for process in &mut self.processes {
            let readiness = &mut process.readiness;
            readiness
                .full_channel
                .take_if(|&mut (id, _)| !is_overfull(&self.queues[id], self.depths[id]));
            let is_empty = |&(channel, _): &(ChannelId, Span)| self.queues[channel].is_empty();
            if readiness.full_channel.is_some()
                || (readiness.asleep && readiness.empty_channels.iter().all(is_empty))
            {
                continue;
            }
            any_ran = true;
            let instance = process.instance;
            let mut turn = Turn {
                evaluator: self.evaluator,
                program: self.program,
                wiring: Wiring {
                    design: &self.design,
                    queues: &mut self.queues,
                    depths: &self.depths,
                    instance,
                    readiness,
                    observer,
                },
                thread: &mut process.thread,
                state: process.state.clone(),
                pending_writes: &mut process.pending_writes,
            };
            turn.run(process.code).map_err(|failure| {
                failure.map(|diagnostic| {
                    diagnostic.note(format!("in proc `{}`", self.design.path(instance)))
                })
            })?;
        }
        Ok(any_ran)
    }

    /// What each instance that cannot go on waits for, the top first.
    pub fn waits(&self) -> Vec<Wait> {
        let mut processes = Vec::from_iter(&self.processes);
        processes.sort_by_key(|process| process.instance);
        let mut waits = Vec::new();
        for process in processes {
            waits.extend(process.waits().map(|(channel, span, direction)| Wait {
                instance: self.design.path(process.instance),
                channel: self.design.channel_path(channel),
                span: Some(span),
                cause: match (direction, self.depths[channel]) {
                    (Direction::Out, Some(depth)) => WaitCause::Sending { depth },
                    _ if process.thread.is_running() => WaitCause::Receiving,
                    _ => WaitCause::Polling,
                },
            }));
        }
        waits
    }
}

impl Process {
    /// The operations that it had stopped at when its last turn ended.
    fn waits(&self) -> impl Iterator<Item = (ChannelId, Span, Direction)> {
        let Readiness { full_channel, empty_channels, asleep, .. } = &self.readiness;
        let sends = full_channel.map(|(channel, span)| (channel, span, Direction::Out));
        let receives = empty_channels.iter().filter(move |_| *asleep);
        sends.into_iter().chain(receives.map(|&(channel, span)| (channel, span, Direction::In)))
    }

    fn new(instance: InstanceId, code: usize, start: &Instance) -> Process {
        let values = [start.members.as_slice(), &start.initial_state].concat();
        let state = start.members.len()..values.len();
        let mut thread = Thread::default();
        thread.slots = values;
        Process {
            instance,
            code,
            thread,
            state,
            pending_writes: Vec::new(),
            readiness: Readiness::default(),
        }
    }
}

/// One instance's part of a tick.
struct Turn<'a> {
    evaluator: &'a mut Evaluator,
    program: &'a Program,
    wiring: Wiring<'a>,
    thread: &'a mut Thread,
    state: std::ops::Range<usize>,
    pending_writes: &'a mut Vec<(usize, Value)>,
}

impl Turn<'_> {
    fn run(&mut self, code: usize) -> Result<(), Failure> {
        let readiness = &mut *self.wiring.readiness;
        readiness.asleep = false;
        readiness.empty_channels.clear();
        if !self.thread.is_running() {
            readiness.idle.begin(&self.thread.slots[self.state.clone()]);
            self.thread.start(code);
        }
        loop {
            let (request, mut operands) = match self.thread.resume(
                self.evaluator,
                self.program,
                Owner::Process(&mut self.wiring),
            )? {
                Stop::Returned(_) => break,
                Stop::Waits => return Ok(()),
                Stop::Request(request, operands) => (request, operands),
            };
            let state_slot = |element: u32| self.state.start + element as usize;
            let answer = match self.program[request].kind {
                ExprKind::ReadState { element, .. } => {
                    self.thread.slots[state_slot(element)].clone()
                }
                ExprKind::WriteState { element, .. } => {
                    self.pending_writes.push((state_slot(element), operands.swap_remove(0)));
                    Value::unit()
                }
                _ => return Err(misplaced(self.program, request)),
            };
            self.thread.answer(self.evaluator, answer);
        }
        self.finish_activation();
        Ok(())
    }

    fn finish_activation(&mut self) {
        let readiness = &mut *self.wiring.readiness;
        for (slot, value) in self.pending_writes.drain(..) {
            self.thread.slots[slot] = value;
        }
        if std::mem::take(&mut self.thread.traced) {
            readiness.idle.note_effect();
        }
        let state = &self.thread.slots[self.state.clone()];
        readiness.asleep = readiness.idle.end(state);
        self.wiring.observer.activated(self.wiring.instance, state);
    }
}
