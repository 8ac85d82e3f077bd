//! Constraints on sends and receives.

use std::collections::BTreeMap;

use dslx_ir::{
    ChannelKind, ChannelOps, ChannelRef, EntityRef, Graph, Network, Node, NodeId, Op, Package,
    Proc, Strictness, Top,
};

use super::{Cause, RuleList, Settings};
use crate::design::TimedDesign;
use crate::{IoDirection, Options};

/// How far apart the operations on one channel may be, from the most to the least demanding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChannelSpan {
    /// Mutually exclusive operations share a stage; others are within the throughput bound.
    Merged,
    WithinThroughput,
    Unbounded,
}

/// One end of a channel, and the proc's operations on it.
pub(crate) struct ChannelUse<'a> {
    pub name: &'a str,
    /// What the procs above this one call the channel.
    outer_names: Vec<String>,
    direction: IoDirection,
    is_external: bool,
    is_streaming: bool,
    pub is_exclusive: bool,
    /// In graph order.
    pub operations: Vec<NodeId>,
}

pub(crate) struct Channels<'a> {
    uses: BTreeMap<(ChannelRef, IoDirection), ChannelUse<'a>>,
}

fn end_used_by(node: &Node) -> Option<(ChannelRef, IoDirection)> {
    let direction =
        if matches!(node.op, Op::Send { .. }) { IoDirection::Send } else { IoDirection::Receive };
    Some((node.op.channel()?, direction))
}

/// Every name that an option can give a channel by.
pub(crate) fn channel_names(package: &Package) -> impl Iterator<Item = &str> {
    let scoped = package
        .procs
        .values()
        .filter_map(|proc| proc.scope.as_ref())
        .flat_map(|scope| scope.interfaces.values());
    package
        .channels
        .values()
        .map(|channel| channel.name.as_str())
        .chain(scoped.map(|end| end.name.as_str()))
}

impl<'a> Channels<'a> {
    pub fn new(package: &'a Package, proc: &'a Proc, options: &Options) -> Channels<'a> {
        let mut uses = BTreeMap::new();
        for (id, node) in proc.graph.iter() {
            if let Some(end) = end_used_by(node) {
                uses.entry(end)
                    .or_insert_with(|| ChannelUse::new(package, proc, end))
                    .operations
                    .push(id);
            }
        }
        let mut channels = Channels { uses };
        if options.depends_on_channels() && proc.scope.is_some() {
            channels.look_outwards(package, proc);
        }
        channels
    }

    /// Follows the ports of a proc below the top to the channels that they are bound to.
    fn look_outwards(&mut self, package: &Package, proc: &Proc) {
        let Some(Top::Proc(top)) = package.top else { return };
        let Ok(network) = Network::elaborate(package, top) else { return };
        let instances: Vec<_> = network
            .instances
            .iter()
            .filter(|instance| package.procs[instance.proc].name == proc.name)
            .collect();
        if instances.is_empty() {
            return;
        }
        for (&(channel, _), used) in &mut self.uses {
            let links = || instances.iter().map(|instance| &network.links[instance.link(channel)]);
            used.outer_names = links().map(|link| link.name.clone()).collect();
            used.is_external = links().any(|link| link.ops != ChannelOps::SendReceive);
        }
    }

    pub fn used_by(&self, node: &Node) -> Option<&ChannelUse<'a>> {
        self.uses.get(&end_used_by(node)?)
    }

    /// The streaming channel ends that have more than one operation.
    pub fn shared(&self) -> impl Iterator<Item = &ChannelUse<'a>> {
        self.uses.values().filter(|used| used.is_streaming && used.operations.len() > 1)
    }

    fn operations_on(&self, name: &str, direction: IoDirection) -> Vec<NodeId> {
        let named =
            self.uses.values().filter(|used| used.direction == direction && used.is_named(name));
        named.flat_map(|used| &used.operations).copied().collect()
    }

    pub(super) fn constrain(&self, design: &TimedDesign, settings: Settings, rules: &mut RuleList) {
        for used in self.uses.values() {
            used.keep_order(rules);
        }
        for used in self.shared() {
            used.bound_span(settings, rules);
        }
        self.apply_io_constraints(design.options, rules);
        if design.options.receives_first_sends_last {
            for used in self.uses.values() {
                for &operation in &used.operations {
                    match used.direction {
                        IoDirection::Receive => rules.pinned.push(operation.as_u32()),
                        IoDirection::Send => rules.require(
                            NodeId::new(design.flow.end()),
                            operation,
                            0,
                            Cause::SendsLast,
                        ),
                    }
                }
            }
        }
    }

    fn apply_io_constraints(&self, options: &Options, rules: &mut RuleList) {
        for (index, constraint) in options.io_constraints.iter().enumerate() {
            let sources =
                self.operations_on(&constraint.source_channel, constraint.source_direction);
            let targets =
                self.operations_on(&constraint.target_channel, constraint.target_direction);
            for &source in &sources {
                // Among the operations of one channel end, each pair counts once, in graph order.
                for &target in
                    targets.iter().filter(|&&target| sources != targets || source < target)
                {
                    if let Some(least) = constraint.min_latency {
                        rules.require(source, target, least.into(), Cause::Io(index));
                    }
                    if let Some(most) = constraint.max_latency {
                        rules.require(target, source, -i64::from(most), Cause::Io(index));
                    }
                }
            }
        }
    }
}

impl<'a> ChannelUse<'a> {
    fn new(
        package: &'a Package,
        proc: &'a Proc,
        (channel, direction): (ChannelRef, IoDirection),
    ) -> ChannelUse<'a> {
        let view = proc.channel(package, channel);
        let is_external = match channel {
            ChannelRef::Global(id) => package.channels[id].ops != ChannelOps::SendReceive,
            ChannelRef::Interface(id) => {
                proc.scope.as_ref().is_some_and(|scope| scope.interfaces[id].channel.is_none())
            }
        };
        ChannelUse {
            name: view.name,
            outer_names: Vec::new(),
            direction,
            is_external,
            is_streaming: view.kind == ChannelKind::Streaming,
            is_exclusive: matches!(
                view.strictness,
                Strictness::ProvenMutuallyExclusive | Strictness::RuntimeMutuallyExclusive
            ),
            operations: Vec::new(),
        }
    }

    /// How many of the operations happen in every activation.
    pub fn unconditional_count(&self, graph: &Graph) -> u32 {
        self.operations.iter().filter(|&&node| graph[node].predicate().is_none()).count() as u32
    }

    fn is_named(&self, name: &str) -> bool {
        self.name == name || self.outer_names.iter().any(|outer| outer == name)
    }

    /// A handshake has both inputs and outputs, so the greater of their delays applies in either direction.
    pub fn io_delay(&self, options: &Options) -> u64 {
        let general = match self.direction {
            _ if !self.is_external => 0,
            _ if self.is_streaming => {
                options.additional_input_delay_ps.max(options.additional_output_delay_ps)
            }
            IoDirection::Receive => options.additional_input_delay_ps,
            IoDirection::Send => options.additional_output_delay_ps,
        };
        let named =
            options.additional_channel_delays.iter().filter(|delay| self.is_named(&delay.channel));
        let applying = named
            .filter(|delay| delay.direction.is_none_or(|direction| direction == self.direction));
        general.saturating_add(
            applying
                .max_by_key(|delay| delay.direction.is_some())
                .map_or(0, |delay| delay.delay_ps),
        )
    }

    fn keep_order(&self, rules: &mut RuleList) {
        if !self.is_exclusive && (self.is_streaming || self.direction == IoDirection::Send) {
            for pair in self.operations.windows(2) {
                rules.require(pair[0], pair[1], 0, Cause::ChannelOrder);
            }
        }
    }

    /// The next activation waits at the first operation until this one has passed the last.
    fn bound_span(&self, settings: Settings, rules: &mut RuleList) {
        let cycles = match (settings.channel_span, settings.throughput) {
            (ChannelSpan::Merged, _) if self.is_exclusive => 1,
            (ChannelSpan::Unbounded, _) | (_, None) => return,
            (_, Some(cycles)) => cycles,
        };
        let mut bound = |from, to| {
            rules.require(from, to, 1 - i64::from(cycles), Cause::ChannelSpan { cycles })
        };
        let (first, others) = (self.operations[0], &self.operations[1..]);
        if !self.is_exclusive {
            return bound(others[others.len() - 1], first);
        }
        // To share a stage, it is enough that each shares the first one's.
        let anchors = if cycles == 1 { 1 } else { self.operations.len() };
        for (position, &anchor) in self.operations.iter().enumerate().take(anchors) {
            for &other in &others[position..] {
                bound(anchor, other);
                bound(other, anchor);
            }
        }
    }
}
