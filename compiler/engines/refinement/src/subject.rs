//! A design with its channels found, and put in the order of the design that it is compared with.

use dslx_bits::Type;
use dslx_ir::{
    BlockId, ChannelKind, ChannelOps, Direction, FlowControl, Graph, LinkId, Op, Package, Port,
    PortKind, ProcId,
};
use dslx_prove::Limits;

use crate::hardware::{self, Flat, Level, Terminal, terminals};
use crate::logic::Reason;
use crate::process::{Network, are_alike};
use crate::{Design, Hardware, source};

/// The one output that is not compared. It is about timing, and not about values.
const IDLE_PORT: &str = "idle";

/// A channel that leads outside.
#[derive(Clone)]
pub struct Boundary {
    pub name: String,
    pub direction: Direction,
    pub ty: Type,
}

pub struct Subject<'a> {
    /// With no assertions, since it is only the values that are compared.
    pub package: Package,
    pub boundary: Vec<Boundary>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Procs { top: ProcId, elaborated: dslx_ir::Network, links: Vec<LinkId> },
    Hardware { top: BlockId, terminals: Vec<Terminal>, levels: Vec<Level>, suffixes: [&'a str; 3] },
}

fn without_assertions(package: &Package) -> Package {
    let mut package = package.clone();
    let functions = package.functions.values_mut().map(|each| &mut each.graph);
    let procs = package.procs.values_mut().map(|each| &mut each.graph);
    let graphs: Vec<&mut Graph> = functions
        .chain(procs)
        .chain(package.blocks.values_mut().map(|each| &mut each.graph))
        .collect();
    for graph in graphs {
        for id in graph.ids() {
            let node = graph.node_mut(id);
            if matches!(node.op, Op::Assert(_)) {
                (node.op, node.turn) = (Op::Identity, None);
                node.operands.truncate(1);
            }
        }
    }
    package
}

impl Hardware<'_> {
    pub(crate) fn terminals(&self) -> Vec<Terminal> {
        let block = &self.package.blocks[self.top];
        let given = if self.channels.is_empty() { &block.channel_ports } else { &self.channels };
        terminals(block, given, self.suffixes.each_ref().map(String::as_str))
    }

    /// The reset and the clock enable. Every other port that has an effect must belong to a channel.
    fn levels(&self, terminals: &[Terminal]) -> Result<Vec<Level>, Reason> {
        let block = &self.package.blocks[self.top];
        let level = |port: dslx_ir::PortId, in_reset, running| Level {
            port: block.ports[port].name.clone(),
            in_reset,
            running,
        };
        let reset = self.reset.or(block.reset.map(|reset| (reset.port, reset.active_low)));
        let mut levels = Vec::from_iter(self.held_high.iter().map(|&port| level(port, true, true)));
        levels.extend(reset.map(|(port, is_low)| level(port, !is_low, is_low)));
        let is_known = |name: &String| {
            terminals
                .iter()
                .flat_map(Terminal::ports)
                .chain(levels.iter().map(|each| &each.port))
                .any(|each| each == name)
        };
        let is_stray = |port: &&Port| {
            port.kind == PortKind::Output && port.ty.flat_width() > 0 && !is_known(&port.name)
        };
        if let Some(port) =
            block.ports.values().filter(is_stray).find(|port| port.name != IDLE_PORT)
        {
            return Err(format!(
                "the output `{}` is no part of a channel with valid and ready signals",
                port.name
            ));
        }
        let mut others = Vec::from_iter(block.ports.keys().filter(|id| {
            let port = &block.ports[*id];
            port.kind == PortKind::Input
                && port.ty.flat_width() > 0
                && !is_known(&port.name)
                && !self.undefined.contains(id)
        }));
        if others.is_empty() {
            return Ok(levels);
        }
        let mut flat = Flat::new(&mut self.package.clone(), self.top)?;
        others.retain(|&port| flat.reads(&block.ports[port].name));
        if reset.is_none() {
            // The reset is the input that gives the most registers a constant.
            let bits = others.iter().filter(|&&port| block.ports[port].ty.flat_width() == 1);
            let guesses = bits
                .flat_map(|&port| [true, false].map(|active| (port, level(port, active, !active))));
            let scored = guesses.map(|(port, guess)| {
                (
                    flat.reset_values(std::slice::from_ref(&guess)).iter().flatten().count(),
                    port,
                    guess,
                )
            });
            if let Some((_, port, guess)) =
                scored.filter(|each| each.0 > 0).max_by_key(|each| each.0)
            {
                others.retain(|&other| other != port);
                levels.push(guess);
            }
        }
        match others.first() {
            None => Ok(levels),
            Some(&port) => Err(format!(
                "the input `{}` is no reset, no clock enable that a signature names, and no part of a channel with valid and ready signals",
                block.ports[port].name
            )),
        }
    }
}

impl<'a> Subject<'a> {
    /// The error is a reason for an unknown verdict.
    pub fn new(design: &'a Design) -> Result<Subject<'a>, Reason> {
        match design {
            &Design::Procs(package, top) => {
                let elaborated = dslx_ir::Network::elaborate(package, top)?;
                let (mut links, mut boundary) = (Vec::new(), Vec::new());
                for (id, link) in
                    elaborated.links.iter().filter(|(_, link)| link.ops != ChannelOps::SendReceive)
                {
                    if link.kind != ChannelKind::Streaming
                        || link.flow_control != FlowControl::ReadyValid
                    {
                        return Err(format!(
                            "`{}` is not a channel with valid and ready signals",
                            link.name
                        ));
                    }
                    let direction = if link.ops == ChannelOps::SendOnly {
                        Direction::Send
                    } else {
                        Direction::Receive
                    };
                    boundary.push(Boundary {
                        name: link.name.clone(),
                        direction,
                        ty: link.ty.clone(),
                    });
                    links.push(id);
                }
                Ok(Subject {
                    package: without_assertions(package),
                    boundary,
                    kind: Kind::Procs { top, elaborated, links },
                })
            }
            Design::Hardware(hardware) => {
                let terminals = hardware.terminals();
                let levels = hardware.levels(&terminals)?;
                let boundary = terminals.iter().map(|each| Boundary {
                    name: each.name.clone(),
                    direction: each.direction,
                    ty: Type::Bits(each.width),
                });
                let (boundary, suffixes) =
                    (boundary.collect(), hardware.suffixes.each_ref().map(String::as_str));
                let kind = Kind::Hardware { top: hardware.top, terminals, levels, suffixes };
                Ok(Subject { package: without_assertions(hardware.package), boundary, kind })
            }
        }
    }

    pub fn is_hardware(&self) -> bool {
        matches!(self.kind, Kind::Hardware { .. })
    }

    /// Puts the channels in the order of another design's. The error is a sentence for the user.
    pub fn align(&mut self, wanted: &[Boundary]) -> Result<(), String> {
        let own = &self.boundary;
        let mut order: Vec<Option<usize>> = vec![None; wanted.len()];
        let fits = |one: &Boundary, other: &Boundary| {
            one.direction == other.direction && one.ty.flat_width() == other.ty.flat_width()
        };
        let tests: [fn(&str, &str) -> bool; 2] = [str::eq, are_alike];
        for is_same in tests {
            for (at, channel) in wanted.iter().enumerate() {
                let is_it = |place: &usize| {
                    !order.contains(&Some(*place)) && is_same(&channel.name, &own[*place].name)
                };
                order[at] = order[at].or((0..own.len()).find(is_it));
            }
        }
        // A channel that was renamed is known by being the only one of its kind that is left.
        for (at, channel) in wanted.iter().enumerate() {
            let left = Vec::from_iter(
                (0..own.len())
                    .filter(|&place| !order.contains(&Some(place)) && fits(channel, &own[place])),
            );
            if let (None, &[only]) = (order[at], &*left) {
                order[at] = Some(only);
            }
        }
        let unpaired = wanted
            .iter()
            .zip(&order)
            .find(|(_, place)| place.is_none())
            .map(|(channel, _)| channel);
        let extra =
            (0..own.len()).find(|&place| !order.contains(&Some(place))).map(|place| &own[place]);
        if let Some(odd) = unpaired.or(extra) {
            return Err(format!("only one of the two has a channel `{}`", odd.name));
        }
        let order = Vec::from_iter(order.into_iter().flatten());
        if let Some((odd, _)) =
            wanted.iter().zip(&order).find(|(channel, place)| !fits(channel, &own[**place]))
        {
            return Err(format!(
                "the two differ in the width or direction of channel `{}`",
                odd.name
            ));
        }
        fn permute<T: Clone>(items: &mut Vec<T>, order: &[usize]) {
            *items = order.iter().map(|&place| items[place].clone()).collect();
        }
        permute(&mut self.boundary, &order);
        match &mut self.kind {
            Kind::Procs { links, .. } => permute(links, &order),
            Kind::Hardware { terminals, .. } => permute(terminals, &order),
        }
        Ok(())
    }

    /// An input that both have, such as the reset, must act at the same level. The error is a sentence for the user.
    pub fn check_levels(&self, other: &Subject) -> Result<(), String> {
        let (Kind::Hardware { levels, .. }, Kind::Hardware { levels: others, .. }) =
            (&self.kind, &other.kind)
        else {
            return Ok(());
        };
        match levels
            .iter()
            .find(|own| others.iter().any(|each| each.port == own.port && each != *own))
        {
            Some(odd) => Err(format!("`{}` is active at another level in each", odd.port)),
            None => Ok(()),
        }
    }

    pub fn network(&self, limits: Limits) -> Result<Network, Reason> {
        match &self.kind {
            Kind::Procs { elaborated, links, .. } => {
                source::network(&self.package, elaborated, links)
            }
            Kind::Hardware { top, terminals, levels, suffixes } => {
                hardware::network((&self.package, *top), terminals, levels, *suffixes, limits)
            }
        }
    }

    /// Whether the procs have a receive that does not wait, or a single-value channel. What they send may then depend on timing.
    pub fn polls(&self) -> bool {
        let Kind::Procs { elaborated, .. } = &self.kind else { return false };
        let mut nodes =
            elaborated.instances.iter().flat_map(|each| self.package.procs[each.proc].graph.iter());
        nodes.any(|(_, node)| matches!(node.op, Op::Receive { blocking: false, .. }))
            || elaborated.links.values().any(|link| link.kind != ChannelKind::Streaming)
    }
}
