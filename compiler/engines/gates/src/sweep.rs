//! Merges the gates that compute the same function ("fraiging").
//!
//! Simulation proposes pairs, and each is proved in the graph built so far, where the logic below it is already merged.

use rustc_hash::FxHashMap;

use crate::classes::Classes;
use crate::identities::{AdderFinder, same_parity};
use crate::sat::Solver;
use crate::{Aig, Lit, Satisfiable, Word};

/// The solver is slowed by gates that the query does not need, so it starts afresh after this many queries.
const QUERIES_PER_SOLVER: usize = 64;
const SIMULATION_ROUNDS: usize = 128;

/// How hard to try. The same effort gives the same result on any machine.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// A pair of gates that takes more to prove equal stays apart.
    pub conflicts_per_pair: u64,
    /// Conflicts and gates loaded, over all pairs. After that, only gates with the same inputs merge.
    pub total_work: u64,
}

/// A graph in which gates that were proved equal are one.
pub struct Swept {
    pub aig: Aig,
    nodes: Vec<Lit>,
    /// An input that makes the goal true. Sweeping stopped when it was found.
    pub witness: Option<Vec<bool>>,
}

impl Swept {
    /// A literal of the graph that was swept, in the new one.
    pub fn translate(&self, lit: Lit) -> Lit {
        lit.translate(&self.nodes)
    }
}

struct Sweeper<'a> {
    old: &'a Aig,
    new: Aig,
    /// The new literal of each old node so far.
    nodes: Vec<Lit>,
    /// The earlier literal that a new node was proved to equal.
    merged: FxHashMap<usize, Lit>,
    classes: Classes<'a>,
    adders: AdderFinder,
    solver: Solver,
    queries: usize,
    effort: Effort,
    should_stop: &'a dyn Fn() -> bool,
}

/// `sums` are words to compare as numbers. `goal` is a literal for which a witness is wanted, or false.
pub fn sweep(
    aig: &Aig,
    sums: &[Word],
    goal: Lit,
    effort: Effort,
    should_stop: &dyn Fn() -> bool,
) -> Swept {
    let mut sweeper = Sweeper {
        old: aig,
        new: Aig::new(aig.input_count()),
        nodes: aig.identity_on_inputs(),
        merged: FxHashMap::default(),
        classes: Classes::new(aig, goal, SIMULATION_ROUNDS),
        adders: AdderFinder::default(),
        solver: Solver::default(),
        queries: 0,
        effort,
        should_stop,
    };
    let last_node = |word: &Word| word.iter().map(|bit| bit.node()).max().unwrap_or(0);
    let mut sums: Vec<&Word> = sums.iter().collect();
    sums.sort_by_key(|word| last_node(word));
    let mut sums = sums.into_iter().peekable();
    for (node, inputs) in aig.gates() {
        let [left, right] = inputs.map(|input| sweeper.current(input));
        let lit = sweeper.new.and(left, right);
        sweeper.nodes.push(lit);
        sweeper.merge_bit(node);
        while let Some(word) = sums.next_if(|word| last_node(word) <= node) {
            sweeper.merge_number(word);
        }
    }
    let nodes = (0..aig.node_count()).map(|node| sweeper.current(Lit::of(node))).collect();
    Swept { aig: sweeper.new, nodes, witness: sweeper.classes.witness }
}

impl Sweeper<'_> {
    fn current(&self, old: Lit) -> Lit {
        let mut lit = old.translate(&self.nodes);
        while let Some(&earlier) = self.merged.get(&lit.node()) {
            lit = earlier ^ lit.is_inverted();
        }
        lit
    }

    fn merge(&mut self, left: Lit, right: Lit) {
        let (earlier, later) = (left.min(right), left.max(right));
        if earlier.node() != later.node() {
            self.merged.insert(later.node(), earlier ^ later.is_inverted());
        }
    }

    fn is_over(&self) -> bool {
        self.effort.total_work == 0 || self.classes.witness.is_some() || (self.should_stop)()
    }

    fn merge_bit(&mut self, node: usize) {
        loop {
            let (own, leader) =
                (self.current(Lit::of(node)), self.current(self.classes.leader(Lit::of(node))));
            if own == leader || self.is_over() {
                return;
            }
            match self.distinguish(own, leader) {
                Satisfiable::No => return self.merge(own, leader),
                Satisfiable::Yes(pattern) => {
                    self.spend(self.old.node_count() as u64 / 64);
                    self.classes.refine(&pattern);
                }
                Satisfiable::Unknown => return,
            }
        }
    }

    /// Tries the low bits that all have a likely twin, as one number.
    fn merge_number(&mut self, word: &[Lit]) {
        let pair = |&bit: &Lit| (self.current(bit), self.current(self.classes.leader(bit)));
        let (own, twins): (Word, Word) = word.iter().map(pair).unzip();
        let Some(top) =
            (0..word.len()).rfind(|&at| own[at] != twins[at]).filter(|_| !self.is_over())
        else {
            return;
        };
        let most_terms = 4096 + self.effort.conflicts_per_pair as usize;
        self.spend(most_terms as u64);
        if self.adders.same_number(&self.new, &own[..=top], &twins[..=top], most_terms) {
            for &bit in &word[..=top] {
                self.merge(self.current(bit), self.current(self.classes.leader(bit)));
            }
        }
    }

    fn spend(&mut self, work: u64) {
        self.effort.total_work = self.effort.total_work.saturating_sub(work);
    }

    fn distinguish(&mut self, left: Lit, right: Lit) -> Satisfiable {
        if same_parity(&self.new, left, right, 1 << 14) {
            return Satisfiable::No;
        }
        let conflicts = self.effort.conflicts_per_pair;
        // Most pairs are equal for a reason close by, which a small window shows at little cost.
        for gates in [32, 512] {
            let mut window = Solver::default();
            let is_whole = window.load(&self.new, &[left, right], gates);
            let answer = window.distinguish(&self.new, left, right, conflicts);
            self.spend(window.size() as u64 + window.conflicts());
            if is_whole || answer == Satisfiable::No {
                return answer;
            }
        }
        self.queries += 1;
        if self.queries.is_multiple_of(QUERIES_PER_SOLVER) {
            self.solver = Solver::default();
        }
        let before = self.solver.conflicts();
        self.solver.load(&self.new, &[left, right], usize::MAX);
        let answer = self.solver.distinguish(&self.new, left, right, conflicts);
        self.spend(self.solver.size() as u64 / 8 + self.solver.conflicts() - before);
        answer
    }
}
