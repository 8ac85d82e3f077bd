//! What must hold in every cycle for a pipeline to do what its program does, one activation after another.
//!
//! - Activations go down the stages in order, and none is lost or doubled.
//! - By the time a stage is done, exactly the sends and receives of its program have happened, in their order and
//!   with their values. A value that went early is the same until then.
//! - A register changes as the program says, and at no other time.
//! - No activation uses a register or a channel out of turn with an earlier one that is still under way.
//! - The oldest activation moves on once the channels that it needs are willing.

use std::collections::BTreeMap;
use std::rc::Rc;

use dslx_bits::Bits;
use dslx_ir::{Direction, NodeId};

use super::layout::{Layout, Role};
use super::program::{Exchange, Program, Write};
use crate::hardware::module::{Module, Port};
use crate::logic::{Claim, Image, Register, Terms};

pub struct Duties {
    pub claims: Vec<Claim>,
    /// The module's own, those that stand for its neighbours, and those that note who has overtaken whom.
    pub registers: Vec<Register>,
    /// From each term to its value in the next cycle.
    pub later: Image,
    /// The bits whose being set is what most invariants are about.
    pub guards: Vec<NodeId>,
    /// The bits that decide what happens in a cycle.
    pub decisions: Vec<NodeId>,
    /// Variables that owe nothing to the cycle before.
    pub fickle: Vec<NodeId>,
}

struct Author<'a> {
    terms: &'a mut Terms,
    registers: &'a [Register],
    ports: &'a [Port],
    layout: &'a Layout,
    program: &'a Program,
    duties: Duties,
    /// By stage: the conditions for its next step, and the signs of one.
    needs: Vec<Vec<NodeId>>,
    steps: Vec<Vec<NodeId>>,
}

/// By stage: whether its activation has been overtaken, before this cycle and by its end.
struct Overtaken {
    before: Vec<NodeId>,
    now: Vec<NodeId>,
}

pub fn of(module: &mut Module, layout: &Layout, program: &Program) -> Duties {
    let Module { terms, registers, ports } = module;
    let (mut all, mut fickle) = (registers.clone(), Vec::new());
    for port in ports.iter() {
        if port.direction == Direction::Send {
            fickle.push(port.ready);
            continue;
        }
        let waits = terms.but_not(port.valid, port.ready);
        for value in [port.valid, port.data] {
            if terms.is_variable(value) {
                let fresh = terms.variable(terms.width(value));
                let next = terms.mux(waits, value, fresh);
                all.push(Register { name: String::new(), value, next, init: None });
            }
        }
    }
    let roots = registers.iter().map(|each| each.next).chain(ports.iter().flat_map(Port::outputs));
    let variables = terms.support(roots.chain(fickle.iter().copied()));
    let mut later = Image::of(all.iter().map(|each| (each.value, each.next)));
    for variable in variables {
        if later.get(variable).is_none() {
            later.set(variable, terms.variable(terms.width(variable)));
        }
    }
    let is_guard =
        |role: &Role| matches!(role, Role::Valid(_) | Role::Happened { .. } | Role::Missed { .. });
    let guards = registers.iter().zip(&layout.roles).filter(|(_, role)| is_guard(role));
    let guards = guards.map(|(register, _)| register.value).collect();
    let duties = Duties {
        claims: Vec::new(),
        registers: all,
        later,
        guards,
        decisions: layout.done.clone(),
        fickle,
    };
    let (needs, steps) =
        (vec![Vec::new(); layout.done.len()], layout.done.iter().map(|&done| vec![done]).collect());
    let mut author = Author { terms, registers, ports, layout, program, duties, needs, steps };
    author.stages();
    (0..ports.len()).for_each(|port| author.port(port));
    author.writes();
    author.turns();
    author.progress();
    author.duties
}

impl Author<'_> {
    fn claim(&mut self, what: &str, when: NodeId, pairs: Vec<[NodeId; 2]>, image: &Rc<Image>) {
        self.duties.claims.push(Claim::new(what, when, pairs).guided_by(image));
    }

    fn implies(&mut self, what: &str, premise: NodeId, conclusion: NodeId) {
        let always = self.terms.bool(true);
        self.duties.claims.push(Claim::new(what, premise, vec![[conclusion, always]]));
    }

    fn excludes(&mut self, what: &str, conditions: &[NodeId]) {
        let (all, never) = (self.terms.all(conditions), self.terms.bool(false));
        self.implies(what, all, never);
    }

    /// That a term is the same in the next cycle.
    fn stays(&mut self, what: &str, when: NodeId, term: NodeId) {
        let next = self.terms.rewrite(&mut self.duties.later, term);
        let pairs =
            self.terms.cone([term]).into_iter().filter(|&each| self.terms.is_variable(each));
        let mut image =
            Image::of(pairs.filter_map(|each| Some((each, self.duties.later.get(each)?))));
        self.terms.rewrite(&mut image, term);
        self.claim(what, when, vec![[term, next]], &Rc::new(image));
    }

    fn stages(&mut self) {
        let Layout { valid, done, roles, .. } = self.layout;
        for (register, role) in self.registers.iter().zip(roles) {
            let Role::Valid(stage) = *role else { continue };
            let what =
                format!("`{}` says whether stage {stage} holds an activation", register.name);
            let stays = self.terms.but_not(valid[stage], done[stage]);
            let (next, always) = (self.terms.or(done[stage - 1], stays), self.terms.bool(true));
            self.claim(&what, always, vec![[register.next, next]], &Rc::default());
            self.implies(&what, done[stage], valid[stage]);
            self.excludes(&what, &[done[stage - 1], stays]);
        }
    }

    fn port(&mut self, at: usize) {
        let (port, program) = (&self.ports[at], self.program);
        let transfer = port.transfer(self.terms);
        let mut is_claimed = self.terms.bool(false);
        let mut uses = Vec::new();
        // A value that moves is that of the oldest activation's first operation which is still due.
        for (stage, own) in program.present.iter().enumerate().rev() {
            let exchanges = Vec::from_iter(own.exchanges.iter().filter(|each| each.port == at));
            for (place, exchange) in exchanges.iter().enumerate() {
                let operation = exchange.operation;
                let happened = self.has_happened(exchange);
                let is_pending = self.terms.but_not(operation.predicate, happened);
                let conditions =
                    [self.layout.valid[stage], is_pending].into_iter().chain(operation.found);
                let is_due = self.terms.all(&Vec::from_iter(conditions));
                let is_first = self.terms.but_not(is_due, is_claimed);
                let happens = self.terms.and(transfer, is_first);
                is_claimed = self.terms.or(is_claimed, is_due);
                self.exchange(exchange, happens);
                let what = format!("the operations on `{}` keep their order", port.name);
                for after in &exchanges[place + 1..] {
                    let happened = self.has_happened(after);
                    self.excludes(&what, &[happens, happened]);
                }
                if operation.found.is_none() {
                    let may_wait = port.direction == Direction::Send && port.must_be_steady;
                    let asks =
                        if may_wait { self.terms.and(is_pending, port.valid) } else { is_pending };
                    self.needs[stage].push(self.terms.implies(asks, port.invitation()));
                }
                self.steps[stage].push(happens);
                self.duties.decisions.extend([operation.predicate, is_due]);
                uses.push((stage, happens));
            }
        }
        self.duties.decisions.push(transfer);
        self.implies(
            &format!("each value on `{}` belongs to an activation", port.name),
            transfer,
            is_claimed,
        );
        let overtaken = self.overtaken(&uses, uses.first().map_or(0, |&(stage, _)| stage));
        for (stage, happens) in uses {
            let what = format!("activations use `{}` in their order", port.name);
            self.excludes(&what, &[happens, overtaken.before[stage]]);
        }

        let (is_refused, what) = (
            self.terms.not(port.ready),
            format!("an offer on `{}` stays until it is taken", port.name),
        );
        let kept = self.registers.iter().filter(|register| port.shown.contains(&register.value));
        self.claim(
            &what,
            is_refused,
            kept.map(|each| [each.next, each.value]).collect(),
            &Rc::default(),
        );
        if port.direction == Direction::Send && port.must_be_steady {
            let waits = self.terms.and(port.valid, is_refused);
            self.stays(&what, waits, port.valid);
            self.stays(&what, waits, port.data);
        }
    }

    fn has_happened(&mut self, exchange: &Exchange) -> NodeId {
        exchange.flag.map_or_else(|| self.terms.bool(false), |flag| self.registers[flag].value)
    }

    fn exchange(&mut self, exchange: &Exchange, happens: NodeId) {
        let (port, operation) = (&self.ports[exchange.port], exchange.operation);
        let (done, name) = (self.layout.done[operation.stage], &port.name);
        let verb = if port.direction == Direction::Send { "sends" } else { "receives" };
        let what = format!(
            "stage {} {verb} on `{name}` once in each activation that should",
            operation.stage
        );
        let happened = self.has_happened(exchange);
        let is_over = self.terms.or(happened, happens);
        let should = operation
            .found
            .map_or(operation.predicate, |found| self.terms.and(operation.predicate, found));
        self.claim(&what, done, vec![[is_over, should]], &exchange.predicate_image);
        match exchange.flag.map(|flag| &self.registers[flag]) {
            None => self.implies(&what, happens, done),
            Some(flag) => {
                let (next, always) = (self.terms.but_not(is_over, done), self.terms.bool(true));
                self.claim(&what, always, vec![[flag.next, next]], &Rc::default());
                self.implies(&what, flag.value, self.layout.valid[operation.stage]);
                let what = format!(
                    "a value that moves early on `{name}` stays right while its stage waits"
                );
                let held =
                    exchange.held.iter().map(|&(at, value)| [self.registers[at].next, value]);
                self.claim(&what, flag.next, held.collect(), &Rc::default());
                if port.direction == Direction::Send {
                    self.stays(&what, flag.next, operation.data);
                }
            }
        }
        if port.direction == Direction::Send {
            let what = format!("what is sent on `{name}` does not depend on stalls");
            self.claim(&what, happens, vec![[port.data, operation.data]], &exchange.data_image);
        }
    }

    fn writers(&self, register: usize) -> &[usize] {
        match &self.layout.roles[register] {
            Role::Data(writers) => writers,
            _ => &[],
        }
    }

    fn writes(&mut self) {
        let (program, registers) = (self.program, self.registers);
        let mut writing = BTreeMap::from_iter(program.live.iter().map(|&at| (at, Vec::new())));
        for (stage, own) in program.present.iter().enumerate() {
            let (done, mut groups) = (self.layout.done[stage], BTreeMap::<NodeId, Vec<_>>::new());
            for write in &own.writes {
                let is_shared = self.writers(write.register).len() > 1;
                let when = if is_shared { self.terms.and(done, write.enable) } else { done };
                groups.entry(when).or_default().push([registers[write.register].next, write.next]);
                writing.entry(write.register).or_default().push(when);
            }
            let what = format!("what stage {stage} stores does not depend on stalls");
            groups.into_iter().for_each(|(when, pairs)| self.claim(&what, when, pairs, &own.image));
        }
        let mut groups = BTreeMap::<Vec<NodeId>, Vec<usize>>::new();
        writing
            .into_iter()
            .for_each(|(register, whens)| groups.entry(whens).or_default().push(register));
        for (whens, group) in groups {
            let what =
                format!("`{}` changes only when its stage is done", registers[group[0]].name);
            let is_written = self.terms.any(&whens);
            let rests = self.terms.not(is_written);
            let changes = group.iter().map(|&at| self.terms.may_change(&registers[at]));
            let changes = Vec::from_iter(changes);
            let changes = self.terms.any(&changes);
            self.excludes(&what, &[rests, changes]);
        }
    }

    /// Each event is that of a stage, and overtakes the activations in later ones. They are followed as far as `last`.
    fn overtaken(&mut self, events: &[(usize, NodeId)], last: usize) -> Overtaken {
        let Layout { valid, done, .. } = self.layout;
        let never = self.terms.bool(false);
        let mut marks = Overtaken { before: vec![never; done.len()], now: vec![never; done.len()] };
        for stage in 1..=last {
            let earlier =
                Vec::from_iter(events.iter().filter(|event| event.0 < stage).map(|event| event.1));
            if earlier.is_empty() {
                continue;
            }
            let (value, passes) = (self.terms.variable(1), self.terms.any(&earlier));
            let now = self.terms.or(value, passes);
            let stays = self.terms.but_not(valid[stage], done[stage]);
            let kept = self.terms.and(now, stays);
            let next = self.terms.mux(done[stage - 1], marks.now[stage - 1], kept);
            (marks.before[stage], marks.now[stage]) = (value, now);
            let init = Some(Bits::from_bool(false));
            self.duties.registers.push(Register { name: String::new(), value, next, init });
            self.duties.later.set(value, next);
            self.duties.guards.push(value);
        }
        marks
    }

    /// Whether a stage changes any of these registers if it is done.
    fn would_change(&mut self, stage: usize, group: &[usize]) -> NodeId {
        let writes = self.program.present[stage].writes.iter();
        let changes = |write: &Write| match self.terms.is_true(write.enable) {
            true => self.terms.differ(write.loaded, self.registers[write.register].value),
            false => write.enable,
        };
        let mut changes = Vec::from_iter(
            writes.filter(|write| group.binary_search(&write.register).is_ok()).map(changes),
        );
        changes.dedup();
        let any = self.terms.any(&changes);
        self.duties.decisions.push(any);
        any
    }

    fn turns(&mut self) {
        let (program, done) = (self.program, &self.layout.done);
        let mut groups = BTreeMap::<(Vec<usize>, Vec<usize>), Vec<usize>>::new();
        for &register in &program.live {
            let readers = (0..done.len()).filter(|&stage| program.reads[stage].contains(&register));
            groups
                .entry((readers.collect(), self.writers(register).to_vec()))
                .or_default()
                .push(register);
        }
        for ((readers, writers), group) in groups {
            let (Some(&first_writer), Some(&last_writer)) = (writers.first(), writers.last())
            else {
                continue;
            };
            let name = &self.registers[group[0]].name;
            let uses =
                Vec::from_iter(readers.iter().chain(&writers).map(|&stage| (stage, done[stage])));
            let overtaken = self.overtaken(&uses, last_writer);
            for &stage in &writers {
                if !self.terms.is_false(overtaken.now[stage]) {
                    let changes = self.would_change(stage, &group);
                    let what = format!("`{name}` is written before a later activation uses it");
                    self.excludes(&what, &[done[stage], changes, overtaken.now[stage]]);
                }
            }
            // An activation in the very next stage leaves it by the time that the writer is done.
            let Some(&last_reader) = readers.last().filter(|&&stage| stage > first_writer + 1)
            else {
                continue;
            };
            let mut changes = Vec::new();
            for &stage in &writers {
                let is_always = program.present[stage].writes.iter().any(|write| {
                    group.contains(&write.register) && self.terms.is_true(write.enable)
                });
                let would = if is_always { done[stage] } else { self.would_change(stage, &group) };
                changes.push((stage, self.terms.and(done[stage], would)));
            }
            let overtaken = self.overtaken(&changes, last_reader);
            for &stage in &readers {
                let what = format!("`{name}` is read before a later activation writes it");
                self.excludes(&what, &[done[stage], overtaken.before[stage]]);
            }
        }
    }

    fn progress(&mut self) {
        let valid = &self.layout.valid;
        for stage in 0..valid.len() {
            let has_older = self.terms.any(&valid[stage + 1..]);
            let is_oldest = self.terms.but_not(valid[stage], has_older);
            let is_served = self.terms.all(&self.needs[stage]);
            let (must_move, moves) =
                (self.terms.and(is_oldest, is_served), self.terms.any(&self.steps[stage]));
            self.implies(
                &format!("stage {stage} goes on once its channels are willing"),
                must_move,
                moves,
            );
        }
    }
}
