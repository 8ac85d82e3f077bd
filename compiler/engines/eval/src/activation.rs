//! One running proc, and the queues between such procs.

use std::collections::VecDeque;
use std::rc::Rc;

use dslx_bits::Value;
use dslx_ir::{
    ChannelKind, ChannelOps, ChannelRef, Direction, EntityRef, LinkId, Network, Node, NodeId, Op,
    Proc, SecondaryMap, StateId,
};

use crate::frame::Frame;
use crate::function::Machine;
use crate::{
    Blocked, CompiledActivation, CompiledProc, CompiledQueue, Events, Failure, Ports, Step,
    Transfer,
};

/// What the procs have in common.
pub(crate) struct Shared<'p> {
    pub machine: Machine<'p>,
    pub queues: SecondaryMap<LinkId, VecDeque<Value>>,
    /// Where a link has one, it holds the values instead.
    pub compiled_queues: SecondaryMap<LinkId, Option<Rc<dyn CompiledQueue>>>,
    pub transfers: Option<Vec<Transfer>>,
    /// Counts transfers and changes of state.
    pub activity: u64,
}

/// One proc's run through its graph, which may stop at a receive and go on later.
pub(crate) struct Activation<'p> {
    instance: usize,
    proc: &'p Proc,
    frame: Frame,
    state: Vec<Value>,
    next_state: Vec<Option<Value>>,
    /// The first node that has not run.
    cursor: usize,
    /// The nodes after `cursor` that have run.
    is_done: Vec<bool>,
    /// Once there is one, it does all the work, and `cursor` is the receive at which it waits.
    compiled: Option<Box<dyn CompiledActivation>>,
    is_midway: bool,
    pub completed: u64,
}

impl Shared<'_> {
    pub fn push(&mut self, network: &Network, link: LinkId, value: Value) {
        if let Some(queue) = self.compiled_queue(link) {
            return queue.push(&value);
        }
        if network.links[link].kind == ChannelKind::SingleValue {
            self.queues[link].clear();
        }
        self.queues[link].push_back(value);
    }

    pub fn pop(&mut self, link: LinkId) -> Option<Value> {
        match self.compiled_queue(link) {
            Some(queue) => queue.pop(),
            None => self.queues[link].pop_front(),
        }
    }

    fn receive(&mut self, network: &Network, link: LinkId) -> Option<Value> {
        match network.links[link].kind {
            ChannelKind::SingleValue => self.queues[link].front().cloned(),
            ChannelKind::Streaming => self.pop(link),
        }
    }

    fn is_empty(&self, link: LinkId) -> bool {
        self.compiled_queue(link)
            .map_or_else(|| self.queues[link].is_empty(), CompiledQueue::is_empty)
    }

    pub fn compiled_queue(&self, link: LinkId) -> Option<&dyn CompiledQueue> {
        self.compiled_queues.get(link)?.as_deref()
    }
}

impl<'p> Activation<'p> {
    pub fn new(instance: usize, proc: &'p Proc) -> Activation<'p> {
        Activation {
            instance,
            proc,
            frame: Frame::new(&proc.graph, None),
            state: proc.state.values().map(|element| element.init.clone()).collect(),
            next_state: vec![None; proc.state.len()],
            cursor: 0,
            is_done: vec![false; proc.graph.len()],
            compiled: None,
            is_midway: false,
            completed: 0,
        }
    }

    pub fn state(&self) -> Vec<Value> {
        self.compiled.as_ref().map_or_else(|| self.state.clone(), |compiled| compiled.state())
    }

    /// Whether it is interpreted, and no activation is under way.
    pub fn can_adopt(&self) -> bool {
        self.compiled.is_none() && !self.is_midway
    }

    /// Moves to native code, with its queues to other procs unless their transfers are being recorded.
    pub fn adopt(&mut self, code: &dyn CompiledProc, network: &Network, shared: &mut Shared) {
        let mut compiled = code.instantiate(&self.state);
        for channel in self.proc.graph.iter().filter_map(|(_, node)| node.op.channel()) {
            let link = network.instances[self.instance].link(channel);
            if network.links[link].ops == ChannelOps::SendReceive
                && network.links[link].kind == ChannelKind::Streaming
                && shared.transfers.is_none()
            {
                compiled.connect(channel, &mut shared.compiled_queues[link]);
                for value in std::mem::take(&mut shared.queues[link]) {
                    shared.push(network, link, value);
                }
            }
        }
        self.compiled = Some(compiled);
    }

    pub fn waits(&self, network: &Network, shared: &Shared) -> Option<Blocked> {
        self.is_midway
            .then(|| self.waits_at(&self.proc.graph[NodeId::new(self.cursor)], network, shared))?
    }

    /// The node's operands must have run.
    fn waits_at(&self, node: &Node, network: &Network, shared: &Shared) -> Option<Blocked> {
        let Op::Receive { channel, blocking: true } = node.op else { return None };
        let link = network.instances[self.instance].link(channel);
        ((self.compiled.is_some() || self.frame.is_enabled(node)) && shared.is_empty(link))
            .then_some(Blocked { instance: self.instance, link, pos: node.pos })
    }

    /// Returns whether any node ran.
    pub fn advance(&mut self, network: &Network, shared: &mut Shared<'p>) -> Result<bool, Failure> {
        if self.waits(network, shared).is_some() {
            return Ok(false);
        }
        let step = match &mut self.compiled {
            Some(compiled) => compiled.advance(&mut Wiring {
                network,
                shared,
                instance: self.instance,
                proc: self.proc,
            })?,
            None => self.interpret(network, shared)?,
        };
        (self.cursor, self.is_midway) = match step {
            Step::Waits(node) => (node.index(), true),
            Step::Ended { changed_state } => {
                shared.activity += u64::from(changed_state);
                self.completed += 1;
                (0, false)
            }
        };
        Ok(true)
    }

    fn interpret(&mut self, network: &Network, shared: &mut Shared<'p>) -> Result<Step, Failure> {
        while self.cursor < self.proc.graph.len() {
            if !std::mem::take(&mut self.is_done[self.cursor]) {
                let id = NodeId::new(self.cursor);
                if self.waits_at(&self.proc.graph[id], network, shared).is_some() {
                    return Ok(Step::Waits(id));
                }
                self.run(id, network, shared)?;
            }
            self.cursor += 1;
        }
        let mut changed_state = false;
        for (state, next) in self.state.iter_mut().zip(&mut self.next_state) {
            if let Some(next) = next.take() {
                changed_state |= *state != next;
                *state = next;
            }
        }
        self.frame.restart();
        shared.machine.steps += self.proc.graph.len() as u64;
        Ok(Step::Ended { changed_state })
    }

    /// Runs the nodes past the cursor that depend on no waiting one. Operations on one channel stay in order.
    pub fn run_ahead(
        &mut self,
        network: &Network,
        shared: &mut Shared<'p>,
    ) -> Result<bool, Failure> {
        if self.compiled.is_some() {
            return Ok(false);
        }
        let mut has_run = false;
        let mut held_channels = Vec::new();
        for (id, node) in self.proc.graph.iter().skip(self.cursor) {
            if self.is_done[id.index()] {
                continue;
            }
            let channel =
                node.op.channel().map(|channel| (channel, matches!(node.op, Op::Send { .. })));
            let can_run = node
                .operands
                .iter()
                .all(|operand| operand.index() < self.cursor || self.is_done[operand.index()])
                && channel.is_none_or(|channel| !held_channels.contains(&channel))
                && self.waits_at(node, network, shared).is_none();
            if can_run {
                self.run(id, network, shared)?;
                self.is_done[id.index()] = true;
                has_run = true;
            } else {
                held_channels.extend(channel);
            }
        }
        Ok(has_run)
    }

    fn run(
        &mut self,
        id: NodeId,
        network: &Network,
        shared: &mut Shared<'p>,
    ) -> Result<(), Failure> {
        let node = &self.proc.graph[id];
        let mut wiring = Wiring { network, shared, instance: self.instance, proc: self.proc };
        let value = match node.op {
            Op::Send { channel } => {
                if self.frame.is_enabled(node) {
                    wiring.send(id, channel, self.frame.take(node.operands[1]));
                }
                Value::Token
            }
            Op::Receive { channel, blocking } => {
                let data =
                    self.frame.is_enabled(node).then(|| wiring.receive(id, channel)).flatten();
                let valid = (!blocking).then(|| Value::from_bool(data.is_some()));
                let data = data.unwrap_or_else(|| {
                    self.proc.channel(shared.machine.package, channel).ty.zero()
                });
                Value::tuple([Value::Token, data].into_iter().chain(valid))
            }
            Op::StateRead { state, .. } => self.state[state.index()].clone(),
            Op::NextValue { state, .. } => self.write_state(state, node).map(|()| Value::unit())?,
            _ => shared.machine.evaluate(&mut self.frame, node)?,
        };
        self.frame.release(node);
        self.frame.set(id, value);
        Ok(())
    }

    fn write_state(&mut self, state: StateId, node: &Node) -> Result<(), Failure> {
        if self.frame.is_enabled(node)
            && self.next_state[state.index()].replace(self.frame.take(node.operands[0])).is_some()
        {
            return Err(Failure::written_twice(self.proc, state, node.pos));
        }
        Ok(())
    }
}

/// One instance's view of the queues.
struct Wiring<'a, 'p> {
    network: &'a Network,
    shared: &'a mut Shared<'p>,
    instance: usize,
    proc: &'p Proc,
}

impl Wiring<'_, '_> {
    fn note(&mut self, node: NodeId, link: LinkId, direction: Direction, value: &Value) {
        self.shared.activity += 1;
        if let Some(transfers) = &mut self.shared.transfers {
            transfers.push(Transfer {
                instance: self.instance,
                node,
                link,
                direction,
                value: value.clone(),
                pos: self.proc.graph[node].pos,
            });
        }
    }
}

impl Ports for Wiring<'_, '_> {
    fn send(&mut self, node: NodeId, channel: ChannelRef, value: Value) {
        let link = self.network.instances[self.instance].link(channel);
        self.note(node, link, Direction::Send, &value);
        self.shared.push(self.network, link, value);
    }

    fn receive(&mut self, node: NodeId, channel: ChannelRef) -> Option<Value> {
        let link = self.network.instances[self.instance].link(channel);
        self.shared
            .receive(self.network, link)
            .inspect(|value| self.note(node, link, Direction::Receive, value))
    }

    fn count_transfers(&mut self, count: u64) {
        self.shared.activity += count;
    }

    fn events(&mut self) -> &mut Events {
        &mut self.shared.machine.events
    }
}
