//! Guesses what each register of a pipeline is for, from how it changes. Names only say which guess to try first.

use std::collections::VecDeque;

use dslx_gates::Lit;
use dslx_ir::{Direction, NodeId};
use dslx_prove::Limits;
use rustc_hash::FxHashSet;

use crate::hardware::module::Module;
use crate::logic::{Image, Oracle, Reason, Terms};
use crate::tuning::HANDSHAKE_DEPTH;

pub struct Layout {
    /// By stage: whether it holds an activation, which stage 0 always does, and whether that leaves in this cycle.
    pub valid: Vec<NodeId>,
    pub done: Vec<NodeId>,
    /// By register.
    pub roles: Vec<Role>,
    /// By port: the stages that use it, and whether it is read without waiting.
    pub users: Vec<Vec<usize>>,
    pub is_polled: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// Says that this stage holds an activation.
    Valid(usize),
    /// State, or a value on its way down the pipeline. It changes only when one of these stages is done.
    Data(Vec<usize>),
    /// Says that a send or receive of a stage has happened, ahead of the rest.
    Happened {
        port: usize,
        stage: usize,
    },
    /// Says that a stage has acted on finding no value.
    Missed {
        port: usize,
        stage: usize,
    },
    /// Holds the value of the receive that this register says has happened.
    Held(usize),
    Unexplained,
}

/// A register that may be a valid bit, with the signals that would fill and empty its stage.
#[derive(Clone, Copy)]
struct Rank {
    register: usize,
    fills: NodeId,
    empties: NodeId,
}

#[derive(Clone)]
enum Guess {
    Pipeline(Vec<Rank>),
    /// With the signal that says it is done.
    OneStage(NodeId),
}

pub struct Guesses<'a> {
    oracle: Oracle<'a>,
    pending: VecDeque<Guess>,
    /// By register: a bit that is set whenever it changes.
    changes: Vec<NodeId>,
    /// By port: whether a value moves, and whether one would if it were on offer.
    transfers: Vec<NodeId>,
    wishes: Vec<NodeId>,
}

/// The logic on single bits under the roots, down to a depth.
pub fn nearby(terms: &Terms, roots: impl IntoIterator<Item = NodeId>, depth: u32) -> Vec<NodeId> {
    let (mut found, mut level) = (FxHashSet::default(), Vec::from_iter(roots));
    for _ in 0..=depth {
        level.retain(|&term| found.insert(term));
        level = level.iter().flat_map(|&term| terms.logic_operands(term)).copied().collect();
        if level.is_empty() {
            break;
        }
    }
    let mut found = Vec::from_iter(found);
    found.sort_unstable();
    found
}

/// As compilers name them: `p2_valid`, or `p2_inputs_valid`.
fn is_named_valid(name: &str) -> bool {
    let rest = name
        .strip_prefix('p')
        .map(|rest| rest.trim_start_matches(|each: char| each.is_ascii_digit()));
    rest.is_some_and(|rest| rest.starts_with("_valid") || rest.starts_with("_inputs_valid"))
}

impl<'a> Guesses<'a> {
    pub fn new(module: &mut Module, limits: Limits<'a>) -> Result<Guesses<'a>, Reason> {
        let Module { terms, registers, ports } = module;
        let always = terms.bool(true);
        let (mut changes, mut signals) = (Vec::new(), Vec::new());
        for register in registers.iter() {
            // The words of a memory share their outermost condition, so one question serves for all.
            changes.push(match terms.as_mux(register.next) {
                Some([writes, _, kept])
                    if kept == register.value && register.name.ends_with(']') =>
                {
                    writes
                }
                _ => terms.may_change(register),
            });
            let mut near = Vec::new();
            if register.is_flag() {
                let (enable, loaded) = terms.split_load(register.next, register.value);
                near = nearby(terms, [register.next, register.value], HANDSHAKE_DEPTH);
                near.extend(near.clone().into_iter().map(|term| terms.not(term)));
                near.extend([loaded, register.value].map(|term| terms.and(enable, term)));
            }
            signals.push(near);
        }
        let transfers = Vec::from_iter(ports.iter().map(|port| port.transfer(terms)));
        let wish = |(port, &transfer): (&crate::hardware::module::Port, &NodeId)| {
            terms.rewrite(&mut Image::of([(port.invitation(), always)]), transfer)
        };
        let wishes = Vec::from_iter(ports.iter().zip(&transfers).map(wish));
        let is_timed = terms.dependents(ports.iter().map(|port| port.invitation()));
        let mut endings = nearby(terms, transfers.iter().chain(&changes).copied(), u32::MAX);
        endings.retain(|&term| is_timed[term]);
        endings.push(always);

        let roots = signals
            .iter()
            .flatten()
            .chain(&changes)
            .chain(&transfers)
            .chain(&wishes)
            .chain(&endings);
        let invitations = ports.iter().map(|port| port.invitation());
        let oracle = Oracle::new(terms, roots.copied().chain(invitations), limits)?;
        let mut guesses = Guesses { oracle, pending: VecDeque::new(), changes, transfers, wishes };
        let ranks = |(at, near): (usize, &Vec<NodeId>)| guesses.ranks(module, at, near);
        let ranks = Vec::from_iter(signals.iter().enumerate().flat_map(ranks));
        let mut chains = Vec::from_iter(ranks.iter().map(|&first| guesses.chain(first, &ranks)));
        let named = |chain: &Vec<Rank>| {
            chain
                .iter()
                .filter(|rank| is_named_valid(&module.registers[rank.register].name))
                .count()
        };
        chains.sort_by_key(|chain| std::cmp::Reverse((named(chain), chain.len())));
        let unnamed = chains.split_off(chains.partition_point(|chain| named(chain) > 0));
        endings.sort_by_cached_key(|&term| guesses.oracle.frequency(guesses.oracle.bit(term)));
        guesses.pending.extend(chains.into_iter().map(Guess::Pipeline));
        guesses.pending.extend(endings.into_iter().map(Guess::OneStage));
        guesses.pending.extend(unnamed.into_iter().map(Guess::Pipeline));
        Ok(guesses)
    }

    /// The ways in which a register is `fills | value & !empties`, the likeliest first.
    fn ranks(&mut self, module: &Module, register: usize, near: &[NodeId]) -> Vec<Rank> {
        if near.is_empty() {
            return Vec::new();
        }
        let oracle = &mut self.oracle;
        let [value, next] = [module.registers[register].value, module.registers[register].next]
            .map(|term| oracle.bit(term));
        let mut between = |least: [Lit; 2], most: Lit| {
            let mut found: Vec<NodeId> = Vec::new();
            for &term in near {
                let bit = oracle.bit(term);
                let fits = oracle.never(&[bit, !most]) && oracle.never(&[least[0], least[1], !bit]);
                if fits && !found.iter().any(|&known| oracle.are_equal(oracle.bit(known), bit)) {
                    found.push(term);
                }
            }
            found
        };
        let (fillers, emptiers) = (between([next, !value], next), between([value, !next], value));
        let mut ranks = Vec::new();
        for (&fills, &empties) in
            fillers.iter().flat_map(|one| emptiers.iter().map(move |other| (one, other)))
        {
            let [comes, goes] = [fills, empties].map(|term| oracle.bit(term));
            if oracle.never(&[value, comes, !goes]) && oracle.never(&[next, !comes, goes]) {
                // Any register seems to be emptied and filled again in every cycle, so that reading comes last.
                let is_trivial = oracle.never(&[value, !goes]);
                ranks.push((
                    is_trivial,
                    !oracle.frequency(comes),
                    Rank { register, fills, empties },
                ));
            }
        }
        ranks.sort_by_key(|&(is_trivial, rarity, _)| (is_trivial, rarity));
        ranks.into_iter().map(|(.., rank)| rank).collect()
    }

    fn chain(&mut self, first: Rank, ranks: &[Rank]) -> Vec<Rank> {
        let mut chain = vec![first];
        while let Some(&next) = ranks.iter().find(|rank| {
            let [done, fills] =
                [chain[chain.len() - 1].empties, rank.fills].map(|term| self.oracle.bit(term));
            chain.iter().all(|known| known.register != rank.register)
                && self.oracle.are_equal(done, fills)
        }) {
            chain.push(next);
        }
        chain
    }

    /// The next guess that accounts for every value which moves.
    pub fn next(&mut self, module: &mut Module) -> Option<Layout> {
        while let Some(guess) = self.pending.pop_front().filter(|_| !self.oracle.limits.is_late()) {
            let (ranks, first) = match guess {
                Guess::Pipeline(ranks) => (ranks.clone(), ranks[0].fills),
                Guess::OneStage(done) => (Vec::new(), done),
            };
            let valid = ranks.iter().map(|rank| module.registers[rank.register].value);
            let mut layout = Layout {
                valid: [module.terms.bool(true)].into_iter().chain(valid).collect(),
                done: [first].into_iter().chain(ranks.iter().map(|rank| rank.empties)).collect(),
                roles: vec![Role::Unexplained; module.registers.len()],
                users: Vec::new(),
                is_polled: Vec::new(),
            };
            (1..)
                .zip(&ranks)
                .for_each(|(stage, rank)| layout.roles[rank.register] = Role::Valid(stage));
            if self.explain(module, &mut layout).is_some() {
                return Some(layout);
            }
        }
        None
    }

    fn explain(&mut self, module: &Module, layout: &mut Layout) -> Option<()> {
        let done = Vec::from_iter(layout.done.iter().map(|&term| self.oracle.bit(term)));
        let (flags, words): (Vec<usize>, Vec<usize>) =
            (0..module.registers.len()).partition(|&at| module.registers[at].is_flag());
        for at in flags {
            if layout.roles[at] == Role::Unexplained {
                let role = self.as_data(at, &done).or_else(|| self.as_flag(module, at, &done));
                layout.roles[at] = role.unwrap_or(Role::Unexplained);
            }
        }
        let mut is_willing =
            Vec::from_iter(module.ports.iter().map(|port| self.oracle.bit(port.invitation())));
        let mut acts = vec![done.clone(); module.ports.len()];
        for (register, role) in module.registers.iter().zip(&layout.roles) {
            if let Role::Happened { port, stage } = *role {
                let [value, next] =
                    [register.value, register.next].map(|term| self.oracle.bit(term));
                let rises = self.oracle.gates.aig.and(next, !value);
                acts[port][stage] = self.oracle.gates.aig.or(acts[port][stage], rises);
                is_willing.push(value);
            }
        }
        is_willing.push(!done[0]);
        (done.len() > 1 || self.oracle.never(&is_willing)).then_some(())?;
        for (at, port) in module.ports.iter().enumerate() {
            let users = self.cover(self.oracle.bit(self.transfers[at]), &acts[at])?;
            let [valid, wish] =
                [port.invitation(), self.wishes[at]].map(|term| self.oracle.bit(term));
            layout.is_polled.push(match *users {
                [stage] if port.direction == Direction::Receive => {
                    !self.oracle.never(&[done[stage], !valid, wish])
                }
                _ => false,
            });
            layout.users.push(users);
        }
        for at in words {
            let role = self.as_data(at, &done).or_else(|| self.as_held(module, at, &layout.roles));
            layout.roles[at] = role.unwrap_or(Role::Unexplained);
        }
        for at in 0..module.registers.len() {
            if layout.roles[at] == Role::Unexplained {
                layout.roles[at] =
                    self.as_held(module, at, &layout.roles).unwrap_or(Role::Unexplained);
            }
        }
        Some(())
    }

    /// The fewest and latest stages of which one acts whenever the event happens.
    fn cover(&mut self, event: Lit, acts: &[Lit]) -> Option<Vec<usize>> {
        let mut covers = |stages: &[usize]| {
            let idle = stages.iter().map(|&stage| !acts[stage]);
            self.oracle.never(&Vec::from_iter(idle.chain([event])))
        };
        let mut stages = Vec::from_iter(0..acts.len());
        covers(&stages).then_some(())?;
        for stage in 0..acts.len() {
            let others = Vec::from_iter(stages.iter().copied().filter(|&other| other != stage));
            if covers(&others) {
                stages = others;
            }
        }
        Some(stages)
    }

    fn as_data(&mut self, register: usize, done: &[Lit]) -> Option<Role> {
        self.cover(self.oracle.bit(self.changes[register]), done).map(Role::Data)
    }

    fn as_flag(&mut self, module: &Module, register: usize, done: &[Lit]) -> Option<Role> {
        let (oracle, register) = (&mut self.oracle, &module.registers[register]);
        let [value, next] = [register.value, register.next].map(|term| oracle.bit(term));
        let clears =
            |&done: &Lit| oracle.never(&[done, next]) && oracle.never(&[value, !next, !done]);
        let stage = done.iter().position(clears)?;
        let moved = |&transfer: &NodeId| oracle.never(&[next, !value, !oracle.bit(transfer)]);
        // A send may only ever be early because some input is missing, so this reading comes first.
        if let Some(port) = self.transfers.iter().position(moved) {
            return Some(Role::Happened { port, stage });
        }
        let port = module.ports.iter().position(|port| {
            port.direction == Direction::Receive
                && oracle.never(&[next, !value, oracle.bit(port.valid)])
        })?;
        Some(Role::Missed { port, stage })
    }

    fn as_held(&mut self, module: &Module, register: usize, roles: &[Role]) -> Option<Role> {
        let changes = self.oracle.bit(self.changes[register]);
        let holds = |flag: &usize| {
            let Role::Happened { port, .. } = roles[*flag] else { return false };
            let [happened, transfer] = [module.registers[*flag].value, self.transfers[port]]
                .map(|term| self.oracle.bit(term));
            module.ports[port].direction == Direction::Receive
                && self.oracle.never(&[changes, happened])
                && self.oracle.never(&[changes, !transfer])
        };
        (0..roles.len()).find(holds).map(Role::Held)
    }
}
