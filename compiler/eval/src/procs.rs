//! Runs a network of procs. Channels are queues with no bound.

use std::collections::VecDeque;

use dslx_bits::Value;
use dslx_ir::{
    ChannelKind, Direction, EntityRef, LinkId, Network, Node, NodeId, Op, Package, Pos, Proc,
    ProcId, ProcInstance, SecondaryMap, StateId,
};

use crate::frame::Frame;
use crate::function::Machine;
use crate::{Events, Failure};

/// A proc that waits for a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blocked {
    /// An index into `Network::instances`.
    pub instance: usize,
    pub link: LinkId,
    pub pos: Option<Pos>,
}

/// A value that a proc sent or received.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transfer {
    pub instance: usize,
    pub link: LinkId,
    pub direction: Direction,
    pub value: Value,
    pub pos: Option<Pos>,
}

pub struct ProcRuntime<'p> {
    network: Network,
    activations: Vec<Activation<'p>>,
    shared: Shared<'p>,
    /// Children run before their parent, as in the DSLX interpreter, so that polling sees the same values.
    order: Vec<usize>,
    runs_ahead: bool,
}

/// What the procs have in common.
struct Shared<'p> {
    machine: Machine<'p>,
    queues: SecondaryMap<LinkId, VecDeque<Value>>,
    transfers: Option<Vec<Transfer>>,
    /// Counts transfers and changes of state.
    activity: u64,
}

/// One proc's run through its graph, which may stop at a receive and go on later.
struct Activation<'p> {
    instance: usize,
    proc: &'p Proc,
    frame: Frame,
    state: Vec<Value>,
    next_state: Vec<Option<Value>>,
    /// The first node that has not run.
    cursor: usize,
    /// The nodes after `cursor` that have run.
    is_done: Vec<bool>,
    completed: u64,
}

impl<'p> ProcRuntime<'p> {
    /// The error is a message for the user.
    pub fn new(package: &'p Package, top: ProcId) -> Result<ProcRuntime<'p>, String> {
        let network = Network::elaborate(package, top)?;
        let activations = network
            .instances
            .iter()
            .enumerate()
            .map(|(at, instance)| Activation::new(at, &package.procs[instance.proc]))
            .collect();
        let mut shared = Shared {
            machine: Machine::new(package),
            queues: SecondaryMap::new(),
            transfers: None,
            activity: 0,
        };
        for (link, channel) in network.links.iter() {
            shared.queues[link].extend(channel.initial_values.iter().cloned());
        }
        Ok(ProcRuntime {
            order: children_first(package, &network),
            network,
            activations,
            shared,
            runs_ahead: false,
        })
    }

    /// By default a proc stops at the first receive that waits, as the source does. Hardware also does
    /// whatever does not depend on that receive; with this, so does a waiting proc.
    pub fn run_ahead(&mut self) {
        self.runs_ahead = true;
    }

    /// Keeps each transfer from now on, for `take_transfers`.
    pub fn record_transfers(&mut self) {
        self.shared.transfers = Some(Vec::new());
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Sends from outside. The value must have the channel's type.
    pub fn push(&mut self, link: LinkId, value: Value) {
        debug_assert!(value.has_type(&self.network.links[link].ty));
        self.shared.push(&self.network, link, value);
    }

    /// Receives from outside.
    pub fn pop(&mut self, link: LinkId) -> Option<Value> {
        self.shared.queues[link].pop_front()
    }

    pub fn queue(&self, link: LinkId) -> &VecDeque<Value> {
        &self.shared.queues[link]
    }

    /// Lets each proc run until it ends an activation or waits. Returns whether any node ran.
    pub fn tick(&mut self) -> Result<bool, Failure> {
        let mut has_run = false;
        for &instance in &self.order {
            has_run |= self.activations[instance].advance(&self.network, &mut self.shared)?;
        }
        if self.runs_ahead {
            for activation in &mut self.activations {
                if activation.waits(&self.network, &self.shared).is_some() {
                    has_run |= activation.run_ahead(&self.network, &mut self.shared)?;
                }
            }
        }
        Ok(has_run)
    }

    /// Grows with each transfer and each change of state. While it stands still over whole activations, the network idles.
    pub fn activity(&self) -> u64 {
        self.shared.activity
    }

    pub fn blocked(&self) -> Vec<Blocked> {
        self.activations
            .iter()
            .filter_map(|activation| activation.waits(&self.network, &self.shared))
            .collect()
    }

    /// How many activations this instance has ended.
    pub fn completed(&self, instance: usize) -> u64 {
        self.activations[instance].completed
    }

    /// As the last whole activation left it.
    pub fn state(&self, instance: usize) -> &[Value] {
        &self.activations[instance].state
    }

    pub fn take_events(&mut self) -> Events {
        std::mem::take(&mut self.shared.machine.events)
    }

    pub fn take_transfers(&mut self) -> Vec<Transfer> {
        self.shared.transfers.as_mut().map(std::mem::take).unwrap_or_default()
    }
}

fn children_first(package: &Package, network: &Network) -> Vec<usize> {
    let mut order = Vec::new();
    // The ancestors of the next instance, each with the number of its children that are yet to end.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (at, instance) in network.instances.iter().enumerate() {
        open.push((
            at,
            package.procs[instance.proc]
                .scope
                .as_ref()
                .map_or(0, |scope| scope.instantiations.len()),
        ));
        while let Some((ended, _)) = open.pop_if(|(_, children)| *children == 0) {
            order.push(ended);
            if let Some((_, children)) = open.last_mut() {
                *children -= 1;
            }
        }
    }
    order
}

impl Shared<'_> {
    fn push(&mut self, network: &Network, link: LinkId, value: Value) {
        if network.links[link].kind == ChannelKind::SingleValue {
            self.queues[link].clear();
        }
        self.queues[link].push_back(value);
    }

    fn pop(&mut self, network: &Network, link: LinkId) -> Option<Value> {
        match network.links[link].kind {
            ChannelKind::SingleValue => self.queues[link].front().cloned(),
            ChannelKind::Streaming => self.queues[link].pop_front(),
        }
    }

    fn note(&mut self, transfer: impl FnOnce() -> Transfer) {
        self.activity += 1;
        if let Some(transfers) = &mut self.transfers {
            transfers.push(transfer());
        }
    }
}

impl<'p> Activation<'p> {
    fn new(instance: usize, proc: &'p Proc) -> Activation<'p> {
        Activation {
            instance,
            proc,
            frame: Frame::new(&proc.graph, None),
            state: proc.state.values().map(|element| element.init.clone()).collect(),
            next_state: vec![None; proc.state.len()],
            cursor: 0,
            is_done: vec![false; proc.graph.len()],
            completed: 0,
        }
    }

    fn bindings<'n>(&self, network: &'n Network) -> &'n ProcInstance {
        &network.instances[self.instance]
    }

    fn waits(&self, network: &Network, shared: &Shared) -> Option<Blocked> {
        (self.cursor < self.proc.graph.len())
            .then(|| self.waits_at(&self.proc.graph[NodeId::new(self.cursor)], network, shared))?
    }

    /// The node's operands must have run.
    fn waits_at(&self, node: &Node, network: &Network, shared: &Shared) -> Option<Blocked> {
        let Op::Receive { channel, blocking: true } = node.op else { return None };
        let link = self.bindings(network).link(channel);
        (self.frame.is_enabled(node) && shared.queues[link].is_empty()).then_some(Blocked {
            instance: self.instance,
            link,
            pos: node.pos,
        })
    }

    fn advance(&mut self, network: &Network, shared: &mut Shared) -> Result<bool, Failure> {
        let start = self.cursor;
        while self.cursor < self.proc.graph.len() {
            if !std::mem::take(&mut self.is_done[self.cursor]) {
                if self.waits(network, shared).is_some() {
                    return Ok(self.cursor > start);
                }
                self.run(NodeId::new(self.cursor), network, shared)?;
            }
            self.cursor += 1;
        }
        for (state, next) in self.state.iter_mut().zip(&mut self.next_state) {
            if let Some(next) = next.take() {
                shared.activity += u64::from(*state != next);
                *state = next;
            }
        }
        self.frame.restart();
        self.cursor = 0;
        self.completed += 1;
        Ok(true)
    }

    /// Runs the nodes past the cursor that depend on no waiting one. Operations on one channel stay in order.
    fn run_ahead(&mut self, network: &Network, shared: &mut Shared) -> Result<bool, Failure> {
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

    fn run(&mut self, id: NodeId, network: &Network, shared: &mut Shared) -> Result<(), Failure> {
        let node = &self.proc.graph[id];
        let (instance, pos) = (self.instance, node.pos);
        let value = match node.op {
            Op::Send { channel } => {
                if self.frame.is_enabled(node) {
                    let (link, value) =
                        (self.bindings(network).link(channel), self.frame.take(node.operands[1]));
                    shared.note(|| Transfer {
                        instance,
                        link,
                        direction: Direction::Send,
                        value: value.clone(),
                        pos,
                    });
                    shared.push(network, link, value);
                }
                Value::Token
            }
            Op::Receive { channel, blocking } => {
                let link = self.bindings(network).link(channel);
                let data = self.frame.is_enabled(node).then(|| shared.pop(network, link)).flatten();
                if let Some(value) = &data {
                    shared.note(|| Transfer {
                        instance,
                        link,
                        direction: Direction::Receive,
                        value: value.clone(),
                        pos,
                    });
                }
                let valid = (!blocking).then(|| Value::from_bool(data.is_some()));
                Value::tuple(
                    [Value::Token, data.unwrap_or_else(|| network.links[link].ty.zero())]
                        .into_iter()
                        .chain(valid),
                )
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
            let message = format!(
                "state `{}` of `{}` is written twice in one activation",
                self.proc.state[state].name, self.proc.name
            );
            return Err(Failure { message, label: None, pos: node.pos });
        }
        Ok(())
    }
}
