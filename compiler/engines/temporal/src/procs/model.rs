//! A network of procs as a machine.
//!
//! A step is a *tick*, as in a test: each proc in turn runs until it ends an activation or must wait. A proc that waits
//! starts its activation again in the next tick, with registers that say which operations are done and what they gave.

use dslx_bits::Type;
use dslx_ir::{
    ChannelKind, ChannelOps, EntityRef, LinkId, Node, NodeId, Op, Operands, SecondaryMap,
};
use dslx_prove::Domain;

use super::queue::Queue;
use crate::design::{Design, Domains};
use crate::waveform::Signal;
use crate::{Check, Machine};

/// What the channels between procs do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Timing {
    /// They give any values, so each proc stands alone.
    Unconnected,
    /// A value may take any time to arrive, so a non-blocking receive may always find nothing.
    Any,
    /// A value is there as soon as it is sent, as in a test. Runs that overfill a queue do not count.
    AsTested,
}

/// What stands for a channel.
enum Link {
    /// It gives any values. They are *invented* unless it is an input of the top.
    Free,
    /// An input of a test, with whether a receive has found it empty in this tick.
    Fed(NodeId),
    /// Nothing receives from it.
    Sink,
    Queue(Queue),
}

/// An assertion or a cover of one instance. It fires only once the instance has got that far.
#[derive(Clone)]
pub(super) struct Site {
    pub instance: usize,
    pub check: Check,
}

/// A value that may pass in a tick.
#[derive(Clone, Copy)]
pub(super) struct Transfer {
    pub link: LinkId,
    pub happens: NodeId,
    pub value: NodeId,
}

/// A send or receive of one instance.
pub(super) struct Operation {
    pub instance: usize,
    /// In its proc's graph.
    pub node: NodeId,
    pub is_send: bool,
    pub transfer: Transfer,
    /// Whether the instance's turn ends here.
    blocks: NodeId,
}

pub(super) struct Model<'a> {
    pub machine: Machine,
    design: &'a Design<'a>,
    domains: &'a Domains,
    timing: Timing,
    /// The instances whose sites are asked about.
    watched: Vec<usize>,
    /// By link.
    channels: Vec<Link>,
    /// These are in the order in which a tick meets them.
    pub sites: Vec<Site>,
    pub operations: Vec<Operation>,
    /// What the outside gives.
    pub inputs: Vec<Transfer>,
    /// Values that no proc has sent.
    pub inventions: Vec<Transfer>,
    /// By instance, whether it ends an activation.
    pub finishes: Vec<NodeId>,
    pub signals: Vec<Signal>,
}

impl<'a> Model<'a> {
    /// The error names a limit.
    pub fn new(
        design: &'a Design<'a>,
        domains: &'a Domains,
        (timing, watched): (Timing, Vec<usize>),
        capacities: &SecondaryMap<LinkId, usize>,
    ) -> Result<Model<'a>, String> {
        let mut model = Model {
            machine: Machine::new(),
            design,
            domains,
            timing,
            watched,
            channels: Vec::new(),
            sites: Vec::new(),
            operations: Vec::new(),
            inputs: Vec::new(),
            inventions: Vec::new(),
            finishes: vec![NodeId::new(0); design.paths.len()],
            signals: Vec::new(),
        };
        for link in design.network.links.keys() {
            let channel = model.channel(link, capacities[link]);
            model.channels.push(channel);
        }
        design.order.iter().try_for_each(|&instance| model.turn(instance))?;
        if timing == Timing::Any {
            model.release_jams();
        }
        for channel in &model.channels {
            if let Link::Queue(queue) = channel {
                queue.close(&mut model.machine);
            }
        }
        Ok(model)
    }

    fn channel(&mut self, link: LinkId, capacity: usize) -> Link {
        let (design, is_test) = (self.design, self.timing == Timing::AsTested);
        let channel = &design.network.links[link];
        let is_streaming = channel.kind == ChannelKind::Streaming;
        let is_plain =
            is_streaming && design.senders[link].len() <= 1 && design.receivers[link].len() == 1;
        match channel.ops {
            _ if design.receivers[link].is_empty() => Link::Sink,
            ChannelOps::ReceiveOnly if !is_test => Link::Free,
            ChannelOps::ReceiveOnly if is_streaming => Link::Fed(self.machine.builder.bool(false)),
            ChannelOps::ReceiveOnly => {
                let (happens, value) =
                    (self.machine.input("changes", &Type::BOOL), self.any_value(link));
                let mut queue = Queue::new(&mut self.machine, channel, 1);
                queue.pop(&mut self.machine, happens);
                queue.push(&mut self.machine, happens, value);
                self.inputs.push(Transfer { link, happens, value });
                Link::Queue(queue)
            }
            _ if is_test || is_plain && self.timing == Timing::Any => {
                let capacity = if is_streaming { capacity } else { 1 };
                Link::Queue(Queue::new(&mut self.machine, channel, capacity))
            }
            _ => Link::Free,
        }
    }

    fn any_value(&mut self, link: LinkId) -> NodeId {
        let channel = &self.design.network.links[link];
        let domain = self
            .domains
            .get(&self.design.channel_name(link))
            .filter(|_| !self.design.is_inner(link));
        self.machine.input_within(
            channel.name.as_str(),
            &channel.ty,
            domain.unwrap_or(&Domain::Any),
        )
    }

    fn can_block(&self, op: &Op, link: LinkId) -> bool {
        let is_blocking = matches!(op, Op::Receive { blocking: true, .. });
        match self.channels[link.index()] {
            Link::Free | Link::Sink => false,
            Link::Fed(_) => is_blocking,
            Link::Queue(_) => is_blocking || self.timing == Timing::Any,
        }
    }

    fn turn(&mut self, instance: usize) -> Result<(), String> {
        let (design, proc) = (self.design, self.design.proc(instance));
        let link_of =
            |node: &Node| Some(design.network.instances[instance].link(node.op.channel()?));
        let path = Vec::from_iter(design.paths[instance].split('.').map(str::to_owned));
        let mut state = Vec::new();
        for element in proc.state.values() {
            let now = self.machine.register(
                element.name.as_str(),
                &element.ty,
                Some(element.init.clone()),
            );
            let name = element.name.trim_start_matches('_').to_owned();
            self.signals.push(([&path[..], &[name]].concat(), now));
            state.push(now);
        }
        let blocks = |node: &Node| link_of(node).is_some_and(|link| self.can_block(&node.op, link));
        let last_to_block = proc.graph.iter().rfind(|(_, node)| blocks(node)).map(|(id, _)| id);

        let (mut is_reached, mut next) = (self.machine.builder.bool(true), state.clone());
        // For each operation that a later one may hold up: its registers, whether it is done, and its result.
        let (mut copies, mut memories) = (Vec::<NodeId>::new(), Vec::new());
        for (id, node) in proc.graph.iter() {
            let m = &mut self.machine;
            let operands: Operands = node.operands.iter().map(|own| copies[own.index()]).collect();
            let is_enabled =
                node.predicate().map_or_else(|| m.builder.bool(true), |own| copies[own.index()]);
            copies.push(match (&node.op, link_of(node)) {
                (Op::StateRead { state: element, .. }, _) => state[element.index()],
                (Op::NextValue { state: element, .. }, _) => {
                    next[element.index()] =
                        m.builder.mux(is_enabled, operands[0], next[element.index()]);
                    m.builder.zero(&node.ty)
                }
                (_, Some(link)) => {
                    let memory = last_to_block.filter(|&last| id < last).map(|_| {
                        (m.flag("is_done"), m.register("result", &node.ty, Some(node.ty.zero())))
                    });
                    let mut wants = m.builder.and(is_reached, is_enabled);
                    wants = memory.map_or(wants, |(is_done, _)| m.but_not(wants, is_done));
                    let mut result = self.operate(instance, id, link, wants, &operands);
                    let (m, operation) =
                        (&mut self.machine, &self.operations[self.operations.len() - 1]);
                    is_reached = m.but_not(is_reached, operation.blocks);
                    if let Some((is_done, held)) = memory {
                        result = m.builder.mux(is_done, held, result);
                        memories.push([is_done, held, is_reached, result]);
                    }
                    let name = format!("{}_{}", design.channel_name(link), id.index());
                    let Transfer { happens, value, .. } = operation.transfer;
                    for (field, node) in [("valid", happens), ("data", value)] {
                        self.signals
                            .push(([&path[..], &[name.clone(), field.to_owned()]].concat(), node));
                    }
                    result
                }
                _ => {
                    let value = m.copy_node(design.package, node, &operands)?;
                    for check in m.take_checks() {
                        let fires = m.builder.and(is_reached, check.fires);
                        self.sites.push(Site { instance, check: Check { fires, ..check } });
                    }
                    value
                }
            });
        }

        let (m, finishes) = (&mut self.machine, is_reached);
        for (now, next) in state.into_iter().zip(next) {
            let next = m.builder.mux(finishes, next, now);
            m.set_next(now, next);
        }
        for [is_done, held, has_passed, result] in memories {
            let (stays, ty) = (m.but_not(has_passed, finishes), m.builder.ty(held).clone());
            let nothing = m.builder.zero(&ty);
            let kept = m.builder.mux(stays, result, nothing);
            m.set_next(is_done, stays);
            m.set_next(held, kept);
        }
        self.finishes[instance] = finishes;
        Ok(())
    }

    /// Adds a send or receive to the operations, and gives its result.
    fn operate(
        &mut self,
        instance: usize,
        node: NodeId,
        link: LinkId,
        wants: NodeId,
        operands: &[NodeId],
    ) -> NodeId {
        let op = &self.design.proc(instance).graph[node].op;
        let (transfer, blocks) = match *op {
            Op::Receive { blocking, .. } => self.receive(link, wants, blocking),
            _ => self.send(Transfer { link, happens: wants, value: operands[1] }),
        };
        let is_send = matches!(op, Op::Send { .. });
        self.operations.push(Operation { instance, node, is_send, transfer, blocks });
        let builder = &mut self.machine.builder;
        let fields = [builder.token(), transfer.value, transfer.happens];
        match *op {
            Op::Receive { blocking, .. } => builder.tuple(&fields[..if blocking { 2 } else { 3 }]),
            _ => fields[0],
        }
    }

    /// What is sent of what is offered, and whether the proc must wait.
    fn send(&mut self, offer: Transfer) -> (Transfer, NodeId) {
        let m = &mut self.machine;
        let (wants, never) = (offer.happens, m.builder.bool(false));
        let Link::Queue(queue) = &mut self.channels[offer.link.index()] else {
            return (offer, never);
        };
        if self.design.network.links[offer.link].kind == ChannelKind::SingleValue {
            queue.pop(m, wants);
        }
        let stores = m.but_not(wants, queue.is_cut);
        let lacks_room = m.builder.and(stores, queue.is_full());
        queue.push(m, stores, offer.value);
        if self.timing == Timing::AsTested {
            let has_room = m.builder.not(lacks_room);
            m.assume(has_room);
            return (offer, never);
        }
        let is_patient = match has_detour(self.design, offer.link, &self.watched) {
            true => m.input("is_patient", &Type::BOOL),
            false => m.builder.bool(true),
        };
        let (blocks, cuts) =
            (m.builder.and(lacks_room, is_patient), m.but_not(lacks_room, is_patient));
        queue.is_cut = m.builder.or(queue.is_cut, cuts);
        (Transfer { happens: m.but_not(wants, blocks), ..offer }, blocks)
    }

    /// What is received, which is zero if nothing is, and whether the proc must wait.
    fn receive(&mut self, link: LinkId, wants: NodeId, is_blocking: bool) -> (Transfer, NodeId) {
        let (any_value, channel) = (self.any_value(link), &self.design.network.links[link]);
        let (m, is_test) = (&mut self.machine, self.timing == Timing::AsTested);
        let (always, never) = (m.builder.bool(true), m.builder.bool(false));
        // Where timing is free, a non-blocking receive either finds nothing or comes late enough to find the next value.
        let insists = if is_blocking || is_test { always } else { m.input("finds", &Type::BOOL) };
        let tries = m.builder.and(wants, insists);
        let (is_there, value, is_free) = match &mut self.channels[link.index()] {
            Link::Free | Link::Sink => (always, any_value, always),
            Link::Fed(is_drained) => {
                let arrives = m.input("arrives", &Type::BOOL);
                let is_there = m.but_not(arrives, *is_drained);
                let misses = m.but_not(tries, is_there);
                *is_drained = m.builder.or(*is_drained, misses);
                (is_there, any_value, always)
            }
            Link::Queue(queue) => {
                let is_wild = if is_test { never } else { queue.is_wild };
                let is_free = m.but_not(is_wild, queue.has_value());
                let found = (
                    m.builder.or(queue.has_value(), is_wild),
                    m.builder.mux(is_free, any_value, queue.front()),
                    is_free,
                );
                if channel.kind == ChannelKind::Streaming {
                    queue.pop(m, tries);
                }
                found
            }
        };
        let (happens, nothing) = (m.builder.and(tries, is_there), m.builder.zero(&channel.ty));
        let transfer = Transfer { link, happens, value: m.builder.mux(happens, value, nothing) };
        let list = if self.design.is_inner(link) { &mut self.inventions } else { &mut self.inputs };
        list.push(Transfer { happens: m.builder.and(happens, is_free), ..transfer });
        let can_wait = is_blocking || !is_test;
        (transfer, if can_wait { m.but_not(tries, is_there) } else { never })
    }

    /// Turns wild each full channel whose sender waits, through others, on a circle of waiting procs.
    fn release_jams(&mut self) {
        let (design, m) = (self.design, &mut self.machine);
        let mut waits = Vec::new();
        for operation in &self.operations {
            let link = operation.transfer.link;
            let Link::Queue(queue) = &self.channels[link.index()] else { continue };
            let peers =
                if operation.is_send { &design.receivers[link] } else { &design.senders[link] };
            let Some(&peer) = peers.first().filter(|_| is_on_circle(design, link)) else {
                continue;
            };
            let persists = match operation.is_send {
                true => queue.is_full(),
                false => {
                    let is_moot = m.builder.or(queue.has_value(), queue.is_cut);
                    m.builder.not(is_moot)
                }
            };
            waits.push((operation, peer, m.builder.and(operation.blocks, persists)));
        }
        let edges =
            Vec::from_iter(waits.iter().map(|&(own, peer, waits)| (own.instance, peer, waits)));
        let is_jammed = m.leads_to_circle(design.paths.len(), &edges);
        for (operation, peer, waits) in waits.into_iter().filter(|own| own.0.is_send) {
            if let Link::Queue(queue) = &mut self.channels[operation.transfer.link.index()] {
                let overflows = m.builder.and(waits, is_jammed[peer]);
                queue.is_cut = m.builder.or(queue.is_cut, overflows);
                queue.is_wild = m.builder.or(queue.is_wild, overflows);
            }
        }
    }
}

/// Whether the sender of a channel is watched, or can reach a watched instance by other channels. If not, nothing that it
/// does after a send counts unless that value is received, so it loses nothing by waiting.
fn has_detour(design: &Design, link: LinkId, watched: &[usize]) -> bool {
    let mut reached = design.senders[link].clone();
    let mut others = Vec::from_iter(design.network.links.keys().filter(|&own| own != link));
    while let Some(at) = others
        .iter()
        .position(|&own| design.senders[own].iter().any(|sender| reached.contains(sender)))
    {
        reached.extend(&design.receivers[others.swap_remove(at)]);
    }
    reached.iter().any(|instance| watched.contains(instance))
}

/// Whether the two ends of a channel are also joined by other channels, in whichever direction.
fn is_on_circle(design: &Design, link: LinkId) -> bool {
    let users = |link: LinkId| design.senders[link].iter().chain(&design.receivers[link]).copied();
    let mut is_joined = vec![false; design.paths.len()];
    design.senders[link].iter().for_each(|&sender| is_joined[sender] = true);
    let mut others = Vec::from_iter(
        design.network.links.keys().filter(|&own| own != link && design.is_inner(own)),
    );
    while let Some(at) = others.iter().position(|&own| users(own).any(|user| is_joined[user])) {
        users(others.swap_remove(at)).for_each(|user| is_joined[user] = true);
    }
    design.receivers[link].iter().any(|&receiver| is_joined[receiver])
}
