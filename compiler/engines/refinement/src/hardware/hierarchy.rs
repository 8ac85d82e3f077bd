//! Cuts a design into procs and FIFOs at the channels of its instances, and follows the wires between them.

use std::rc::Rc;

use dslx_bits::{Bits, Type};
use dslx_ir::{Block, BlockId, Direction, InstanceId, InstanceKind, NodeId, Op, Package, PortKind};
use dslx_prove::Limits;
use rustc_hash::FxHashMap;

use super::fifo::{self, Queue};
use super::module::{Flat, Port};
use super::pinout::{FIFO_SUFFIXES, Level, Terminal, terminals};
use super::{buffers, stages};
use crate::logic::Reason;
use crate::process::{Link, Member, Network, Process};

/// For each channel of a process: its junction, and how many buffers it has.
type Ends = Vec<(usize, usize)>;

/// What a block holds. Its *junctions* are numbered: first its own channels, and then those of each child.
#[derive(Default)]
struct Contents {
    junction_names: Vec<Vec<String>>,
    /// Junctions that are joined by a FIFO, or by wires alone.
    passages: Vec<(usize, usize, Queue)>,
    /// Its own logic.
    process: Option<(Rc<Process>, Ends)>,
    /// Each with its name and its first junction.
    children: Vec<(String, usize, Rc<Contents>)>,
    channel_count: usize,
}

/// An instance that has channels.
struct Child {
    id: InstanceId,
    name: String,
    kind: InstanceKind,
    terminals: Vec<Terminal>,
}

struct Reader<'a> {
    package: Package,
    suffixes: [&'a str; 3],
    limits: Limits<'a>,
    known: FxHashMap<(BlockId, Vec<Level>), Rc<Contents>>,
}

/// `outer` are the top's channels, in the order of the comparison.
pub fn network<'a>(
    (package, top): (&Package, BlockId),
    outer: &[Terminal],
    levels: &[Level],
    suffixes: [&'a str; 3],
    limits: Limits<'a>,
) -> Result<Network, Reason> {
    let mut reader =
        Reader { package: package.clone(), suffixes, limits, known: Default::default() };
    let contents = reader.read(top, outer, levels, true)?;
    let mut wiring = Wiring::default();
    wiring.names.resize(outer.len(), Vec::new());
    wiring.add(&contents, &package.blocks[top].name, 0);
    wiring.finish(outer)
}

impl Reader<'_> {
    fn children(&self, block: &Block) -> Vec<Child> {
        let child = |(id, instance): (InstanceId, &dslx_ir::Instance)| {
            let terminals = match &instance.kind {
                InstanceKind::Block(inner) => {
                    let inner = &self.package.blocks[*inner];
                    terminals(inner, &inner.channel_ports, self.suffixes)
                }
                InstanceKind::Fifo { ty, .. } => fifo_terminals(ty),
                _ => Vec::new(),
            };
            let (name, kind) = (instance.name.clone(), instance.kind.clone());
            (!terminals.is_empty()).then_some(Child { id, name, kind, terminals })
        };
        block.instances.iter().filter_map(child).collect()
    }

    fn read(
        &mut self,
        id: BlockId,
        outer: &[Terminal],
        levels: &[Level],
        is_top: bool,
    ) -> Result<Rc<Contents>, Reason> {
        let key = (id, levels.to_vec());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let block = &self.package.blocks[id];
        let (name, children) = (block.name.clone(), self.children(block));
        let is_reset_low = block.reset.is_some_and(|reset| reset.active_low);
        let in_module = |reason| format!("in module `{name}`, {reason}");
        self.limits.report(&format!("reading the handshakes of {name}"));
        let exposed = expose(block, &children);
        let exposed = self.package.blocks.push(exposed);
        let mut flat = Flat::new(&mut self.package, exposed)?;
        let mut contents = Contents { channel_count: outer.len(), ..Contents::default() };
        contents.junction_names.extend(outer.iter().map(|each| vec![each.name.clone()]));
        let mut all = outer.to_vec();
        for child in &children {
            let first = all.len();
            all.extend(child.terminals.iter().map(|each| each.seen_from_outside(&child.name)));
            // A FIFO is named after its channel.
            let is_fifo = child.terminals[0].valid.ends_with(FIFO_SUFFIXES[1]);
            let name = child.name.strip_suffix("_fifo").unwrap_or(&child.name);
            contents
                .junction_names
                .resize(all.len(), Vec::from_iter(is_fifo.then(|| name.to_owned())));
            let mut level = |port: &str| flat.level_of(&format!("{}.{port}", child.name), levels);
            match child.kind {
                InstanceKind::Block(inner) => {
                    let ports = self.package.blocks[inner].ports.values().map(|port| &port.name);
                    let ports = ports.filter(|&port| {
                        !child.terminals.iter().flat_map(Terminal::ports).any(|own| own == port)
                    });
                    let levels = Vec::from_iter(ports.filter_map(|port| {
                        let (in_reset, running) = level(port)?;
                        Some(Level { port: port.clone(), in_reset, running })
                    }));
                    let inner = self.read(inner, &child.terminals, &levels, false)?;
                    contents.children.push((child.name.clone(), first, inner));
                }
                InstanceKind::Fifo { config, .. }
                    if level("rst") == Some((!is_reset_low, is_reset_low)) =>
                {
                    let queue = Queue { capacity: config.depth as usize, initial: Vec::new() };
                    contents.passages.push((first, first + 1, queue));
                }
                _ => return Err(in_module(format!("the FIFO `{}` is not reset", child.name))),
            }
        }

        let mut module = flat.module(levels, &all).map_err(in_module)?;
        let side = |name, direction| {
            outer.iter().position(|each| each.name == name && each.direction == direction)
        };
        if let (Some(push), Some(pop), 2, false) =
            (side("push", Direction::Receive), side("pop", Direction::Send), all.len(), is_top)
            && outer[push].valid.ends_with(FIFO_SUFFIXES[1])
        {
            let queue = fifo::check(&module, [push, pop], self.limits).map_err(in_module)?;
            contents.passages.push((push, pop, queue));
        } else {
            let mut junctions = Vec::from_iter(0..all.len());
            if !children.is_empty() {
                let wires = wires(&module.ports);
                junctions.retain(|at| !wires.iter().flatten().any(|end| end == at));
                contents
                    .passages
                    .extend(wires.iter().map(|&[from, to]| (from, to, Queue::default())));
            }
            let own = |&at: &usize| Port {
                name: all[at]
                    .valid
                    .split_once('.')
                    .map_or(&*all[at].name, |path| path.0)
                    .to_owned(),
                // With no register to remember a send by, each must wait until the others can go too.
                must_be_steady: !is_top || at >= outer.len() || !module.registers.is_empty(),
                ..module.ports[at].clone()
            };
            module.ports = junctions.iter().map(own).collect();
            if !junctions.is_empty() {
                buffers::take_off(&mut module, self.limits);
                let (process, ports) =
                    stages::extract(&mut module, self.limits).map_err(in_module)?;
                let ends = ports.into_iter().map(|at| (junctions[at], module.ports[at].buffers));
                contents.process = Some((Rc::new(process), ends.collect()));
            }
        }
        Ok(self.known.entry(key).or_insert(Rc::new(contents)).clone())
    }
}

fn fifo_terminals(ty: &Type) -> Vec<Terminal> {
    let side = |(name, direction): (&str, Direction)| {
        let [data, valid, ready] = FIFO_SUFFIXES.map(|suffix| format!("{name}{suffix}"));
        let (name, width) = (name.to_owned(), ty.flat_width());
        Terminal { name, direction, width, data: Some(data), valid, ready }
    };
    [("push", Direction::Receive), ("pop", Direction::Send)].map(side).into()
}

/// The block with these instances taken out. Each of their ports becomes one of its own, named `instance.port`.
fn expose(block: &Block, children: &[Child]) -> Block {
    let (mut block, mut reads) = (block.clone(), FxHashMap::<String, NodeId>::default());
    for id in block.graph.ids() {
        let node = &block.graph[id];
        let (Op::InstantiationInput { instance, port }
        | Op::InstantiationOutput { instance, port }) = &node.op
        else {
            continue;
        };
        let Some(child) = children.iter().find(|child| child.id == *instance) else { continue };
        let name = format!("{}.{port}", child.name);
        let op = if let Some(&driver) = node.operands.first() {
            let ty = block.graph.ty(driver).clone();
            Op::OutputPort(block.add_port(name, PortKind::Output, ty))
        } else if let Some(&first) = reads.get(&name) {
            block.graph.node_mut(id).operands.push(first);
            Op::Identity
        } else {
            let ty = node.ty.clone();
            reads.insert(name.clone(), id);
            Op::InputPort(block.add_port(name, PortKind::Input, ty))
        };
        block.graph.node_mut(id).op = op;
    }
    for child in children {
        // This has no logic and no register, and lets the other instances keep their numbers.
        block.instances[child.id].kind =
            InstanceKind::DelayLine { ty: Type::unit(), latency: 0, channel: None };
    }
    block
}

/// The pairs of ports of which the second is just the first, passed on.
fn wires(ports: &[Port]) -> Vec<[usize; 2]> {
    let of =
        |direction| ports.iter().enumerate().filter(move |(_, port)| port.direction == direction);
    let wire = |(from, input): (usize, &Port)| {
        let signals = |port: &Port| [port.data, port.valid, port.ready];
        let (to, _) = of(Direction::Send).find(|(_, output)| signals(output) == signals(input))?;
        Some([from, to])
    };
    of(Direction::Receive).filter_map(wire).collect()
}

/// The junctions of a whole design.
#[derive(Default)]
struct Wiring {
    names: Vec<Vec<String>>,
    onward: FxHashMap<usize, (usize, Queue)>,
    members: Vec<(Member, Ends)>,
}

impl Wiring {
    /// `first` is the junction of the block's first channel.
    fn add(&mut self, contents: &Contents, path: &str, first: usize) {
        let (own, start) = (contents.channel_count, self.names.len());
        let junction = |at: usize| if at < own { first + at } else { start + at - own };
        self.names.resize(start + contents.junction_names.len() - own, Vec::new());
        for (at, names) in contents.junction_names.iter().enumerate() {
            self.names[junction(at)].extend(names.iter().cloned());
        }
        for (from, to, queue) in &contents.passages {
            self.onward.insert(junction(*from), (junction(*to), queue.clone()));
        }
        if let Some((process, ends)) =
            contents.process.as_ref().filter(|(_, ends)| !ends.is_empty())
        {
            let (name, process, links) = (path.to_owned(), process.clone(), vec![0; ends.len()]);
            let ends = ends.iter().map(|&(at, buffers)| (junction(at), buffers)).collect();
            self.members.push((Member { name, process, links }, ends));
        }
        for (name, at, inner) in &contents.children {
            self.add(inner, &format!("{path}.{name}"), junction(*at));
        }
    }

    fn finish(self, outer: &[Terminal]) -> Result<Network, Reason> {
        let external = |each: &Terminal| Link {
            names: vec![each.name.clone()],
            width: each.width,
            is_external: true,
            ..Link::default()
        };
        let mut links = Vec::from_iter(outer.iter().map(external));
        let mut link_at = FxHashMap::default();
        let mut is_entered = vec![false; self.names.len()];
        self.onward.values().for_each(|&(to, _)| is_entered[to] = true);
        for start in (0..self.names.len()).filter(|&at| !is_entered[at]) {
            let (mut route, mut capacity, mut initial) = (vec![start], 0, Vec::<Bits>::new());
            while let Some((next, queue)) = self.onward.get(&route[route.len() - 1]) {
                route.push(*next);
                capacity += queue.capacity;
                initial.splice(0..0, queue.initial.iter().cloned());
            }
            let at = match *Vec::from_iter(route.iter().copied().filter(|&at| at < outer.len())) {
                [] => {
                    links.push(Link::default());
                    links.len() - 1
                }
                [at] => at,
                _ => return Err(format!("`{}` is wired straight to an output", outer[start].name)),
            };
            let (link, is_external) = (&mut links[at], at < outer.len());
            link.names.extend(route.iter().flat_map(|&at| self.names[at].iter().cloned()));
            // The name of a FIFO says more than that of a port.
            let is_port = |name: &str| name.starts_with('_') || ["push", "pop"].contains(&name);
            link.names.sort_by_key(|name| !is_external && is_port(name));
            (link.capacity, link.initial) = (capacity, initial);
            link_at.extend(route.into_iter().map(|junction| (junction, at)));
        }
        let mut members = Vec::new();
        for (mut member, ends) in self.members {
            for (at, (junction, buffers)) in ends.into_iter().enumerate() {
                let channel = &member.process.channels[at];
                member.links[at] = *link_at.get(&junction).ok_or("some FIFOs form a ring")?;
                let link = &mut links[member.links[at]];
                *link.end(channel.direction) = Some((members.len(), at));
                link.width = channel.fields.iter().sum();
                link.capacity += buffers;
            }
            members.push(member);
        }
        Ok(Network { members, links })
    }
}
