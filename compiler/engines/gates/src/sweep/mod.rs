//! Merges the gates that compute the same function ("fraiging").
//!
//! Simulation proposes pairs, and each is proved in the graph built so far, where the logic below it is already merged.
//! The bits of a word wait until it is complete, so that algebra can take them together where SAT fails.

mod bits;
mod classes;
mod words;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::classes::Classes;
use crate::algebra::{Cells, Standing};
use crate::operations::{Kind, Operation, Owners, last_node};
use crate::sat::Solver;
use crate::tuning::SIMULATION_ROUNDS;
use crate::{Aig, Lit, Word};

/// How hard to try. The same effort gives the same result on any machine.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// A pair of gates that takes more to prove equal stays apart. The limits of algebra grow with it.
    pub conflicts_per_pair: u64,
    /// Over all pairs, in units of about a tenth of a microsecond. After that, only gates with the same inputs merge.
    pub total_work: u64,
}

/// A graph in which gates that were proved equal are one.
pub struct Swept {
    /// It may hold gates that nothing needs any more.
    pub aig: Aig,
    nodes: Vec<Lit>,
    /// For each new node, the first literal of the old graph that became it.
    origins: Vec<Lit>,
    /// An input that makes the goal true. Sweeping stopped when it was found.
    pub witness: Option<Vec<bool>>,
    pub(crate) work: u64,
}

impl Swept {
    /// A literal of the graph that was swept, in the new one.
    pub fn translate(&self, lit: Lit) -> Lit {
        lit.translate(&self.nodes)
    }

    /// The other way round.
    pub(crate) fn origin(&self, lit: Lit) -> Lit {
        lit.translate(&self.origins)
    }
}

/// Narrows a sweep: see `Sweeper::across`.
struct Focus {
    boundary: usize,
    is_inner: Vec<bool>,
}

pub(crate) struct Sweeper<'a> {
    old: &'a Aig,
    operations: &'a [Operation],
    classes: &'a mut Classes,
    effort: Effort,
    should_stop: &'a dyn Fn() -> bool,
    focus: Option<Focus>,
    /// What earlier sweeps have proved: see `run`.
    known: &'a [Lit],
    new: Aig,
    /// The new literal of each old node so far, and the first old literal of each new node.
    nodes: Vec<Lit>,
    origins: Vec<Lit>,
    /// The earlier literal that a new node was proved to equal.
    merged: FxHashMap<usize, Lit>,
    /// Pairs of new literals that SAT could not decide.
    undecided: FxHashSet<[Lit; 2]>,
    solver: Solver,
    queries: usize,
    work: u64,

    /// By old node: whether it is a bit of a word that is not complete yet, and what became of that word.
    is_waiting: Vec<bool>,
    standings: Vec<Standing>,
    owners: OnceCell<Owners>,
    cells: OnceCell<Cells>,
    /// The words on which algebra has failed, by their top bits, and the work that it wasted on them.
    failures: FxHashMap<[Lit; 2], Vec<[Word; 2]>>,
    wasted: u64,
    /// The operations so far that divide by a constant, and the sums that could be a product with its reciprocal.
    quotients: Vec<&'a Operation>,
    sums: Vec<&'a Operation>,
}

/// `operations` describe the graph's words, and may be left out. `goal` is a literal for which a witness is wanted, or false.
pub fn sweep(
    aig: &Aig,
    operations: &[Operation],
    goal: Lit,
    effort: Effort,
    should_stop: &dyn Fn() -> bool,
) -> Swept {
    let mut classes = Classes::new(aig, goal, SIMULATION_ROUNDS);
    Sweeper::new(aig, operations, &mut classes, effort, should_stop).run(&[])
}

impl<'a> Sweeper<'a> {
    pub fn new(
        old: &'a Aig,
        operations: &'a [Operation],
        classes: &'a mut Classes,
        effort: Effort,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Sweeper<'a> {
        let mut is_waiting = vec![false; old.node_count()];
        for (_, bit) in operations.iter().flat_map(Operation::own_bits) {
            is_waiting[bit.node()] = true;
        }
        Sweeper {
            old,
            operations,
            classes,
            effort,
            should_stop,
            focus: None,
            known: &[],
            new: Aig::new(old.input_count()),
            nodes: old.identity_on_inputs(),
            origins: old.identity_on_inputs(),
            merged: FxHashMap::default(),
            undecided: FxHashSet::default(),
            solver: Solver::default(),
            queries: 0,
            work: 0,
            is_waiting,
            standings: vec![Standing::Unknown; old.node_count()],
            owners: OnceCell::new(),
            cells: OnceCell::new(),
            failures: FxHashMap::default(),
            wasted: 0,
            quotients: Vec::new(),
            sums: Vec::new(),
        }
    }

    /// Seeks twins only for the gates from this node on, which are a second form of those before, and not for the inner
    /// gates of their multiplexers. Most other twins are true by accident, hard to prove, and of no use.
    /// Constants are sought in the first form too, since an optimiser removes them.
    pub fn across(mut self, boundary: usize) -> Sweeper<'a> {
        let mut readers = self.old.fanouts(&vec![true; self.old.node_count()]);
        for (_, inner) in self.old.gates().filter(|&(node, _)| self.old.mux_inputs(node).is_some())
        {
            inner.iter().for_each(|gate| readers[gate.node()] -= 1);
        }
        for bit in self.operations.iter().flat_map(|operation| &operation.result) {
            readers[bit.node()] += 1;
        }
        let is_inner = readers.iter().map(|&count| count == 0).collect();
        self.focus = Some(Focus { boundary, is_inner });
        self
    }

    /// `known` is empty, or has for each node the first literal that it is already proved to equal.
    pub fn run(mut self, known: &'a [Lit]) -> Swept {
        self.known = known;
        self.classes.forget_apart();
        let end = |operation: &Operation| match &operation.kind {
            Kind::Equal([left, right]) => last_node(left).max(last_node(right)),
            _ => last_node(&operation.result),
        };
        let mut words: Vec<(usize, &Operation)> =
            self.operations.iter().map(|operation| (end(operation), operation)).collect();
        words.sort_by_key(|&(end, _)| end);
        let mut words = words.into_iter().peekable();
        for (node, inputs) in self.old.gates() {
            let lit = match known.get(node).filter(|earlier| earlier.node() < node) {
                Some(&earlier) => self.current(earlier),
                None => {
                    let [left, right] = inputs.map(|input| self.current(input));
                    self.new.and(left, right)
                }
            };
            self.nodes.push(lit);
            self.origins.resize(self.new.node_count(), Lit::of(node));
            if !self.is_waiting[node] {
                self.merge_bit(Lit::of(node));
            }
            while let Some((_, operation)) = words.next_if(|&(end, _)| end <= node) {
                self.complete(operation);
            }
        }
        let nodes = (0..self.old.node_count()).map(|node| self.current(Lit::of(node))).collect();
        let (witness, work) = (self.classes.witness.clone(), self.work + self.wasted);
        Swept { aig: self.new, nodes, origins: self.origins, witness, work }
    }

    fn current(&self, old: Lit) -> Lit {
        let mut lit = old.translate(&self.nodes);
        while let Some(&earlier) = self.merged.get(&lit.node()) {
            lit = earlier ^ lit.is_inverted();
        }
        lit
    }

    /// The first old literal that this one is proved to equal so far.
    fn earliest(&self, old: Lit) -> Lit {
        match self.known.get(old.node()) {
            _ if old.node() < self.nodes.len() => self.current(old).translate(&self.origins),
            Some(&earlier) if earlier.node() < old.node() => {
                self.earliest(earlier ^ old.is_inverted())
            }
            _ => old,
        }
    }

    /// Two old literals are proved equal.
    fn merge(&mut self, left: Lit, right: Lit) {
        let (left, right) = (self.current(left), self.current(right));
        let (earlier, later) = (left.min(right), left.max(right));
        if earlier.node() != later.node() {
            self.merged.insert(later.node(), earlier ^ later.is_inverted());
        }
    }

    fn must_stop(&self) -> bool {
        self.classes.witness.is_some() || (self.should_stop)()
    }
}
