//! Proves a pipeline's duties from invariants about its handshakes.
//!
//! The guesses are all the short clauses that hold in every state seen so far. Those that the first state or a step can
//! break are dropped, until the rest are inductive together. Longer clauses are tried only if a duty is still open.

use dslx_gates::Lit;
use dslx_ir::{NodeId, Op};
use dslx_prove::Limits;
use rustc_hash::FxHashSet;

use super::duties::Duties;
use super::layout::nearby;
use crate::logic::{Answer, Claim, Dice, Oracle, Reason, Terms};
use crate::tuning::{
    CONFLICTS_PER_CLAIM, CONFLICTS_PER_QUESTION, INVARIANT_CYCLES, MOST_ATOMS, MOST_RENEWALS,
};

/// Twice the number of an atom, plus one for its inverse.
type Literal = usize;
type Clause = Vec<Literal>;

/// The bits that invariants speak of. The guards come first, then the other registers, and then logic.
struct Atoms {
    terms: Vec<NodeId>,
    guard_count: usize,
    register_count: usize,
}

struct Search<'s, 'a> {
    oracle: &'s mut Oracle<'a>,
    atoms: Atoms,
    /// Each atom in this cycle and in the next.
    frames: [Vec<Lit>; 2],
    /// For each literal, the lanes of each sample in which it is false.
    fails: Vec<Vec<u64>>,
}

pub fn discharge(terms: &mut Terms, mut duties: Duties, limits: Limits) -> Result<(), Reason> {
    let atoms = Atoms::of(terms, &duties);
    let later =
        Vec::from_iter(atoms.terms.iter().map(|&atom| terms.rewrite(&mut duties.later, atom)));
    let mut starts = Vec::new();
    for register in &duties.registers {
        let init = register.init.clone().map(|init| terms.literal(init));
        starts.extend(init.map(|init| terms.equal(register.value, init)));
    }
    let is_first = terms.all(&starts);
    let registers = duties.registers.iter().flat_map(|each| [each.value, each.next]);
    let roots = Claim::roots(&duties.claims).into_iter().chain(registers).chain([is_first]);
    let mut oracle =
        Oracle::new(terms, roots.chain(atoms.terms.iter().chain(&later).copied()), limits)?;
    let frames =
        [&atoms.terms, &later].map(|frame| frame.iter().map(|&term| oracle.bit(term)).collect());
    let (fails, is_first) = (vec![Vec::new(); 2 * atoms.terms.len()], oracle.bit(is_first));
    let mut search = Search { oracle: &mut oracle, atoms, frames, fails };

    let mut open = duties.claims.as_slice();
    for length in [0, 2, 3] {
        if length > 0 {
            search.simulate(&duties);
            search.strengthen(length, is_first);
        }
        match open.iter().position(|claim| !claim.holds(terms, search.oracle)) {
            Some(failed) => open = &open[failed..],
            None => return Ok(()),
        }
    }
    if limits.is_late() {
        return Err(limits.gave_up());
    }
    Err(format!("it could not be shown that {}", open[0].what))
}

impl Atoms {
    fn of(terms: &Terms, duties: &Duties) -> Atoms {
        let bits =
            Vec::from_iter(duties.registers.iter().filter(|each| terms.width(each.value) == 1));
        let mut near = nearby(terms, duties.decisions.iter().copied(), u32::MAX);
        let deciding =
            Vec::from_iter(bits.iter().map(|each| each.value).filter(|value| near.contains(value)));
        // A condition is often worked out early, and then carried from stage to stage.
        let mut carriers = Vec::new();
        while let Some(register) =
            bits.iter().find(|each| near.contains(&each.value) && !carriers.contains(&each.value))
        {
            carriers.push(register.value);
            let sources = nearby(terms, [register.next], u32::MAX);
            near.extend(sources.into_iter().filter(|&term| terms.is_variable(term)));
        }
        let is_fickle = terms.dependents(duties.fickle.iter().copied());
        near.retain(|&term| {
            !is_fickle[term] && !terms[term].operands.is_empty() && terms[term].op != Op::Not
        });
        // The last terms are the nearest to the decisions.
        near.reverse();

        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        let mut add = |more: &[NodeId]| {
            all.extend(more.iter().copied().filter(|&term| seen.insert(term)));
            all.truncate(MOST_ATOMS);
            all.len()
        };
        let (guard_count, register_count) = (add(&duties.guards), add(&deciding));
        add(&carriers);
        add(&near);
        Atoms { terms: all, guard_count, register_count }
    }
}

impl Search<'_, '_> {
    fn record(&mut self, atoms: &[u64], lanes: u64) {
        for (fails, &value) in self.fails.chunks_mut(2).zip(atoms) {
            fails[0].push(!value & lanes);
            fails[1].push(value & lanes);
        }
    }

    /// Starts the samples afresh. Those that broke shorter guesses may be ruled out by longer ones.
    fn simulate(&mut self, duties: &Duties) {
        self.fails.iter_mut().for_each(Vec::clear);
        let (mut dice, mut values) = (Dice::new(0, Vec::new()), Vec::new());
        for cycle in 0..INVARIANT_CYCLES {
            let gates = &self.oracle.gates;
            let mut inputs = gates.random_inputs(&mut dice);
            match cycle {
                0 => gates.reset(&duties.registers, &mut inputs),
                _ => gates.advance(&duties.registers, &values, &mut inputs),
            }
            values = gates.aig.simulate(&inputs);
            self.record(
                &Vec::from_iter(self.frames[0].iter().map(|atom| atom.value(&values))),
                u64::MAX,
            );
        }
    }

    /// Whether no sample from this one on breaks the clause. The latest are the likeliest to.
    fn survives(&self, clause: &[Literal], first_sample: usize) -> bool {
        let breaks =
            |at| clause.iter().fold(u64::MAX, |lanes, &each| lanes & self.fails[each][at]) != 0;
        !(first_sample..self.fails[clause[0]].len()).rev().any(breaks)
    }

    /// The clauses that no sample breaks and no shorter one implies. All their literals but the last are registers.
    fn guesses(&self, length: usize) -> Vec<Clause> {
        let Atoms { guard_count, register_count, .. } = self.atoms;
        let (mut found, mut open) = (Vec::new(), Vec::new());
        for literal in 0..self.fails.len() {
            match self.survives(&[literal], 0) {
                true => found.push(vec![literal]),
                false => open.extend((!self.survives(&[literal ^ 1], 0)).then_some(literal)),
            }
        }
        let registers = &open[..open.partition_point(|&literal| literal < 2 * register_count)];
        let after =
            |first: Literal| open.iter().copied().filter(move |&literal| literal > first | 1);
        let mut pairs = FxHashSet::default();
        for &first in registers {
            for second in after(first).filter(|&second| self.survives(&[first, second], 0)) {
                pairs.insert([first, second]);
                found.push(vec![first, second]);
            }
        }
        let guards =
            registers.iter().filter(|&&literal| literal < 2 * guard_count && literal & 1 == 1);
        for &guard in guards.filter(|_| length > 2) {
            let is_new = |one: Literal, other: Literal| {
                one | 1 != other | 1 && !pairs.contains(&[one.min(other), one.max(other)])
            };
            for &second in registers.iter().filter(|&&second| is_new(guard, second)) {
                let thirds =
                    after(second).filter(|&third| is_new(guard, third) && is_new(second, third));
                let clauses = thirds.map(|third| [guard, second, third]);
                found.extend(clauses.filter(|clause| self.survives(clause, 0)).map(Vec::from));
            }
        }
        // A flag may stand for a run of empty stages.
        for &flag in registers.iter().filter(|&&literal| literal >= 2 * guard_count) {
            let mut clause = Vec::from_iter((0..guard_count).map(|guard| 2 * guard).chain([flag]));
            if !self.survives(&clause, 0) {
                continue;
            }
            for guard in 0..guard_count {
                let shorter =
                    Vec::from_iter(clause.iter().copied().filter(|&each| each != 2 * guard));
                if self.survives(&shorter, 0) {
                    clause = shorter;
                }
            }
            found.push(clause);
        }
        found
    }

    fn all_hold(&mut self, clauses: &[Clause], frame: usize) -> Lit {
        let (aig, atoms) = (&mut self.oracle.gates.aig, &self.frames[frame]);
        let holds = |clause: &Clause| {
            clause
                .iter()
                .fold(Lit::FALSE, |any, &each| aig.or(any, atoms[each / 2] ^ (each & 1 == 1)))
        };
        let each = Vec::from_iter(clauses.iter().map(holds));
        aig.all(&each)
    }

    /// Drops some clauses that may fail in this frame, given the premise. Returns whether there were any.
    fn weed(&mut self, clauses: &mut Vec<Clause>, premise: Lit, frame: usize) -> bool {
        let holds = self.all_hold(clauses, frame);
        match self.oracle.ask(&[premise, !holds], CONFLICTS_PER_CLAIM) {
            Answer::No => return false,
            Answer::Yes(batch) => {
                let lanes = self.oracle.lanes(batch, &[premise]);
                let values = self.oracle.values(batch);
                let atoms =
                    Vec::from_iter(self.frames[frame].iter().map(|atom| atom.value(values)));
                self.record(&atoms, lanes);
                clauses.retain(|clause| self.survives(clause, self.fails[0].len() - 1));
            }
            Answer::Unknown => {
                let count = clauses.len();
                clauses.retain(|clause| {
                    let holds = self.all_hold(std::slice::from_ref(clause), frame);
                    matches!(
                        self.oracle.ask(&[premise, !holds], CONFLICTS_PER_QUESTION),
                        Answer::No
                    )
                });
                return clauses.len() < count;
            }
        }
        true
    }

    /// Has the oracle assume the guesses of up to this length that are inductive.
    fn strengthen(&mut self, length: usize, is_first: Lit) {
        let short =
            |clauses: &[Clause]| clauses.iter().filter(|clause| clause.len() != length).count();
        let (mut clauses, mut renewals) = (self.guesses(length), 0);
        loop {
            let (premise, before) = (self.all_hold(&clauses, 0), short(&clauses));
            if !self.weed(&mut clauses, is_first, 0) && !self.weed(&mut clauses, premise, 1) {
                return self.oracle.assume(premise);
            }
            // A clause that has failed may have stood for longer ones that hold.
            if short(&clauses) < before && renewals < MOST_RENEWALS && !self.oracle.limits.is_late()
            {
                (clauses, renewals) = (self.guesses(length), renewals + 1);
            }
        }
    }
}
