//! A network whose channels are used or not as its data decides, as a machine for the search for invariants.
//!
//! Each proc has one activation at a time, and does each stage at one stroke. No channel is deeper than in the hardware.
//! The hardware can do all that this does, so it is enough to show two things here: that no procs wait for each other,
//! and that no proc with other outputs waits long for room.

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::{Direction, NodeId};
use dslx_temporal::{Limits, Safety, check_safety_by_any_run};
use rustc_hash::FxHashMap;

use crate::logic::{Image, Reason, Register, Terms};
use crate::process::{Link, Member, Network, Operation};
use crate::tuning::{MODEL_SIZES, MOST_MODEL_ROUNDS};

/// For each slot, the oldest first: whether it holds a value, and that value.
type Queue = Vec<(NodeId, NodeId)>;

/// What one proc does in a step.
struct Turn {
    moves: NodeId,
    /// Each other proc that it may wait for, and whether it does.
    waits: Vec<(usize, NodeId)>,
    lacks_room: NodeId,
}

struct Model<'a> {
    network: &'a Network,
    terms: Terms,
    registers: Vec<Register>,
    /// By link, as the procs so far have left it in this step. One that leads outside has none.
    queues: Vec<Option<Queue>>,
}

/// `None` if that is shown, and otherwise why not.
pub fn doubt(network: &Network, limits: &Limits) -> Option<Reason> {
    if network.members.iter().any(|member| member.process.polls()) {
        return Some("a receive does not wait".to_owned());
    }
    let mut doubt = None;
    for (most_slots, patience) in MODEL_SIZES {
        limits.clock.report("showing that the procs cannot block each other");
        let mut model =
            Model { network, terms: Terms::default(), registers: Vec::new(), queues: Vec::new() };
        let bad = match model.build(most_slots, patience) {
            Ok(bad) => bad,
            Err(reason) => return Some(reason),
        };
        let (machine, copies) = model.terms.machine(&model.registers, &[bad]);
        doubt = Some(
            match check_safety_by_any_run(
                &machine,
                copies[&bad],
                &[],
                &limits.at_most(MOST_MODEL_ROUNDS),
            ) {
                Safety::Proved => return None,
                Safety::Refuted(_) => {
                    "some inputs may make its procs wait for each other".to_owned()
                }
                Safety::Unknown { safe_steps, .. } => {
                    return Some(format!(
                        "its procs go on for {safe_steps} steps, but no invariant was found"
                    ));
                }
            },
        );
    }
    doubt
}

impl Model<'_> {
    /// The number of a new register, which holds its value until it is given a next one.
    fn register(&mut self, init: Bits) -> usize {
        let value = self.terms.variable(init.width());
        self.registers.push(Register { name: String::new(), value, next: value, init: Some(init) });
        self.registers.len() - 1
    }

    fn load(&mut self, register: usize, enable: NodeId, value: NodeId) {
        self.registers[register].next =
            self.terms.mux(enable, value, self.registers[register].next);
    }

    /// Returns whether a state is bad.
    fn build(&mut self, most_slots: usize, patience: u64) -> Result<NodeId, Reason> {
        let (network, mut slots) = (self.network, Vec::new());
        for link in &network.links {
            let size = if link.is_external {
                0
            } else {
                link.capacity.min(most_slots).max(link.initial.len())
            };
            let own = Vec::from_iter((0..size).map(|at| {
                let value = link.initial.get(at).cloned().unwrap_or(Bits::zero(link.width));
                (self.register(Bits::from_bool(at < link.initial.len())), self.register(value))
            }));
            let value = |register: usize| self.registers[register].value;
            let queue = own.iter().map(|&(is_full, data)| (value(is_full), value(data))).collect();
            self.queues.push((!link.is_external).then_some(queue));
            slots.push(own);
        }
        let turns = network
            .members
            .iter()
            .map(|member| self.turn(member))
            .collect::<Result<Vec<_>, _>>()?;
        for (own, queue) in slots.iter().zip(&self.queues) {
            for (&(is_full, data), &next) in own.iter().zip(queue.iter().flatten()) {
                (self.registers[is_full].next, self.registers[data].next) = next;
            }
        }

        // What is left once each proc is dropped that waits for none of the rest.
        let mut is_stuck = Vec::from_iter(turns.iter().map(|turn| self.terms.not(turn.moves)));
        for _ in &turns {
            for (at, turn) in turns.iter().enumerate() {
                let waits =
                    turn.waits.iter().map(|&(other, waits)| self.terms.and(waits, is_stuck[other]));
                let waits = Vec::from_iter(waits);
                is_stuck[at] = self.terms.any(&waits);
            }
        }
        let mut faults = is_stuck;
        for (member, turn) in network.members.iter().zip(&turns) {
            if member
                .process
                .channels
                .iter()
                .filter(|each| each.direction == Direction::Send)
                .count()
                > 1
            {
                faults.push(self.lasts(turn.lacks_room, patience * turns.len() as u64));
            }
        }
        self.registers.retain(|register| self.terms.is_variable(register.value));
        Ok(self.terms.any(&faults))
    }

    /// Whether a condition has held for at least so many steps in a row.
    fn lasts(&mut self, condition: NodeId, steps: u64) -> NodeId {
        let width = ceil_log2(steps) + 1;
        let counter = self.register(Bits::zero(width));
        let count = self.registers[counter].value;
        let [zero, one] = [0, 1].map(|number| self.terms.literal(Bits::from_u64(width, number)));
        let more = self.terms.make(dslx_ir::Op::Add, &[count, one], width);
        self.registers[counter].next = self.terms.mux(condition, more, zero);
        self.terms.slice(count, width - 1, 1)
    }

    fn turn(&mut self, member: &Member) -> Result<Turn, Reason> {
        let (process, mut image) = (&member.process, Image::default());
        let mut state = Vec::new();
        for register in &process.state {
            state.push(self.register(Bits::zero(process.terms.width(register.value))));
            self.registers[state[state.len() - 1]].init = register.init.clone();
            image.set(register.value, self.registers[state[state.len() - 1]].value);
        }
        let all = process.channels.iter().zip(&member.links).flat_map(|(channel, &link)| {
            channel.operations.iter().map(move |&operation| (operation, channel.direction, link))
        });
        let all = Vec::from_iter(all);
        let count = all.iter().map(|each| each.0.stage + 1).max().unwrap_or(1);
        let places =
            Vec::from_iter((0..count).map(|stage| self.register(Bits::from_bool(stage == 0))));
        let (always, never) = (self.terms.bool(true), self.terms.bool(false));
        let mut turn = Turn { moves: never, waits: Vec::new(), lacks_room: never };
        // What is known by the end of each stage is kept in registers, predicates above all: invariants are about those.
        let mut kept = FxHashMap::<NodeId, NodeId>::default();
        for stage in 0..count {
            let is_here = if count == 1 { always } else { self.registers[places[stage]].value };
            let own = Vec::from_iter(all.iter().copied().filter(|each| each.0.stage == stage));
            let mut present = Image::of(
                process.state.iter().filter_map(|each| Some((each.value, image.get(each.value)?))),
            );
            kept.iter().for_each(|(&term, &register)| present.set(term, register));
            let before = self.queues.clone();
            let mut lacks = Vec::new();
            for (operation, direction, link) in in_order(member, own)? {
                let Some(queue) = self.queues[link].clone() else { continue };
                let predicate =
                    self.terms.import(&process.terms, &mut present, operation.predicate);
                let (after, can) = match direction {
                    Direction::Receive => {
                        if let Some(&(_, head)) =
                            queue.first().filter(|_| process.terms.is_variable(operation.data))
                        {
                            present.set(operation.data, head);
                        }
                        self.pop(&queue, predicate)
                    }
                    Direction::Send => {
                        let data = self.terms.import(&process.terms, &mut present, operation.data);
                        self.push(&queue, predicate, data)
                    }
                };
                self.queues[link] = Some(after);
                let lack = self.terms.but_not(predicate, can);
                lacks.push(lack);
                let waits = self.terms.and(is_here, lack);
                let Link { sender, receiver, .. } = self.network.links[link];
                let is_send = direction == Direction::Send;
                turn.waits.extend(
                    (if is_send { receiver } else { sender }).map(|(other, _)| (other, waits)),
                );
                turn.lacks_room =
                    self.terms.or(turn.lacks_room, if is_send { waits } else { never });
            }
            let lacks = self.terms.any(&lacks);
            let moves = self.terms.but_not(is_here, lacks);
            turn.moves = self.terms.or(turn.moves, moves);
            for (now, before) in
                self.queues.iter_mut().flatten().flatten().zip(before.iter().flatten().flatten())
            {
                *now = (
                    self.terms.mux(moves, now.0, before.0),
                    self.terms.mux(moves, now.1, before.1),
                );
            }
            self.load(places[stage], moves, never);
            self.load(places[(stage + 1) % count], moves, always);

            let is_received = |each: &&(Operation, Direction, usize)| each.1 == Direction::Receive;
            let later = all.iter().filter(is_received).filter(|each| each.0.stage > stage);
            let is_open = process.terms.dependents(later.map(|each| each.0.data));
            let values = all
                .iter()
                .filter(is_received)
                .filter(|each| each.0.stage == stage)
                .map(|each| each.0.data);
            let predicates =
                all.iter().filter(|each| each.0.stage > stage).map(|each| each.0.predicate);
            for term in values
                .chain(predicates)
                .filter(|&term| !is_open[term] && process.terms.as_literal(term).is_none())
            {
                if stage + 1 < count && !kept.contains_key(&term) {
                    let value = self.terms.import(&process.terms, &mut present, term);
                    let register = self.register(Bits::zero(process.terms.width(term)));
                    self.load(register, moves, value);
                    kept.insert(term, self.registers[register].value);
                }
            }
            for (&register, own) in state.iter().zip(&process.state).filter(|_| stage + 1 == count)
            {
                let next = self.terms.import(&process.terms, &mut present, own.next);
                self.load(register, moves, next);
            }
        }
        Ok(turn)
    }

    /// The queue after a receive, and whether it had a value.
    fn pop(&mut self, queue: &Queue, predicate: NodeId) -> (Queue, NodeId) {
        let never = self.terms.bool(false);
        let slot = |(at, &(is_full, data)): (usize, &(NodeId, NodeId))| {
            let (next_is_full, next) = queue.get(at + 1).copied().unwrap_or((never, data));
            (
                self.terms.mux(predicate, next_is_full, is_full),
                self.terms.mux(predicate, next, data),
            )
        };
        (queue.iter().enumerate().map(slot).collect(), queue.first().map_or(never, |slot| slot.0))
    }

    /// The queue after a send, and whether it had room.
    fn push(&mut self, queue: &Queue, predicate: NodeId, value: NodeId) -> (Queue, NodeId) {
        let mut is_reached = predicate;
        let slot = |&(is_full, data): &(NodeId, NodeId)| {
            let takes = self.terms.but_not(is_reached, is_full);
            is_reached = self.terms.and(is_reached, is_full);
            (self.terms.or(is_full, takes), self.terms.mux(takes, value, data))
        };
        let after = queue.iter().map(slot).collect();
        (after, self.terms.not(is_reached))
    }
}

/// The operations of a stage, each after those on its channel and after the receives whose values it needs.
fn in_order(
    member: &Member,
    mut rest: Vec<(Operation, Direction, usize)>,
) -> Result<Vec<(Operation, Direction, usize)>, Reason> {
    let mut ordered = Vec::new();
    while !rest.is_empty() {
        let receives = rest.iter().filter(|each| each.1 == Direction::Receive);
        let is_open = member.process.terms.dependents(receives.map(|each| each.0.data));
        let is_ready = |&at: &usize| {
            let (operation, direction, link) = rest[at];
            let is_receive = direction == Direction::Receive;
            !is_open[operation.predicate]
                && (is_receive || !is_open[operation.data])
                && rest[..at].iter().all(|each| each.2 != link)
                && rest.iter().all(|each| each.2 != link || each.1 == direction)
        };
        let at = (0..rest.len()).find(is_ready).ok_or("a stage needs its own result")?;
        ordered.push(rest.remove(at));
    }
    Ok(ordered)
}
