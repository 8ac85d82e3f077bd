//! A proc's own pipeline, in which each stage waits for its channels and for room in the next.
//!
//! Data and valid signals are built first, from the first stage to the last. Whether each stage is
//! done depends on the stages after it, so that comes second, from the last to the first.

use std::collections::BTreeSet;

use dslx_diag::{Message, catalogue};
use dslx_ir::{Direction, FlopKind, Graph, Node, NodeId, NodeMap, Op, Operands, Package, Proc};
use dslx_schedule::{Schedule, nearest_sends};

use super::exclusion::are_exclusive;
use super::interlock::Interlock;
use super::mirror::Mirror;
use super::receive::Inlet;
use super::send::Outlet;
use super::shell::{End, Shell};
use super::state::{self, State};
use super::terminal::Terminal;
use crate::cut::Cut;
use crate::draft::{BlockDraft, Flop};
use crate::pipeline::{Pipeline, add_check};

/// A send or receive, as its stage sees it.
#[derive(Clone, Copy)]
pub struct Operation {
    /// In the proc's graph.
    pub node: NodeId,
    pub stage: u32,
    pub predicate: NodeId,
    /// The stage is busy, and has all the inputs that come before this operation.
    pub is_reached: NodeId,
    /// No earlier activation may yet use the channel.
    pub is_clear: NodeId,
    /// A later operation of the stage may use the same channel in the same activation.
    pub is_followed: bool,
    /// A later operation of the stage may act before the stage is done.
    pub may_commit_later: bool,
}

enum Side<'a> {
    In(Inlet<'a>),
    Out(Outlet<'a>),
}

struct Port<'a> {
    side: Side<'a>,
    interlock: Interlock,
}

struct Activation<'a, 'o> {
    draft: &'a mut BlockDraft<'o>,
    package: &'a Package,
    proc: &'a Proc,
    shell: &'a Shell,
    stages: NodeMap<u32>,
    pipeline: Pipeline<'a>,
    /// By end. An end that belongs to a spawned proc has none.
    ports: Vec<Option<Port<'a>>>,
    states: Vec<State>,
    is_followed: NodeMap<bool>,
    nearest_sends: NodeMap<Vec<NodeId>>,
    /// `Offer::lets_pass` of each send so far.
    lets_pass: NodeMap<Option<NodeId>>,
    /// What `may_pass` gave for each send so far.
    could_pass: NodeMap<Option<NodeId>>,
    /// The rest are by stage.
    is_full: Vec<NodeId>,
    commitments: Vec<Vec<NodeId>>,
    /// Covers and traces, which act once, when their stage is done.
    reports: Vec<(u32, &'a Node, Operands)>,
}

/// `terminals` has one for each end that no spawned proc has taken.
/// Returns signals of which one is set whenever the proc is not idle.
pub fn build(
    draft: &mut BlockDraft,
    package: &Package,
    shell: &Shell,
    ends: &[(End, Option<Terminal>)],
    schedule: Option<&Schedule>,
) -> Result<Vec<NodeId>, Message> {
    let proc = &package.procs[shell.proc];
    let stage_of = |id| schedule.map_or(0, |schedule| schedule.stage(id));
    // The stages after the last effect hold nothing, and never stall.
    let effects = proc.graph.iter().filter(|(_, node)| !node.op.is_pure());
    let stage_count = effects.map(|(id, _)| stage_of(id)).max().unwrap_or(0) + 1;
    let mut stages = NodeMap::with_capacity(proc.graph.len());
    for id in proc.graph.ids() {
        stages[id] = stage_of(id).min(stage_count - 1);
    }
    let states = state::add(draft, package, proc, &mut stages)?;
    let (ports, is_followed) =
        add_ports(draft, package, shell, ends, (&stages, stage_count), &states)?;
    let valid_flops: Vec<Flop> =
        (1..stage_count).map(|stage| draft.flag(&format!("p{stage}_valid"))).collect();
    let is_full =
        [draft.bool(true)].into_iter().chain(valid_flops.iter().map(|flop| flop.value)).collect();
    let pipeline = Pipeline::new(package, &proc.graph, &stages, stage_count, &[]);
    let (commitments, reports) = Default::default();
    let mut activation = Activation {
        draft,
        package,
        proc,
        shell,
        stages,
        pipeline,
        ports,
        states,
        is_followed,
        nearest_sends: nearest_sends(&proc.graph),
        lets_pass: NodeMap::new(),
        could_pass: NodeMap::new(),
        is_full,
        commitments,
        reports,
    };

    let (mut has_inputs, mut cuts) = (Vec::new(), Vec::new());
    for stage in 0..stage_count {
        has_inputs.push(activation.stage(stage)?);
        if stage + 1 < stage_count {
            cuts.push(activation.cut(stage));
        }
    }
    let activity = activation.connect();
    let is_done = activation.completion(&has_inputs);
    for (stage, ((cut, owed), valid)) in cuts.into_iter().zip(valid_flops).enumerate() {
        let draft = &mut *activation.draft;
        let stays = draft.but_not(valid.value, is_done[stage + 1]);
        let next = draft.or(is_done[stage], stays);
        draft.load(valid, next, None);
        cut.load(draft, Some(is_done[stage]));
        owed.into_iter().for_each(|(flop, value)| draft.load(flop, value, Some(is_done[stage])));
    }
    if activation.draft.options.has_probes {
        activation.add_probes(&has_inputs, &is_done);
    }
    activation.close(&is_done);
    Ok(activity)
}

fn add_ports<'a>(
    draft: &mut BlockDraft,
    package: &Package,
    shell: &Shell,
    ends: &'a [(End, Option<Terminal>)],
    (stages, stage_count): (&NodeMap<u32>, u32),
    states: &[State],
) -> Result<(Vec<Option<Port<'a>>>, NodeMap<bool>), Message> {
    let proc = &package.procs[shell.proc];
    let (mut ports, mut is_followed) = (Vec::new(), NodeMap::new());
    for ((end, terminal), mut users) in ends.iter().zip(shell.users(&proc.graph)) {
        let Some(terminal) = terminal else {
            ports.push(None);
            continue;
        };
        users.retain(|_| end.is_streaming || end.direction == Direction::Send);
        let is_exclusive = end.is_exclusive;
        let mut later_stages = rustc_hash::FxHashSet::default();
        for &user in users.iter().rev() {
            is_followed[user] = !later_stages.insert(stages[user]) && !is_exclusive;
            if is_followed[user] && !draft.options.has_clock() {
                let name = end.source_name(package);
                let text = format!(
                    "one activation may use channel `{name}` twice, which takes two cycles"
                );
                let error = Message::new(catalogue::hardware::NEEDS_CLOCK, text);
                let places = users.iter().map(|&user| package.place(proc.graph[user].pos));
                return Err(places
                    .fold(error, |error, place| error.at(place, ""))
                    .help("use --generator=pipeline"));
            }
        }
        let first = users.iter().map(|&user| stages[user]).min().unwrap_or(0);
        let interlock =
            Interlock::new(draft, end.label(), (&proc.graph, stages), first, &users, is_exclusive);
        let side = match end.direction {
            Direction::Receive => Side::In(Inlet::new(draft, end, terminal)),
            Direction::Send => {
                let mirror = match users[..] {
                    [send]
                        if end.is_streaming
                            && end.flop == FlopKind::Flop
                            && !may_outlast(&proc.graph, (stages, stage_count), send) =>
                    {
                        Mirror::find(package, (&proc.graph, stages), states, send)
                    }
                    _ => None,
                };
                Side::Out(Outlet::new(draft, end, terminal, mirror))
            }
        };
        ports.push(Some(Port { side, interlock }));
    }
    Ok((ports, is_followed))
}

/// Whether the stage of a send can still be busy after the send has gone.
fn may_outlast(graph: &Graph, (stages, stage_count): (&NodeMap<u32>, u32), send: NodeId) -> bool {
    let holds_up = |(id, node): (NodeId, &Node)| {
        let is_send = matches!(node.op, Op::Send { .. });
        stages[id] == stages[send]
            && id != send
            && (is_send || (id > send && node.op.channel().is_some()))
    };
    stages[send] + 1 < stage_count || graph.iter().any(holds_up)
}

impl<'a> Activation<'a, '_> {
    /// Builds the current stage, and returns whether it has all its inputs.
    fn stage(&mut self, stage: u32) -> Result<NodeId, Message> {
        let graph = &self.proc.graph;
        let read_here = self.states.iter().filter(|state| state.read_stage == stage);
        let has_state: Vec<NodeId> = read_here
            .map(|state| state.interlock.is_clear(self.draft, stage, &self.is_full))
            .collect();
        let mut is_reached =
            self.draft.all([self.is_full[stage as usize]].into_iter().chain(has_state));
        is_reached = self.draft.named(is_reached, format!("p{stage}_has_state"));
        let members = self.pipeline.take_members();
        let is_send = |id: NodeId| matches!(graph[id].op, Op::Send { .. });
        let last_commitment =
            members.iter().copied().rfind(|&id| is_send(id) || self.is_followed[id]);
        let mut sends = Vec::new();
        self.commitments.push(Vec::new());
        for &id in &members {
            let node = &graph[id];
            let outer = self.draft.set_pos(node.pos);
            match node.op {
                Op::Receive { blocking, .. } => {
                    let operation = self.operation(
                        id,
                        is_reached,
                        last_commitment.is_some_and(|last| last > id),
                    );
                    let is_satisfied = self.receive(id, operation, blocking);
                    is_reached = self.draft.and(is_reached, is_satisfied);
                }
                Op::Send { .. } if self.draft.options.has_clock() => {
                    let others = || members.iter().filter(|&&other| other != id);
                    let is_alone = !others().any(|&other| {
                        is_send(other) || (other > id && graph[other].op.channel().is_some())
                    });
                    let may_wait = !is_alone || (stage as usize) + 1 < self.is_full.len();
                    let may_pass = self.may_pass_in_chain(id).unwrap_or_else(|| self.may_pass(id));
                    self.could_pass[id] = Some(may_pass);
                    self.send(id, is_reached, may_wait, may_pass);
                }
                Op::Send { .. } => sends.push(id),
                _ => self.other(id, is_reached)?,
            }
            self.draft.set_pos(outer);
        }
        self.send_together(&sends, is_reached);
        Ok(self.draft.named(is_reached, format!("p{stage}_has_inputs")))
    }

    fn other(&mut self, id: NodeId, is_reached: NodeId) -> Result<(), Message> {
        let (node, stage) = (&self.proc.graph[id], self.stages[id]);
        match node.op {
            Op::StateRead { state, .. } => {
                let state = &self.states[state.as_u32() as usize];
                self.pipeline.define_held(id, state.flop.value, state.held_until)
            }
            Op::NextValue { state, .. } => {
                let predicate = self.pipeline.predicate(self.draft, node);
                let value = self.pipeline.value(self.draft, node.operands[0]);
                self.states[state.as_u32() as usize].writes.push((stage, predicate, value));
            }
            Op::Assert(_) => {
                let operands = self.pipeline.operands(self.draft, node);
                add_check(self.draft, node, operands, is_reached);
            }
            Op::Cover { .. } | Op::Trace(_) => {
                self.reports.push((stage, node, self.pipeline.operands(self.draft, node)))
            }
            _ => self.pipeline.copy(self.draft, id)?,
        }
        Ok(())
    }

    fn end_of(&self, id: NodeId) -> usize {
        self.shell.end_of(&self.proc.graph[id]).expect("the node is a send or receive")
    }

    fn operation(&mut self, id: NodeId, is_reached: NodeId, may_commit_later: bool) -> Operation {
        let (stage, end) = (self.stages[id], self.end_of(id));
        let port = self.ports[end].as_ref().expect("the proc has the ends that it uses");
        Operation {
            node: id,
            stage,
            predicate: self.pipeline.predicate(self.draft, &self.proc.graph[id]),
            is_reached,
            is_clear: port.interlock.is_clear(self.draft, stage, &self.is_full),
            is_followed: self.is_followed[id],
            may_commit_later: may_commit_later && self.draft.options.has_clock(),
        }
    }

    fn receive(&mut self, id: NodeId, operation: Operation, blocks: bool) -> NodeId {
        let end = self.end_of(id);
        let Some(Port { side: Side::In(inlet), .. }) = &mut self.ports[end] else {
            unreachable!("a receive has an inlet")
        };
        let received = inlet.receive(
            self.draft,
            operation,
            blocks,
            &mut self.commitments[operation.stage as usize],
        );
        let fields = [self.draft.token(), received.data, received.valid];
        let value = self.draft.tuple(&fields[..if blocks { 2 } else { 3 }]);
        self.pipeline.define(id, value);
        received.is_satisfied
    }

    fn is_bare(&self, end: usize) -> bool {
        matches!(self.shell.ends[end].flop, FlopKind::None | FlopKind::ZeroLatency)
    }

    /// As `may_pass`, from the answer for the one send before, so that a long chain takes linear time.
    fn may_pass_in_chain(&mut self, id: NodeId) -> Option<NodeId> {
        let [earlier] = self.nearest_sends[id][..] else { return None };
        let could_pass =
            self.could_pass[earlier].filter(|_| self.stages[earlier] == self.stages[id])?;
        let ends = [earlier, id].map(|send| self.end_of(send));
        if ends.iter().any(|&end| self.is_bare(end)) {
            return None;
        }
        if ends[0] == ends[1] {
            return Some(could_pass);
        }
        let is_alone =
            |end: usize| self.ports[end].as_ref().is_some_and(|port| port.interlock.has_one_user());
        let lets_pass = self.lets_pass[earlier].filter(|_| ends.into_iter().all(is_alone))?;
        Some(self.draft.and(could_pass, lets_pass))
    }

    /// Whether all the sends of its stage that a send follows through tokens let it go ahead.
    fn may_pass(&mut self, id: NodeId) -> NodeId {
        let (mut earlier, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(later) = pending.pop() {
            let in_stage = |send: &&NodeId| self.stages[**send] == self.stages[id];
            let sends = self.nearest_sends[later].iter().filter(in_stage);
            pending.extend(sends.filter(|&&send| earlier.insert(send)));
        }
        // Sends on one channel take turns anyway. Where no register follows, a path from another
        // channel's ready to this one's valid is a burden on the user, so it is worth a proof.
        let (end, graph) = (self.end_of(id), &self.proc.graph);
        let is_bare = self.is_bare(end);
        let condition = |send: NodeId| {
            let lets_pass = self.lets_pass[send].filter(|&signal| !self.draft.is_true(signal))?;
            let is_moot = self.end_of(send) == end
                || (is_bare && are_exclusive(self.package, graph, &[send, id]));
            (!is_moot).then_some(lets_pass)
        };
        let conditions = Vec::from_iter(earlier.into_iter().filter_map(condition));
        self.draft.all(conditions)
    }

    fn send(&mut self, id: NodeId, is_reached: NodeId, may_wait: bool, may_pass: NodeId) {
        let (operation, end) = (self.operation(id, is_reached, false), self.end_of(id));
        let Some(Port { side: Side::Out(outlet), .. }) = &mut self.ports[end] else {
            unreachable!("a send has an outlet")
        };
        let mut value = |id: &NodeId| self.pipeline.value(self.draft, *id);
        let data = match &outlet.mirror {
            Some(mirror) => {
                let fields = Vec::from_iter(mirror.stored.iter().map(value));
                self.draft.tuple(&fields)
            }
            None => value(&self.proc.graph[id].operands[1]),
        };
        let offer = outlet.send(self.draft, operation, data, may_wait, may_pass);
        self.lets_pass[id] = Some(offer.lets_pass);
        self.commitments[operation.stage as usize].push(offer.is_offered);
    }

    /// With no register to note that one send has gone, each must wait until the others can go too.
    fn send_together(&mut self, sends: &[NodeId], has_inputs: NodeId) {
        let graph = &self.proc.graph;
        let all_are_exclusive = are_exclusive(self.package, graph, sends);
        for &id in sends {
            let mut conditions = vec![has_inputs];
            for &other in sends.iter().filter(|_| !all_are_exclusive) {
                let end = self.end_of(other);
                if end != self.end_of(id) && !are_exclusive(self.package, graph, &[id, other]) {
                    let Some(Port { side: Side::Out(outlet), .. }) = &mut self.ports[end] else {
                        unreachable!("a send has an outlet")
                    };
                    let (predicate, is_ready) =
                        (self.pipeline.predicate(self.draft, &graph[other]), outlet.outer_ready);
                    conditions.push(self.draft.implies(predicate, is_ready));
                }
            }
            let (is_reached, may_pass) = (self.draft.all(conditions), self.draft.bool(true));
            self.send(id, is_reached, false, may_pass);
        }
    }

    /// The registers after a stage: those of its values, and those of the interlocks.
    fn cut(&mut self, stage: u32) -> (Cut, Vec<(Flop, NodeId)>) {
        let states = self.states.iter().map(|state| &state.interlock);
        let interlocks =
            states.clone().chain(self.ports.iter().flatten().map(|port| &port.interlock));
        let schedule = (&self.proc.graph, &self.stages);
        let owed = interlocks
            .filter_map(|interlock| {
                interlock.hand_over(self.draft, &mut self.pipeline, schedule, stage)
            })
            .collect();
        // A register is not loaded again until its activation has left the exclusive stages.
        let spans = states
            .map(Interlock::exclusive_stages)
            .filter(|&(_, last)| last > stage && self.draft.options.merge_registers);
        let earliest = spans.map(|(first, _)| first).min();
        let cut = self.pipeline.cut(self.draft, &format!("p{}", stage + 1), |reader| {
            earliest.is_some_and(|first| first < reader)
        });
        (cut, owed)
    }

    fn connect(&mut self) -> Vec<NodeId> {
        // Stages fill up by themselves as far as the first that uses a channel, so those hold no work.
        let users = self.proc.graph.iter().filter(|(_, node)| node.op.channel().is_some());
        let first = users.map(|(id, _)| self.stages[id] as usize).min();
        let mut activity = first.map_or(Vec::new(), |first| self.is_full[first + 1..].to_vec());
        for port in self.ports.iter_mut().flatten() {
            match &mut port.side {
                Side::In(inlet) => activity.extend(inlet.activity()),
                Side::Out(outlet) => activity.extend(outlet.connect(self.draft)),
            }
        }
        activity
    }

    /// Whether each stage hands its activation on in this cycle.
    fn completion(&mut self, has_inputs: &[NodeId]) -> Vec<NodeId> {
        let mut conditions: Vec<Vec<NodeId>> =
            has_inputs.iter().map(|&has_inputs| vec![has_inputs]).collect();
        for port in self.ports.iter().flatten() {
            if let Side::Out(outlet) = &port.side {
                outlet
                    .progress(self.draft)
                    .into_iter()
                    .for_each(|(stage, is_over)| conditions[stage as usize].push(is_over));
            }
        }
        let mut has_room = self.draft.bool(true);
        let mut is_done = Vec::new();
        for (stage, conditions) in conditions.into_iter().enumerate().rev() {
            let done = self.draft.all(conditions.into_iter().chain([has_room]));
            is_done.push(self.draft.named(done, format!("p{stage}_done")));
            has_room = self.draft.implies(self.is_full[stage], done);
        }
        is_done.reverse();
        is_done
    }

    /// Both slices are by stage.
    fn add_probes(&mut self, has_inputs: &[NodeId], is_done: &[NodeId]) {
        for port in self.ports.iter().flatten() {
            match &port.side {
                Side::In(inlet) => inlet.add_probes(self.draft, is_done),
                Side::Out(outlet) => outlet.add_probes(self.draft, has_inputs),
            }
        }
    }

    fn close(self, is_done: &[NodeId]) {
        let draft = self.draft;
        self.states.iter().for_each(|state| state.close(draft, is_done));
        for port in self.ports.into_iter().flatten() {
            match port.side {
                Side::In(inlet) => inlet.close(draft, is_done, &self.commitments),
                Side::Out(outlet) => outlet.close(draft, is_done),
            }
        }
        for (stage, node, operands) in self.reports {
            add_check(draft, node, operands, is_done[stage as usize]);
        }
    }
}
