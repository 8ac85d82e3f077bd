//! Watches the FIFOs inside generated Verilog, to count their traffic and to explain a deadlock.
//!
//! The test bench reads each FIFO's four handshake signals through hierarchical names, so the design is not changed.

use dslx_bits::Bits;
use dslx_codegen::Output;
use dslx_ir::{
    BlockId, ChannelKind, ChannelRef, Direction, InstanceKind, LinkId, Network, Op, Pos,
    SecondaryMap, Top, source_channel_name, source_name,
};
use dslx_testing::{ChannelTraffic, Stall, WaitCause};

/// In the order of their bits in a sample, from the least significant.
const SIGNALS: [&str; 4] = ["push_valid", "push_ready", "pop_valid", "pop_ready"];
/// The depth that code generation gives a channel which states none.
const DEFAULT_DEPTH: u32 = 1;

/// A FIFO somewhere below the top module.
#[derive(Clone, Debug)]
pub struct Fifo {
    /// From the top module down, with dots between the instances.
    instance: String,
    /// After the path of the proc that declares it.
    channel: String,
    depth: u32,
    sender: Option<User>,
    /// Absent too if it only polls, and so never waits.
    receiver: Option<User>,
}

/// A proc at one end of a FIFO, and its first operation there.
#[derive(Clone, Debug)]
struct User {
    proc: String,
    pos: Option<Pos>,
}

impl Fifo {
    /// Those of a network of procs whose channels are declared in procs. Any other design gives none.
    pub fn all_of(hardware: &Output) -> Vec<Fifo> {
        let Top::Proc(top) = hardware.source else { return Vec::new() };
        let Ok(network) = Network::elaborate(&hardware.package, top) else { return Vec::new() };
        let mut search = Search {
            hardware,
            network: &network,
            next: 0,
            found: Vec::new(),
            users: SecondaryMap::new(),
        };
        let name = source_name(&hardware.package.procs[top].name).to_owned();
        if search.visit(hardware.top, "", &name).is_none() {
            return Vec::new();
        }
        let Search { found, users, .. } = search;
        let connect = |(link, fifo): (LinkId, Fifo)| {
            let [sender, receiver] = users[link].clone();
            Fifo { sender, receiver, ..fifo }
        };
        found.into_iter().map(connect).collect()
    }

    /// What [`FifoWatch::sample`] takes, as names below the top module.
    pub(crate) fn signals(&self) -> impl Iterator<Item = String> {
        SIGNALS.iter().map(|signal| format!("{}.{signal}", self.instance))
    }
}

/// Walks the procs and their blocks side by side. A block has its FIFOs, and its children, in the order of its proc's.
struct Search<'a> {
    hardware: &'a Output,
    network: &'a Network,
    /// The network lists each instance before its children, as this visits them.
    next: usize,
    found: Vec<(LinkId, Fifo)>,
    users: SecondaryMap<LinkId, [Option<User>; 2]>,
}

impl Search<'_> {
    /// `prefix` leads to the block's instance in the Verilog, and `path` to its proc in the source.
    fn visit(&mut self, block: BlockId, prefix: &str, path: &str) -> Option<()> {
        let (package, instance) = (&self.hardware.package, self.network.instances.get(self.next)?);
        let proc = &package.procs[instance.proc];
        let scope = proc.scope.as_ref()?;
        self.next += 1;
        for (_, node) in proc.graph.iter() {
            let (channel, end) = match node.op {
                Op::Send { channel } => (channel, 0),
                Op::Receive { channel, blocking: true } => (channel, 1),
                _ => continue,
            };
            let user = || User { proc: path.to_owned(), pos: node.pos };
            self.users[instance.link(channel)][end].get_or_insert_with(user);
        }

        let (mut fifos, mut children) = (Vec::new(), Vec::new());
        for placed in self.hardware.verilog.instances.iter().filter(|placed| placed.block == block)
        {
            let label = format!("{prefix}{}", placed.label);
            match package.blocks[block].instances[placed.instance].kind {
                InstanceKind::Block(child) if package.blocks[child].provenance.is_some() => {
                    children.push((child, label))
                }
                InstanceKind::Block(other)
                    if package.blocks[other].port_named(SIGNALS[0]).is_none() => {}
                InstanceKind::Block(_) | InstanceKind::Fifo { .. } => fifos.push(label),
                InstanceKind::DelayLine { .. } | InstanceKind::Extern(_) => {}
            }
        }
        if fifos.len() != scope.channels.len() || children.len() != scope.instantiations.len() {
            return None;
        }
        for ((id, channel), label) in scope.channels.iter().zip(fifos) {
            let mut ends = scope.interfaces.iter();
            let (end, _) =
                ends.find(|(_, end)| end.channel == Some(id) && end.direction == Direction::Send)?;
            let fifo = Fifo {
                instance: label,
                channel: format!("{path}.{}", source_channel_name(&package.name, &channel.name)),
                depth: channel.fifo.map_or(DEFAULT_DEPTH, |fifo| fifo.depth),
                sender: None,
                receiver: None,
            };
            if channel.kind == ChannelKind::Streaming {
                self.found.push((instance.link(ChannelRef::Interface(end)), fifo));
            }
        }
        let names = Vec::from_iter(
            scope.instantiations.iter().map(|child| source_name(&package.procs[child.proc].name)),
        );
        for (at, (child, label)) in children.into_iter().enumerate() {
            // As the DSLX interpreter tells apart two children of one name.
            let earlier = names[..at].iter().filter(|&name| *name == names[at]).count();
            let number = if earlier == 0 { String::new() } else { format!("#{earlier}") };
            self.visit(child, &format!("{label}."), &format!("{path}.{}{number}", names[at]))?;
        }
        Some(())
    }
}

/// What has been seen of some FIFOs since the reset.
#[derive(Default)]
pub(crate) struct FifoWatch {
    each: Vec<Watched>,
    pub cycles: u64,
}

struct Watched {
    fifo: Fifo,
    traffic: ChannelTraffic,
    held: u64,
    /// In the latest cycle.
    is_refusing: bool,
    is_empty: bool,
}

impl FifoWatch {
    pub fn new(fifos: &[Fifo]) -> FifoWatch {
        let watched = |fifo: &Fifo| Watched {
            traffic: ChannelTraffic {
                name: fifo.channel.clone(),
                depth: Some(fifo.depth),
                ..Default::default()
            },
            fifo: fifo.clone(),
            held: 0,
            is_refusing: false,
            is_empty: true,
        };
        FifoWatch { each: fifos.iter().map(watched).collect(), cycles: 0 }
    }

    /// Takes one cycle's [`Fifo::signals`], of each FIFO in turn.
    pub fn sample(&mut self, signals: &Bits) {
        self.cycles += 1;
        let mut bits = signals.iter();
        for Watched { traffic, held, is_refusing, is_empty, .. } in &mut self.each {
            let [push_valid, push_ready, pop_valid, pop_ready] =
                SIGNALS.map(|_| bits.next() == Some(true));
            (*is_refusing, *is_empty) = (push_valid && !push_ready, !pop_valid);
            let pops = u64::from(pop_valid && pop_ready);
            *held = (*held + u64::from(push_valid && push_ready)).saturating_sub(pops);
            traffic.most_held = traffic.most_held.max(*held);
            traffic.transfers += pops;
            traffic.full += u64::from(*is_refusing);
            traffic.empty += u64::from(pop_ready && !pop_valid);
        }
    }

    pub fn traffic(&self) -> Vec<ChannelTraffic> {
        self.each.iter().map(|watched| watched.traffic.clone()).collect()
    }

    /// For hardware that has stopped: each sender whose FIFO is full, and then why that FIFO's receiver does not empty it.
    ///
    /// The signals do not show which of its empty inputs a proc needs, so all of those are given.
    pub fn stalls(&self) -> Vec<Stall> {
        let stall = |watched: &Watched, user: &User, cause| Stall {
            instance: user.proc.clone(),
            channel: watched.fifo.channel.clone(),
            pos: user.pos,
            cause,
        };
        let full = || self.each.iter().filter(|watched| watched.is_refusing);
        let sending = |watched: &Watched| {
            Some(stall(
                watched,
                watched.fifo.sender.as_ref()?,
                WaitCause::Sending { depth: watched.fifo.depth },
            ))
        };
        let mut stalls: Vec<Stall> = full().filter_map(sending).collect();
        let is_proc =
            |user: &Option<User>, proc: &str| user.as_ref().is_some_and(|user| user.proc == proc);
        for watched in self.each.iter().filter(|watched| watched.is_empty) {
            let Some(user) = &watched.fifo.receiver else { continue };
            if full().any(|other| is_proc(&other.fifo.receiver, &user.proc))
                && !full().any(|other| is_proc(&other.fifo.sender, &user.proc))
            {
                stalls.push(stall(watched, user, WaitCause::PerhapsReceiving));
            }
        }
        stalls
    }
}
