//! A network of procs as events that wait for each other, with nothing stalling it from outside.
//!
//! Each stage has an event for its start and one for its end, and each channel end one for its
//! operation. The model is exact where every activation uses each of its channels once. Elsewhere it
//! is a guess, which can make the hardware larger or slower than it might be, but never wrong.

use dslx_ir::{
    ChannelKind, ChannelOps, Direction, LinkId, Network, NodeId, Op, Package, Proc, SecondaryMap,
};
use dslx_schedule::{Schedule, nearest_sends};
use rustc_hash::FxHashSet;

use super::cycles::{Rate, Wait, slowest_cycle};
use crate::Options;
use crate::procs::queue::{self, Transit};
use crate::procs::shell::Shell;
use crate::procs::{Scheduled, fifo};
use crate::thresholds::{MOST_BALANCED_INSTANCES, OUTSIDE_ANSWER_CYCLES};

pub struct Model {
    /// One for each shell.
    outlines: Vec<Outline>,
    /// The shell of each running proc.
    instances: Vec<usize>,
    routes: Vec<Route>,
    set_aside: FxHashSet<Origin>,
}

/// What matters here of a proc.
struct Outline {
    /// In graph order.
    operations: Vec<(NodeId, Direction)>,
    /// The read and the write of each state loop that every activation goes round.
    state_loops: Vec<(NodeId, NodeId)>,
}

/// An operation of a running proc.
#[derive(Clone, Copy)]
struct Site {
    instance: usize,
    /// An index into `Outline::operations`.
    operation: usize,
    buffer: Transit,
    /// Whether it is the only one on its channel, and always happens.
    is_certain: bool,
}

/// The way from a send to the receive that waits for it.
struct Route {
    send: Site,
    receive: Site,
    /// With the buffers at both ends.
    transit: Transit,
    /// The FIFO alone, which may be slow in itself. There is none on the way through the outside.
    fifo: Option<Transit>,
    /// The values that are on their way from the start.
    head_start: u32,
}

/// Why one event waits for another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    Pipeline,
    /// The state of this instance.
    State(usize),
    /// A value has to come along this route.
    Value(usize),
    /// This route is full.
    Room(usize),
    /// This route's FIFO is slow.
    Fifo(usize),
}

/// A chain of waits that comes back to its start.
pub struct Loop {
    pub rate: Rate,
    /// For each proc on the way, its shell and the operations at which the loop enters and leaves.
    pub passes: Vec<(usize, NodeId, NodeId)>,
    origins: Vec<Origin>,
}

impl Outline {
    fn of(proc: &Proc) -> Outline {
        let mut outline = Outline { operations: Vec::new(), state_loops: Vec::new() };
        let mut reads = SecondaryMap::<_, Option<NodeId>>::new();
        for (id, node) in proc.graph.iter() {
            match node.op {
                Op::Send { .. } => outline.operations.push((id, Direction::Send)),
                Op::Receive { .. } => outline.operations.push((id, Direction::Receive)),
                Op::StateRead { state, .. } => reads[state] = reads[state].or(Some(id)),
                Op::NextValue { state, .. } if node.predicate().is_none() => {
                    outline.state_loops.extend(reads[state].map(|read| (read, id)));
                }
                _ => {}
            }
        }
        outline
    }
}

impl Route {
    fn is_certain(&self) -> bool {
        self.send.is_certain && self.receive.is_certain && self.fifo.is_some()
    }
}

impl Model {
    /// `None` if no operation waits for one of another proc or for an answer from outside.
    pub fn new(package: &Package, shells: &[Shell], options: &Options) -> Option<Model> {
        let network = Network::elaborate(package, shells.last()?.proc).ok()?;
        if network.instances.len() > MOST_BALANCED_INSTANCES {
            return None;
        }
        let mut model = Model {
            outlines: shells.iter().map(|shell| Outline::of(&package.procs[shell.proc])).collect(),
            instances: Vec::new(),
            routes: Vec::new(),
            set_aside: FxHashSet::default(),
        };
        // The last send and the first receive stand for all on a channel.
        let mut ends = SecondaryMap::<LinkId, (Option<Site>, Option<Site>)>::new();
        for running in &network.instances {
            let Some(at) = shells.iter().position(|shell| shell.proc == running.proc) else {
                continue;
            };
            let (shell, graph) = (&shells[at], &package.procs[running.proc].graph);
            let (users, operations) = (shell.users(graph), &model.outlines[at].operations);
            let describe = |(operation, &(id, _)): (usize, &(NodeId, Direction))| {
                let node = &graph[id];
                let (end, channel) = shell.end_of(node).zip(node.op.channel())?;
                let polls = matches!(node.op, Op::Receive { blocking: false, .. });
                let site = Site {
                    instance: model.instances.len(),
                    operation,
                    buffer: Transit::of(&queue::buffer(shell.ends[end].flop)),
                    is_certain: users[end].len() == 1 && node.predicate().is_none() && !polls,
                };
                Some((site, running.link(channel)))
            };
            let sites: Vec<_> =
                operations.iter().enumerate().map(describe).collect::<Option<_>>()?;
            let is_outside = |link: LinkId| {
                let channel = &network.links[link];
                channel.ops != ChannelOps::SendReceive && channel.kind == ChannelKind::Streaming
            };
            let nearest = nearest_sends(graph);
            for (&(site, link), &(id, direction)) in sites.iter().zip(operations) {
                if direction == Direction::Send {
                    ends[link].0 = Some(site);
                    continue;
                }
                ends[link].1.get_or_insert(site);
                // A RAM's latency is known, and the schedule has been matched to it.
                for send in
                    nearest[id].iter().filter(|_| is_outside(link) && options.rams.is_empty())
                {
                    let (send, link) = sites[operations.partition_point(|(other, _)| other < send)];
                    let outside = Transit { latency: OUTSIDE_ANSWER_CYCLES, ..Transit::default() };
                    model.routes.extend(is_outside(link).then(|| Route {
                        send,
                        receive: site,
                        transit: send.buffer.then(outside).then(site.buffer),
                        fifo: None,
                        head_start: 0,
                    }));
                }
            }
            model.instances.push(at);
        }
        for (link, channel) in network.links.iter() {
            if let (Some(send), Some(receive)) = ends[link]
                && channel.kind == ChannelKind::Streaming
            {
                let initial = &channel.initial_values;
                let fifo = Transit::of(&queue::fifo(fifo::config(channel, options), initial));
                let transit = send.buffer.then(fifo).then(receive.buffer);
                let head_start = initial.len() as u32;
                model.routes.push(Route { send, receive, transit, fifo: Some(fifo), head_start });
            }
        }
        (!model.routes.is_empty()).then_some(model)
    }

    /// `None` if the network keeps up the full rate. `all` is by shell.
    pub fn slowest_loop(&self, all: &[Scheduled]) -> Option<Loop> {
        let mut events = Events::default();
        for (instance, &shell) in self.instances.iter().enumerate() {
            events.add_proc(instance, &self.outlines[shell], &all[shell].schedule);
        }
        for (at, route) in self.routes.iter().enumerate() {
            let (send, receive) = (events.operation(route.send), events.operation(route.receive));
            let Transit { latency, room, ready_latency } = route.transit;
            events.wait(Origin::Value(at), send, receive, latency, route.head_start);
            // How full a channel gets is anybody's guess unless both ends always use it.
            if let Some(fifo) = route.fifo.filter(|_| route.is_certain()) {
                let (shell, node) = self.node(route.receive);
                let stage = all[shell].schedule.stage(node);
                let (taken, room) =
                    (events.end(route.receive.instance, stage), room - route.head_start);
                events.wait(Origin::Room(at), taken, send, ready_latency, room);
                events.wait(
                    Origin::Fifo(at),
                    send,
                    send,
                    fifo.latency + fifo.ready_latency,
                    fifo.room,
                );
            }
        }
        let kept = events.waits.into_iter().filter(|(origin, _)| !self.set_aside.contains(origin));
        let (origins, waits): (Vec<Origin>, Vec<Wait>) = kept.unzip();
        let (cycle, rate) = slowest_cycle(events.count, &waits)?;
        let origins = Vec::from_iter(cycle.into_iter().map(|at| origins[at]));

        let crossings = Vec::from_iter(origins.iter().filter_map(|&origin| match origin {
            Origin::Value(at) => Some((self.routes[at].send, self.routes[at].receive)),
            Origin::Room(at) => Some((self.routes[at].receive, self.routes[at].send)),
            Origin::Pipeline | Origin::State(_) | Origin::Fifo(_) => None,
        }));
        let pass = |(&(_, entry), &(exit, _)): (&(Site, Site), &(Site, Site))| {
            let ((shell, from), (_, to)) = (self.node(entry), self.node(exit));
            (from != to).then_some((shell, from, to))
        };
        let passes = crossings.iter().zip(crossings.iter().cycle().skip(1)).filter_map(pass);
        Some(Loop { rate, passes: passes.collect(), origins })
    }

    fn node(&self, site: Site) -> (usize, NodeId) {
        let shell = self.instances[site.instance];
        (shell, self.outlines[shell].operations[site.operation].0)
    }

    fn guessed_route(&self, on: &Loop) -> Option<usize> {
        on.origins.iter().find_map(|&origin| match origin {
            Origin::Value(at) if !self.routes[at].is_certain() => Some(at),
            _ => None,
        })
    }

    /// A loop with no value on it would never move. If an operation on it is conditional, what it
    /// receives must be what an earlier activation sent. Returns whether there is such an operation.
    pub fn assume_earlier_value(&mut self, on: &Loop) -> bool {
        self.guessed_route(on).map(|at| self.routes[at].head_start += 1).is_some()
    }

    /// Leaves a loop that cannot be helped out of the model, if others may still matter. They do
    /// when procs run at different rates, since this loop may then be one that is seldom used.
    pub fn set_aside(&mut self, slowest: &Loop) -> bool {
        let any = || {
            let is_guess = !self.routes.iter().all(Route::is_certain);
            slowest.origins.iter().copied().find(|&origin| is_guess && origin != Origin::Pipeline)
        };
        let origin = self.guessed_route(slowest).map(Origin::Value).or_else(any);
        origin.is_some_and(|origin| self.set_aside.insert(origin))
    }
}

/// Each instance has two events for each stage, and then one for each operation.
#[derive(Default)]
struct Events {
    count: usize,
    /// By instance, the first event of a stage and the first of an operation.
    firsts: Vec<(usize, usize)>,
    waits: Vec<(Origin, Wait)>,
}

impl Events {
    /// The stage holds an activation, and that has its state.
    fn start(&self, instance: usize, stage: u32) -> usize {
        self.firsts[instance].0 + 2 * stage as usize
    }

    /// The stage takes what it receives, and hands its activation on.
    fn end(&self, instance: usize, stage: u32) -> usize {
        self.start(instance, stage) + 1
    }

    /// A send is taken, or a receive sees its value.
    fn operation(&self, site: Site) -> usize {
        self.firsts[site.instance].1 + site.operation
    }

    fn wait(&mut self, origin: Origin, from: usize, to: usize, cycles: u32, values: u32) {
        self.waits.push((origin, Wait { from, to, cycles, values }));
    }

    fn add_proc(&mut self, instance: usize, outline: &Outline, schedule: &Schedule) {
        let first_operation = self.count + 2 * schedule.stages.len();
        self.firsts.push((self.count, first_operation));
        self.count = first_operation + outline.operations.len();
        for stage in 0..schedule.stage_count() {
            let (start, end) = (self.start(instance, stage), self.end(instance, stage));
            if let Some(before) = stage.checked_sub(1).map(|before| self.end(instance, before)) {
                self.wait(Origin::Pipeline, before, start, 1, 0);
                self.wait(Origin::Pipeline, end, before, 0, 1);
            }
            self.wait(Origin::Pipeline, start, end, 0, 0);
            self.wait(Origin::Pipeline, end, start, 1, 1);
        }
        // An operation waits for the receives before it in its stage, but for no send.
        let mut reached =
            Vec::from_iter((0..schedule.stage_count()).map(|at| self.start(instance, at)));
        for (event, &(node, direction)) in (first_operation..).zip(&outline.operations) {
            let stage = schedule.stage(node);
            self.wait(Origin::Pipeline, reached[stage as usize], event, 0, 0);
            self.wait(Origin::Pipeline, event, self.end(instance, stage), 0, 0);
            if direction == Direction::Receive {
                reached[stage as usize] = event;
            }
        }
        for &(read, write) in &outline.state_loops {
            let written = self.end(instance, schedule.stage(write));
            self.wait(
                Origin::State(instance),
                written,
                self.start(instance, schedule.stage(read)),
                1,
                1,
            );
        }
    }
}
