//! Answers whether conditions can hold together: from patterns that it has seen if it can, and otherwise by SAT.

use dslx_gates::{Lit, Solver};
use dslx_ir::NodeId;
use dslx_prove::Limits;
use rustc_hash::FxHashSet;

use super::{Dice, Gates, Reason, Terms};
use crate::tuning::{CONFLICTS_PER_QUESTION, MOST_BATCHES, RANDOM_BATCHES};

pub enum Answer {
    /// They do in some lane of this batch, which is there until the next question.
    Yes(usize),
    No,
    Unknown,
}

pub struct Oracle<'a> {
    pub gates: Gates,
    pub limits: Limits<'a>,
    solver: Solver,
    dice: Dice,
    /// The value of each node in 64 lanes. Gates that are newer than a batch are added when it is used.
    batches: Vec<Vec<u64>>,
    assumed: Lit,
    impossible: FxHashSet<Vec<Lit>>,
}

impl<'a> Oracle<'a> {
    /// It knows the roots and all under them.
    pub fn new(
        terms: &Terms,
        roots: impl IntoIterator<Item = NodeId>,
        limits: Limits<'a>,
    ) -> Result<Oracle<'a>, Reason> {
        let (gates, mut dice) = (Gates::new(terms, roots)?, Dice::new(0, Vec::new()));
        let batch = |_| gates.aig.simulate(&gates.random_inputs(&mut dice));
        let batches = (0..RANDOM_BATCHES).map(batch).collect();
        let (solver, impossible) = Default::default();
        Ok(Oracle { gates, limits, solver, dice, batches, assumed: Lit::TRUE, impossible })
    }

    pub fn bit(&self, term: NodeId) -> Lit {
        self.gates.bit(term)
    }

    /// From now on, only the patterns in which this holds count.
    pub fn assume(&mut self, fact: Lit) {
        self.solver.add_clause(&self.gates.aig, &[fact]);
        self.assumed = self.gates.aig.and(self.assumed, fact);
    }

    /// Tells the solver a clause that follows from what it has, but that it might not find.
    pub fn remind(&mut self, clause: &[Lit]) {
        self.solver.add_clause(&self.gates.aig, clause);
    }

    /// The value of each node in a batch.
    pub fn values(&mut self, batch: usize) -> &[u64] {
        let values = &mut self.batches[batch];
        while let Some([left, right]) = self.gates.aig.fanin(values.len()) {
            values.push(left.value(values) & right.value(values));
        }
        values
    }

    /// The lanes of a batch that count, and in which all of these hold.
    pub fn lanes(&mut self, batch: usize, conditions: &[Lit]) -> u64 {
        let assumed = self.assumed;
        let values = self.values(batch);
        conditions.iter().fold(assumed.value(values), |lanes, each| lanes & each.value(values))
    }

    /// In how many of the random patterns a bit is set.
    pub fn frequency(&mut self, bit: Lit) -> u32 {
        (0..RANDOM_BATCHES).map(|batch| self.lanes(batch, &[bit]).count_ones()).sum()
    }

    /// Keeps a value for each input in the first lane of a new batch, and variations of it in the others.
    pub fn add_pattern(&mut self, pattern: impl Fn(&Self, Lit) -> bool) -> usize {
        const WORDS_VARY: u64 = 0x0000_00ff_ffff_fffe;
        const BITS_VARY: u64 = 0xffff_ffff_ff00_0000;
        let mut inputs = self.gates.random_inputs(&mut self.dice);
        for &variable in &self.gates.variables {
            let places = self.gates.inputs_of(variable);
            let varies = if places.len() == 1 { BITS_VARY } else { WORDS_VARY };
            let varies = varies & self.dice.roll() & self.dice.roll();
            for at in places {
                let own = u64::from(pattern(self, self.gates.aig.input(at))).wrapping_neg();
                inputs[at] = own & !varies | inputs[at] & varies;
            }
        }
        if self.batches.len() == MOST_BATCHES {
            self.batches.remove(RANDOM_BATCHES);
        }
        self.batches.push(self.gates.aig.simulate(&inputs));
        self.batches.len() - 1
    }

    pub fn ask(&mut self, conditions: &[Lit], conflicts: u64) -> Answer {
        if conditions.contains(&Lit::FALSE) || self.impossible.contains(conditions) {
            return Answer::No;
        }
        if let Some(batch) = (0..self.batches.len()).rfind(|&at| self.lanes(at, conditions) != 0) {
            return Answer::Yes(batch);
        }
        if self.limits.is_late() {
            return Answer::Unknown;
        }
        match self.solver.check(&self.gates.aig, conditions, conflicts) {
            Some(true) => Answer::Yes(self.add_pattern(|oracle, input| oracle.solver.value(input))),
            Some(false) => {
                self.impossible.insert(conditions.to_vec());
                Answer::No
            }
            None => Answer::Unknown,
        }
    }

    /// Whether it is proved, with little effort, that the conditions never hold together.
    pub fn never(&mut self, conditions: &[Lit]) -> bool {
        matches!(self.ask(conditions, CONFLICTS_PER_QUESTION), Answer::No)
    }

    pub fn are_equal(&mut self, left: Lit, right: Lit) -> bool {
        self.never(&[left, !right]) && self.never(&[!left, right])
    }
}
