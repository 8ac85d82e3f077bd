//! What the unoptimised procs did, in enough detail to say what their hardware owes its neighbours.
//!
//! All of it is read from a run of the IR, so a reproducer, or a minimised one, needs no further description.

use std::collections::BTreeSet;

use dslx_eval::{ProcRuntime, Transfer};
use dslx_ir::{
    ChannelOps, Direction, EntityRef, FifoConfig, Graph, LinkId, NodeId, NodeMap, Op, Package,
    SecondaryMap,
};

/// The moment at which `count` values have moved on the port `History::ports[port]`.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub port: usize,
    pub count: usize,
}

/// What came before one value on a port, in the proc that moved it.
#[derive(Clone, Debug, Default)]
pub struct Causes {
    /// The sends and receives of the same activation whose tokens lead to it.
    pub by_tokens: Vec<Mark>,
    /// All that the proc had sent by then.
    pub in_source: Vec<Mark>,
}

/// A channel that leads out of the design.
#[derive(Clone, Debug)]
pub struct PortHistory {
    pub name: String,
    /// For each value that moved.
    pub causes: Vec<Causes>,
}

/// How much one proc had to do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// Up to the last that moved a value. Where the proc polls, only those that moved one.
    pub activations: u64,
    /// The most operations of one activation that used a channel which it had used already.
    pub repeats: u64,
    pub polls: bool,
}

#[derive(Clone, Debug, Default)]
pub struct History {
    pub ports: Vec<PortHistory>,
    /// By instance.
    pub work: Vec<Work>,
    /// Of the channels between procs. `None` is the default FIFO.
    pub fifos: Vec<Option<FifoConfig>>,
    /// Whether two procs are connected in more than one way, so that latency bounds the rate.
    pub has_cycle: bool,
    /// Whether some proc sent a value in an activation that had received none before it.
    pub acts_unprompted: bool,
}

impl History {
    pub fn port_named(&self, name: &str) -> Option<usize> {
        self.ports.iter().position(|port| port.name == name)
    }
}

/// Builds a [`History`] as a network runs.
pub struct Recorder {
    history: History,
    port_of: SecondaryMap<LinkId, Option<usize>>,
    instances: Vec<Instance>,
}

struct Instance {
    ancestors: NodeMap<BTreeSet<NodeId>>,
    /// The activations that had ended before the latest tick.
    completed: u64,
    /// The transfers of the activation under way, each with its mark if it was on a port.
    current: Vec<(NodeId, LinkId, Direction, Option<Mark>)>,
    sent: Vec<Mark>,
}

impl Recorder {
    pub fn new(package: &Package, runtime: &mut ProcRuntime) -> Recorder {
        runtime.record_transfers();
        let (network, mut history) = (runtime.network(), History::default());
        let mut port_of = SecondaryMap::new();
        for (link, channel) in network.links.iter() {
            if channel.ops == ChannelOps::SendReceive {
                history.fifos.push(channel.fifo);
                continue;
            }
            port_of[link] = Some(history.ports.len());

            history.ports.push(PortHistory { name: channel.name.clone(), causes: Vec::new() });
        }
        // Each instance's group of connected procs, and the first instance that was seen to use each link.
        let mut groups: Vec<usize> = (0..network.instances.len()).collect();
        let mut first_user = SecondaryMap::<LinkId, Option<usize>>::new();
        let mut instances = Vec::new();
        for (at, instance) in network.instances.iter().enumerate() {
            let graph = &package.procs[instance.proc].graph;
            let end = |op: &Op| Some((instance.link(op.channel()?), matches!(op, Op::Send { .. })));
            for (link, _) in BTreeSet::from_iter(graph.iter().filter_map(|(_, node)| end(&node.op)))
            {
                if let Some(other) = first_user[link].replace(at) {
                    let (theirs, own) = (groups[other], groups[at]);
                    history.has_cycle |= theirs == own;
                    groups
                        .iter_mut()
                        .filter(|group| **group == theirs)
                        .for_each(|group| *group = own);
                }
            }
            let polls = graph
                .iter()
                .any(|(_, node)| matches!(node.op, Op::Receive { blocking: false, .. }));
            history.work.push(Work { polls, ..Work::default() });
            let ancestors = token_ancestors(graph);
            instances.push(Instance {
                ancestors,
                completed: 0,
                current: Vec::new(),
                sent: Vec::new(),
            });
        }
        Recorder { history, port_of, instances }
    }

    /// To be called after every tick, in which each proc ends one activation at most.
    pub fn note_tick(&mut self, runtime: &mut ProcRuntime) {
        runtime.take_transfers().iter().for_each(|transfer| self.note(transfer));
        for (at, instance) in self.instances.iter_mut().enumerate() {
            if runtime.completed(at) > instance.completed {
                instance.completed = runtime.completed(at);
                instance.current.clear();
            }
        }
    }

    fn note(&mut self, &Transfer { instance, node, link, direction, .. }: &Transfer) {
        let (history, own) = (&mut self.history, &mut self.instances[instance]);
        let earlier =
            || own.current.iter().filter(|earlier| own.ancestors[node].contains(&earlier.0));
        history.acts_unprompted |=
            direction == Direction::Send && earlier().all(|earlier| earlier.2 == Direction::Send);
        let mark = self.port_of[link].map(|port| {
            let by_tokens = earlier().filter_map(|earlier| earlier.3).collect();
            let causes = &mut history.ports[port].causes;
            causes.push(Causes { by_tokens, in_source: own.sent.clone() });
            Mark { port, count: causes.len() }
        });
        if let Some(mark) = mark.filter(|_| direction == Direction::Send) {
            own.sent.retain(|other| other.port != mark.port);
            own.sent.push(mark);
        }
        let work = &mut history.work[instance];
        if own.current.is_empty() {
            work.activations = 1 + if work.polls { work.activations } else { own.completed };
        }
        own.current.push((node, link, direction, mark));
        let links = BTreeSet::from_iter(own.current.iter().map(|transfer| transfer.1.index()));
        work.repeats = work.repeats.max((own.current.len() - links.len()) as u64);
    }

    pub fn finish(self) -> History {
        self.history
    }
}

/// For each node, the sends and receives that its token certainly follows.
///
/// A token that passes through a select, a call or a tuple of several is not followed, since the optimiser may find
/// that it never mattered.
fn token_ancestors(graph: &Graph) -> NodeMap<BTreeSet<NodeId>> {
    let mut ancestors = NodeMap::<BTreeSet<NodeId>>::new();
    for (id, node) in
        graph.iter().filter(|(_, node)| node.ty.contains_token() && node.op.callee().is_none())
    {
        let tokens = Vec::from_iter(
            node.operands.iter().copied().filter(|&operand| graph.ty(operand).contains_token()),
        );
        if tokens.len() == 1 || node.op == Op::AfterAll {
            let operations =
                tokens.iter().copied().filter(|&token| graph[token].op.channel().is_some());
            let inherited = tokens.iter().flat_map(|&token| &ancestors[token]).copied();
            ancestors[id] = inherited.chain(operations).collect();
        }
    }
    ancestors
}
