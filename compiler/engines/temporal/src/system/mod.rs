//! A machine as gates, cut down to what its bad state depends on.

mod lowering;

use dslx_gates::{Aig, Lit, Word};

use crate::substitution::Substitution;

/// The inputs of its graph are the latches, then the free inputs, and then spare ones that no gate uses.
#[derive(Clone)]
pub(crate) struct System {
    pub aig: Aig,
    pub latches: Vec<Latch>,
    pub input_count: usize,
    /// Only steps in which it holds count.
    pub constraint: Lit,
    pub bad: Lit,
    /// The latches of each bit vector in a register, as far up as they all matter.
    pub words: Vec<Word>,
    /// Some of those words, each with the condition under which its value counts.
    pub holders: Vec<(Lit, Word)>,
    /// The free inputs of each bit vector, likewise with any gaps closed.
    pub input_words: Vec<Word>,
    /// The width and value of each number that the design compares with.
    pub constants: Vec<(usize, u64)>,
    /// What the caller guesses.
    pub hints: Claims,
    /// What is inductive. It holds in every state up to the first bad one.
    pub invariant: Claims,
}

#[derive(Clone, Copy)]
pub(crate) struct Latch {
    pub next: Lit,
    /// With none, it starts with either value.
    pub init: Option<bool>,
}

/// Statements about the latches alone.
#[derive(Clone, Default)]
pub(crate) struct Claims {
    pub definitions: Vec<Definition>,
    pub facts: Vec<Lit>,
}

/// That a latch has some value whenever a condition holds. Logic can then read that value in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Definition {
    /// Not inverted.
    pub latch: Lit,
    pub when: Lit,
    pub value: Lit,
}

/// A run as bits.
#[derive(Clone)]
pub(crate) struct Trace {
    /// By latch.
    pub start: Vec<bool>,
    /// By step, and then by free input.
    pub inputs: Vec<Vec<bool>>,
}

impl Definition {
    pub fn holds(self, aig: &mut Aig) -> Lit {
        let differs = aig.xor(self.latch, self.value);
        !aig.and(self.when, differs)
    }
}

impl Claims {
    pub fn len(&self) -> usize {
        self.definitions.len() + self.facts.len()
    }

    /// A literal for each definition, and then the facts.
    pub fn literals(&self, aig: &mut Aig) -> Vec<Lit> {
        let definitions = self.definitions.iter().map(|definition| definition.holds(aig));
        definitions.chain(self.facts.iter().copied()).collect()
    }

    fn literals_mut(&mut self) -> impl Iterator<Item = &mut Lit> {
        let parts = self.definitions.iter_mut().flat_map(|own| [&mut own.when, &mut own.value]);
        parts.chain(&mut self.facts)
    }
}

impl System {
    pub fn latch(&self, number: usize) -> Lit {
        self.aig.input(number)
    }

    pub fn input(&self, number: usize) -> Lit {
        self.aig.input(self.latches.len() + number)
    }

    pub fn spare(&self, number: usize) -> Lit {
        self.input(self.input_count + number)
    }

    /// The number of the latch that this literal is, or is the inverse of.
    pub fn latch_number(&self, lit: Lit) -> Option<usize> {
        lit.node().checked_sub(1).filter(|&number| number < self.latches.len())
    }

    /// The same, for a free input.
    pub fn input_number(&self, lit: Lit) -> Option<usize> {
        lit.node().checked_sub(1 + self.latches.len()).filter(|&number| number < self.input_count)
    }

    /// A literal for each latch that has a first value, which holds at the start.
    pub fn initial_literals(&self) -> impl Iterator<Item = Lit> {
        let literal = |(number, latch): (usize, &Latch)| Some(self.latch(number) ^ !latch.init?);
        self.latches.iter().enumerate().filter_map(literal)
    }

    /// Marks the nodes that these literals depend on, in this step or in earlier ones.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
        let mut is_needed = vec![false; self.aig.node_count()];
        let mut pending = Vec::from_iter(roots);
        while let Some(lit) = pending.pop() {
            if !std::mem::replace(&mut is_needed[lit.node()], true) {
                pending.extend(self.aig.fanin(lit.node()).into_iter().flatten());
                pending.extend(self.latch_number(lit).map(|number| self.latches[number].next));
            }
        }
        is_needed
    }

    fn literals_mut(&mut self) -> impl Iterator<Item = &mut Lit> {
        let next = self.latches.iter_mut().map(|latch| &mut latch.next);
        next.chain([&mut self.constraint, &mut self.bad])
            .chain(self.holders.iter_mut().map(|holder| &mut holder.0))
            .chain(self.hints.literals_mut())
            .chain(self.invariant.literals_mut())
    }

    /// Drops the gates that nothing uses.
    pub fn prune(&mut self) {
        let mut roots = Vec::from_iter(self.literals_mut().map(|lit| *lit));
        self.aig = self.aig.pruned(&mut roots);
        self.literals_mut().zip(roots).for_each(|(lit, renumbered)| *lit = renumbered);
    }

    /// Puts each defined value in place of its latch, and gives what is then left to assume of the invariant.
    ///
    /// A state that meets the invariant gives every copy the value of its original.
    pub fn substitute_definitions(&mut self) -> (Substitution, Vec<Lit>) {
        let (mut now, mut left) = (Substitution::new(&self.aig), Vec::new());
        let aig = &mut self.aig;
        for &Definition { latch, when, value } in &self.invariant.definitions {
            let (when, value) = (now.apply(aig, when), now.apply(aig, value));
            if now.has_met(latch) {
                left.push(Definition { latch: now.apply(aig, latch), when, value }.holds(aig));
            } else {
                now.bind(latch, aig.mux(when, value, latch));
            }
        }
        left.extend(self.invariant.facts.iter().map(|&fact| now.apply(aig, fact)));
        left.retain(|&fact| fact != Lit::TRUE);
        (now, left)
    }

    /// A system with the same runs up to the first bad state, in which no logic reads a latch that is defined.
    pub fn reduced(&self) -> System {
        let mut reduced = System { hints: Claims::default(), holders: Vec::new(), ..self.clone() };
        let (mut now, facts) = reduced.substitute_definitions();
        reduced.invariant = Claims { definitions: Vec::new(), facts };
        let next = reduced.latches.iter_mut().map(|latch| &mut latch.next);
        for lit in next.chain([&mut reduced.constraint, &mut reduced.bad]) {
            *lit = now.apply(&mut reduced.aig, *lit);
        }
        let facts = reduced.invariant.facts.iter().copied();
        let is_needed = reduced.cone(facts.chain([reduced.bad, reduced.constraint]));
        for (latch, &is_needed) in reduced.latches.iter_mut().zip(&is_needed[1..]) {
            latch.next = if is_needed { latch.next } else { Lit::FALSE };
        }
        reduced.prune();
        reduced
    }
}
