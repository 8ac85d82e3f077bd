//! Guesses which bits of state are always equal, or constant, and how large each number gets.
//!
//! The guess starts as strong as can be. It is weakened by each state that follows one which satisfies it, so nothing
//! is lost that induction could have proved.

use std::ops::Range;

use dslx_bits::Bits;
use dslx_gates::Lit;
use dslx_ir::NodeId;
use rustc_hash::FxHashMap;

use super::product::Product;
use crate::logic::{Dice, Gates, Reason};
use crate::tuning::{MOST_SIMULATED_ACTIVATIONS, QUIET_ROUNDS, SIMULATION_WORK};

/// One bit of state. The first stands for the constant.
#[derive(Clone, Copy)]
pub struct Bit {
    pub word: usize,
    /// Its first value. Two bits are in one class if they have always changed together.
    pub phase: bool,
    /// The first bit of its class.
    pub leader: usize,
    input: usize,
    next: Lit,
}

/// One register.
pub struct Word {
    pub side: usize,
    pub value: NodeId,
    pub next: NodeId,
    pub bits: Range<usize>,
    pub guard: Option<NodeId>,
    /// The bounds that it has not been seen to pass, the tightest last.
    pub bounds: Vec<u64>,
    has_init: bool,
}

/// The two ends have done something different.
pub struct Mismatch {
    lanes: u64,
}

pub struct Classes {
    /// Those of the two ends come first, so that no hint leads a class which has one of them.
    pub bits: Vec<Bit>,
    pub words: Vec<Word>,
    pub gates: Gates,
    pub inputs: Vec<u64>,
    /// The inputs that are not state, a number at a time.
    free: Vec<Range<usize>>,
    differs: Lit,
    dice: Dice,
    changes: usize,
}

impl Classes {
    /// Unless it `is_thorough`, no number has a bound, and a word of a memory can only equal its like. Chance may never
    /// write such a word, and would then leave it to the solver to tell each from the others.
    pub fn new(product: &mut Product, is_thorough: bool) -> Result<Classes, Reason> {
        let (differs, last) = (product.differs(), product.sides.len() - 1);
        let state = product
            .sides
            .iter()
            .flat_map(|side| &side.state)
            .flat_map(|each| [each.value, each.next]);
        let roots = Vec::from_iter(
            state.chain(product.guards.values().copied()).chain(product.traced()).chain([differs]),
        );
        let thresholds = product.terms.thresholds(roots.iter().copied());
        let gates = Gates::new(&product.terms, roots)?;
        let mut bits = vec![Bit { word: 0, phase: false, leader: 0, input: 0, next: Lit::FALSE }];
        let (mut words, mut first_at) = (Vec::new(), FxHashMap::default());
        for side in [0, last].into_iter().chain(1..last) {
            for register in &product.sides[side].state {
                let (first, places) = (bits.len(), gates.inputs_of(register.value));
                for ((at, input), &next) in (0..).zip(places).zip(gates.word(register.next)) {
                    let phase = register.init.as_ref().map(|init| init.bit(at));
                    let leader = match product.places.get(&register.value).filter(|_| !is_thorough)
                    {
                        _ if phase.is_none() => bits.len(),
                        Some(&place) => *first_at.entry((place, at)).or_insert(bits.len()),
                        None => 0,
                    };
                    bits.push(Bit {
                        word: words.len(),
                        phase: phase == Some(true),
                        leader,
                        input,
                        next,
                    });
                }
                let width = bits.len() - first;
                let is_number =
                    is_thorough && (side == 0 || side == last) && (2..=64).contains(&width);
                let guard = product.guards.get(&register.value).copied();
                let least = register
                    .init
                    .as_ref()
                    .filter(|_| is_number && guard.is_none())
                    .map(Bits::to_u64_saturating);
                let fits = |&bound: &u64| {
                    least.is_some_and(|least| least <= bound && bound < u64::MAX >> (64 - width))
                };
                words.push(Word {
                    side,
                    value: register.value,
                    next: register.next,
                    bits: first..bits.len(),
                    guard,
                    bounds: thresholds.iter().rev().copied().filter(fits).collect(),
                    has_init: register.init.is_some(),
                });
            }
        }
        let is_state: rustc_hash::FxHashSet<NodeId> = words.iter().map(|word| word.value).collect();
        let mut free = Vec::new();
        for &variable in gates.variables.iter().filter(|variable| !is_state.contains(variable)) {
            let (places, fields) = (gates.inputs_of(variable), product.fields.get(&variable));
            let mut start = places.start;
            for &width in fields.map_or(&[places.len() as u32][..], Vec::as_slice) {
                free.push(start..start + width as usize);
                start += width as usize;
            }
        }
        let (inputs, differs) = (vec![0; gates.aig.input_count()], gates.bit(differs));
        Ok(Classes {
            bits,
            words,
            gates,
            inputs,
            free,
            differs,
            dice: Dice::new(0, thresholds),
            changes: 0,
        })
    }

    /// The lanes in which a bit differs from its first value.
    fn moved(&self, bit: usize) -> u64 {
        if bit == 0 {
            0
        } else {
            self.inputs[self.bits[bit].input] ^ u64::from(self.bits[bit].phase).wrapping_neg()
        }
    }

    fn exceeds(&self, word: &Word, bound: u64) -> u64 {
        let lanes = self.bits[word.bits.clone()].iter().map(|bit| self.inputs[bit.input]);
        lanes.enumerate().fold(
            0,
            |above, (at, bit)| if bound >> at & 1 == 1 { above & bit } else { above | bit },
        )
    }

    fn roll_inputs(&mut self) {
        self.free.iter().for_each(|field| self.dice.fill(&mut self.inputs[field.clone()]));
    }

    /// Runs one activation from the present state and inputs, and weakens the guess until it holds in these lanes.
    fn step(&mut self, values: &[u64], lanes: u64) -> Result<(), Mismatch> {
        match self.differs.value(values) & lanes {
            0 => {}
            lanes => return Err(Mismatch { lanes }),
        }
        self.bits[1..].iter().for_each(|bit| self.inputs[bit.input] = bit.next.value(values));
        let mut new_leaders = FxHashMap::default();
        for at in 1..self.bits.len() {
            let (leader, own) = (self.bits[at].leader, self.moved(at) & lanes);
            if own != self.moved(leader) & lanes {
                self.bits[at].leader = *new_leaders.entry((leader, own)).or_insert(at);
                self.changes += 1;
            }
        }
        for at in 0..self.words.len() {
            while self.words[at]
                .bounds
                .last()
                .is_some_and(|&bound| self.exceeds(&self.words[at], bound) & lanes != 0)
            {
                self.words[at].bounds.pop();
                self.changes += 1;
            }
        }
        Ok(())
    }

    /// Runs from the first state. If the ends differ, it gives the values of the traced terms in each activation.
    pub fn run_from_the_start(&mut self, traced: &[NodeId]) -> Option<Vec<Vec<Bits>>> {
        for bit in &self.bits[1..] {
            let has_init = self.words[bit.word].has_init;
            self.inputs[bit.input] =
                if has_init { u64::from(bit.phase).wrapping_neg() } else { self.dice.roll() };
        }
        let mut history = Vec::new();
        for _ in 0..(SIMULATION_WORK / self.gates.aig.node_count())
            .clamp(QUIET_ROUNDS, MOST_SIMULATED_ACTIVATIONS)
        {
            self.roll_inputs();
            let values = self.gates.aig.simulate(&self.inputs);
            let lanes = |&term: &NodeId| {
                Vec::from_iter(self.gates.word(term).iter().map(|bit| bit.value(&values)))
            };
            history.push(Vec::from_iter(traced.iter().map(lanes)));
            if let Err(Mismatch { lanes }) = self.step(&values, u64::MAX) {
                let lane = lanes.trailing_zeros();
                let pick = |word: &Vec<u64>| {
                    Bits::from_bit_fn(word.len() as u32, |at| word[at as usize] >> lane & 1 == 1)
                };
                return Some(
                    history.iter().map(|words| words.iter().map(pick).collect()).collect(),
                );
            }
        }
        None
    }

    /// Gives every bit the value of its leader.
    fn follow_leaders(&mut self) {
        for at in 1..self.bits.len() {
            let Bit { input, phase, leader, .. } = self.bits[at];
            self.inputs[input] = self.moved(leader) ^ u64::from(phase).wrapping_neg();
        }
    }

    /// In these lanes, gives the classes of a word's bits the values that make it so.
    fn force(&mut self, word: usize, lanes: u64, value: impl Fn(usize, &Bit) -> bool) {
        for (at, bit) in self.bits[self.words[word].bits.clone()].iter().enumerate() {
            if bit.leader != 0 {
                let leader = &self.bits[bit.leader];
                let own = u64::from(value(at, bit) ^ bit.phase ^ leader.phase).wrapping_neg();
                self.inputs[leader.input] = self.inputs[leader.input] & !lanes | own & lanes;
            }
        }
    }

    /// A random state, which satisfies the guess in most lanes.
    fn roll_state(&mut self) {
        for word in &self.words {
            let first = self.bits[word.bits.start].input;
            self.dice.fill(&mut self.inputs[first..first + word.bits.len()]);
        }
        self.follow_leaders();
        for at in 0..self.words.len() {
            if let Some(&bound) = self.words[at].bounds.last() {
                self.force(at, self.exceeds(&self.words[at], bound), |place, _| {
                    bound >> place & 1 == 1
                });
            }
        }
        self.follow_leaders();
        if self.words.iter().any(|word| word.guard.is_some()) {
            let values = self.gates.aig.simulate(&self.inputs);
            for at in 0..self.words.len() {
                if let Some(guard) = self.words[at].guard {
                    self.force(at, !self.gates.bit(guard).value(&values), |_, bit| bit.phase);
                }
            }
            self.follow_leaders();
        }
    }

    /// Takes a step from the present state and inputs, in the lanes that satisfy the guess. Returns whether it changed.
    pub fn learn(&mut self) -> Result<bool, Mismatch> {
        let (values, before) = (self.gates.aig.simulate(&self.inputs), self.changes);
        let mut broken = (1..self.bits.len())
            .fold(0, |lanes, at| lanes | self.moved(at) ^ self.moved(self.bits[at].leader));
        for word in &self.words {
            broken |= word.bounds.last().map_or(0, |&bound| self.exceeds(word, bound));
            if let Some(guard) = word.guard {
                let moved = word.bits.clone().fold(0, |lanes, at| lanes | self.moved(at));
                broken |= moved & !self.gates.bit(guard).value(&values);
            }
        }
        self.step(&values, !broken)?;
        Ok(self.changes > before)
    }

    /// Goes on from the present state, and from random ones, until the guess stops changing.
    pub fn settle(&mut self) -> Result<(), Mismatch> {
        let mut quiet = 0;
        while quiet < QUIET_ROUNDS {
            self.roll_inputs();
            if self.learn()? {
                quiet = 0;
            } else {
                quiet += 1;
                self.roll_state();
            }
        }
        Ok(())
    }
}
