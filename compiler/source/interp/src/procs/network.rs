//! Runs the instances of a design in turn.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_diag::Span;
use dslx_hir::{Direction, ExprKind, ProcId, Program, Receive};
use rustc_hash::FxHashMap;

use super::elaborate::elaborate;
use super::idle::IdleWatch;
use super::{ChannelId, Hierarchy, Instance, InstanceId, ProcObserver, Transfer, Wait, WaitCause};
use crate::compile::Compiler;
use crate::thread::{Stop, Thread, misplaced};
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
    /// The empty channels that the current or last activation tried to receive from.
    empty_channels: Vec<(ChannelId, Span)>,
    /// Whether there is no point in running until one of those has a value.
    asleep: bool,
    /// The send that the process waits at. It comes before `asleep`.
    full_channel: Option<(ChannelId, Span)>,
    idle: IdleWatch,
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
            process
                .full_channel
                .take_if(|&mut (id, _)| !is_overfull(&self.queues[id], self.depths[id]));
            if process.full_channel.is_some() {
                continue;
            }
            if process.asleep
                && process
                    .empty_channels
                    .iter()
                    .all(|&(channel, _)| self.queues[channel].is_empty())
            {
                continue;
            }
            any_ran = true;
            let mut turn = Turn {
                evaluator: self.evaluator,
                program: self.program,
                design: &self.design,
                queues: &mut self.queues,
                depths: &self.depths,
                observer,
                process,
            };
            let instance = turn.process.instance;
            turn.run().map_err(|failure| {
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

fn is_overfull(queue: &VecDeque<Value>, depth: Option<u32>) -> bool {
    depth.is_some_and(|depth| queue.len() > depth as usize)
}

impl Process {
    /// The operations that it had stopped at when its last turn ended.
    fn waits(&self) -> impl Iterator<Item = (ChannelId, Span, Direction)> {
        let sends = self.full_channel.map(|(channel, span)| (channel, span, Direction::Out));
        let receives = self.empty_channels.iter().filter(|_| self.asleep);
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
            empty_channels: Vec::new(),
            asleep: false,
            full_channel: None,
            idle: IdleWatch::default(),
        }
    }
}

/// One instance's part of a tick.
struct Turn<'a> {
    evaluator: &'a mut Evaluator,
    program: &'a Program,
    design: &'a Hierarchy,
    queues: &'a mut [VecDeque<Value>],
    depths: &'a [Option<u32>],
    observer: &'a mut dyn ProcObserver,
    process: &'a mut Process,
}

impl Turn<'_> {
    fn run(&mut self) -> Result<(), Failure> {
        let process = &mut *self.process;
        process.asleep = false;
        process.empty_channels.clear();
        if !process.thread.is_running() {
            process.idle.begin(&process.thread.slots[process.state.clone()]);
            process.thread.start(process.code);
        }
        while let Stop::Request(request, mut operands) =
            self.process.thread.resume(self.evaluator, self.program, self.observer)?
        {
            let node = &self.program[request];
            let state_slot = |element: u32| self.process.state.start + element as usize;
            let answer = match &node.kind {
                ExprKind::Send(send) => {
                    if send.condition.is_none() || operands[2].is_true() {
                        self.send(
                            channel_id(&operands[1]),
                            operands.pop().unwrap_or_default(),
                            node.span,
                        );
                    }
                    Value::Token
                }
                ExprKind::Receive(receive) => match self.receive(receive, &operands, node.span) {
                    Some(answer) => answer,
                    None => return Ok(()),
                },
                &ExprKind::ReadState { element, .. } => {
                    self.process.thread.slots[state_slot(element)].clone()
                }
                &ExprKind::WriteState { element, .. } => {
                    let write = (state_slot(element), operands.swap_remove(0));
                    self.process.pending_writes.push(write);
                    Value::unit()
                }
                _ => return Err(misplaced(self.program, request)),
            };
            self.process.thread.answer(self.evaluator, answer);
            if self.process.full_channel.is_some() {
                return Ok(());
            }
        }
        self.finish_activation();
        Ok(())
    }

    fn finish_activation(&mut self) {
        let process = &mut *self.process;
        for (slot, value) in process.pending_writes.drain(..) {
            process.thread.slots[slot] = value;
        }
        if std::mem::take(&mut process.thread.traced) {
            process.idle.note_effect();
        }
        let state = &process.thread.slots[process.state.clone()];
        process.asleep = process.idle.end(state);
        self.observer.activated(process.instance, state);
    }

    fn send(&mut self, channel: ChannelId, value: Value, span: Span) {
        self.note_transfer(channel, Direction::Out, &value, span);
        if self.design.channels[channel].single_value {
            self.queues[channel].clear();
        }
        self.queues[channel].push_back(value);
        if is_overfull(&self.queues[channel], self.depths[channel]) {
            self.process.full_channel = Some((channel, span));
        }
    }

    /// Gives the receive's value, or nothing if it blocks.
    fn receive(&mut self, receive: &Receive, operands: &[Value], span: Span) -> Option<Value> {
        let channel = channel_id(&operands[1]);
        let wanted = receive.condition.is_none() || operands[2].is_true();
        let queue = &mut self.queues[channel];
        let received = match receive.peeks || self.design.channels[channel].single_value {
            _ if !wanted => None,
            true => queue.front().cloned(),
            false => queue.pop_front(),
        };
        match &received {
            // What a peek saw stays until this proc takes it, so it is no reason to stay awake.
            Some(_) if receive.peeks && !self.design.channels[channel].single_value => {}
            Some(value) => self.note_transfer(channel, Direction::In, value, span),
            None if wanted && receive.blocking => {
                self.process.empty_channels.clear();
                self.process.empty_channels.push((channel, span));
                self.process.asleep = true;
                return None;
            }
            None if wanted => self.process.empty_channels.push((channel, span)),
            None => {}
        }
        let valid = received.is_some();
        let value = received.unwrap_or_else(|| operands[operands.len() - 1].clone());
        Some(if receive.blocking {
            Value::tuple([Value::Token, value])
        } else {
            Value::tuple([Value::Token, value, valid.into()])
        })
    }

    fn note_transfer(
        &mut self,
        channel: ChannelId,
        direction: Direction,
        value: &Value,
        span: Span,
    ) {
        self.process.idle.note_effect();
        self.observer.transfer(
            self.design,
            Transfer { instance: self.process.instance, channel, direction, value, span },
        );
    }
}

fn channel_id(handle: &Value) -> ChannelId {
    handle.bits().to_u64_saturating() as ChannelId
}
