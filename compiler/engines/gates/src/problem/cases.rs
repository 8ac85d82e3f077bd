//! Splits a problem on a few bits. In each case shifters and selects fold away, and lay bare what algebra can prove.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Problem;
use crate::operations::Kind;
use crate::tuning::{
    BUDGETS_PER_SPLIT, CASES_PER_BUDGET, FACTOR_WEIGHT, MOST_SPLIT_BITS, PAIRS_PER_CASE,
    SPLIT_CANDIDATES, SPLIT_CONDITIONS, SPLIT_INPUTS, WORK_PER_GATE,
};
use crate::{Aig, Effort, Lit, Satisfiable, Solver, Word};

/// The ways in which one problem is being split, and how far each has come.
#[derive(Default)]
pub struct Splits(Option<Vec<Split>>);

struct Split {
    bits: Word,
    /// The cases below this one have no solution.
    next_case: u64,
}

impl Problem {
    /// Goes on with each split until a case is too hard, or its work is spent.
    pub fn split(
        &self,
        splits: &mut Splits,
        effort: Effort,
        should_stop: &dyn Fn() -> bool,
    ) -> Satisfiable {
        let given = self.given();
        let splits = splits.0.get_or_insert_with(|| {
            // What the goal takes for granted may be enough, with no split at all.
            let choices =
                (!given.is_empty()).then(Word::new).into_iter().chain(self.bits_to_split_on());
            choices.map(|bits| Split { bits, next_case: 0 }).collect()
        });
        for Split { bits, next_case } in splits {
            let (mut work, first_case) = (0, *next_case);
            // At the rate so far, it should be done within a round or two.
            let is_hopeful = |work: u64, next_case: u64| {
                let rest = work / (next_case - first_case).max(1) * ((1 << bits.len()) - next_case);
                rest / BUDGETS_PER_SPLIT < effort.total_work
            };
            while work < effort.total_work && is_hopeful(work, *next_case) && !should_stop() {
                let chosen =
                    bits.iter().enumerate().map(|(at, &bit)| bit ^ (*next_case >> at & 1 == 0));
                let assumed: Word = given.iter().copied().chain(chosen).collect();
                match self.solve_case(&assumed, effort, &mut work, should_stop) {
                    Satisfiable::No => *next_case += 1,
                    Satisfiable::Unknown => break,
                    found => return found,
                }
                if *next_case == 1 << bits.len() {
                    return Satisfiable::No;
                }
            }
        }
        Satisfiable::Unknown
    }

    fn solve_case(
        &self,
        assumed: &[Lit],
        effort: Effort,
        work: &mut u64,
        should_stop: &dyn Fn() -> bool,
    ) -> Satisfiable {
        let Some(mut case) = self.assuming(assumed) else { return Satisfiable::No };
        let share = Effort { total_work: effort.total_work / CASES_PER_BUDGET, ..effort };
        let mut answer = case.sweep(share, should_stop);
        *work += self.aig.node_count() as u64 * WORK_PER_GATE;
        *work += case.swept.as_ref().map_or(0, |swept| swept.work);
        if answer == Satisfiable::Unknown {
            let ((aig, goal), mut solver) = (case.with_reduced_remainders(), Solver::default());
            let conflicts = effort.conflicts_per_pair.saturating_mul(PAIRS_PER_CASE);
            answer = solver.solve_until(&aig, &[goal], conflicts, should_stop);
            *work += solver.work();
        }
        let Satisfiable::Yes(mut inputs) = answer else { return answer };
        for lit in assumed.iter().map(|lit| lit.translate(&self.earliest)) {
            if let Some(input) = lit.node().checked_sub(1).and_then(|at| inputs.get_mut(at)) {
                *input = !lit.is_inverted();
            }
        }
        match self.aig.evaluate(self.goal, &inputs) {
            true => Satisfiable::Yes(inputs),
            false => Satisfiable::Unknown,
        }
    }

    /// The problem with these literals taken as true wherever they are read, unless they contradict each other.
    ///
    /// On any input that does make them true, each gate keeps its value. So it keeps every solution of that kind, whatever
    /// is then derived from its operations. It may gain others, on inputs that break the assumption.
    pub(super) fn assuming(&self, assumed: &[Lit]) -> Option<Problem> {
        let mut values = FxHashMap::from_iter([(0, Lit::FALSE)]);
        for lit in assumed.iter().map(|lit| lit.translate(&self.earliest)) {
            let value = Lit::TRUE ^ lit.is_inverted();
            (*values.entry(lit.node()).or_insert(value) == value).then_some(())?;
        }
        let mut aig = Aig::new(self.aig.input_count());
        let mut earliest = self.aig.identity_on_inputs();
        let mut nodes: Vec<Lit> =
            earliest.iter().map(|&lit| *values.get(&lit.node()).unwrap_or(&lit)).collect();
        let mut conditions = Vec::new();
        for (node, [left, right]) in self.aig.gates() {
            let gate = aig.and(left.translate(&nodes), right.translate(&nodes));
            let twin = Some(self.earliest[node]).filter(|twin| twin.node() != node);
            earliest.resize(aig.node_count(), twin.map_or(gate, |twin| twin.translate(&nodes)));
            nodes.push(match (values.get(&node), twin) {
                (Some(&value), _) => {
                    conditions.push(gate ^ (value == Lit::FALSE));
                    value
                }
                (None, Some(twin)) if twin.node() != 0 && values.contains_key(&twin.node()) => {
                    twin.translate(&nodes)
                }
                _ => gate,
            });
        }
        conditions.push(self.goal.translate(&nodes));
        let goal = aig.all(&conditions);
        earliest.extend((earliest.len()..aig.node_count()).map(Lit::of));
        let operations =
            self.operations.iter().map(|each| each.map(&|lit| lit.translate(&nodes))).collect();
        Some(Problem { operations, earliest, ..Problem::of_gates(aig, goal) })
    }

    /// The literals that every solution makes true, and that other gates read too, such as that a divisor is not zero.
    fn given(&self) -> Word {
        let graph = self.graph();
        let fanouts = graph.fanouts(&self.cone());
        let (mut given, mut seen) = (Word::new(), FxHashSet::default());
        let mut pending = vec![self.now(self.goal)];
        while let Some(lit) = pending.pop() {
            match graph.fanin(lit.node()).filter(|_| !lit.is_inverted()) {
                _ if !seen.insert(lit) => {}
                Some(inputs) => pending.extend(inputs),
                None if fanouts[lit.node()] > 1 => given.push(self.origin(lit)),
                None => {}
            }
        }
        given
    }

    /// Sets of bits, the most promising first.
    fn bits_to_split_on(&self) -> Vec<Word> {
        let cone = self.cone();
        let fanouts = self.graph().fanouts(&cone);
        // Inputs are the same literals in every form of the graph.
        let live =
            |word: &Word| Word::from_iter(word.iter().copied().filter(|bit| cone[bit.node()]));
        let mut inputs: Vec<Word> =
            self.narrow_inputs.iter().map(live).filter(|word| !word.is_empty()).collect();
        let mut all = inputs.concat();
        all.sort();
        all.dedup();
        let readers = |word: &Word| {
            word.iter().map(|bit| fanouts[bit.node()] as usize).sum::<usize>() / word.len()
        };
        inputs.sort_by_key(|word| Reverse(readers(word)));
        inputs.truncate(SPLIT_CANDIDATES);
        inputs.sort_by_cached_key(|word| {
            let mixed: Word =
                word.iter().enumerate().map(|(at, &bit)| bit ^ (at % 2 == 1)).collect();
            let left = self
                .assuming(&mixed)
                .map(|case| case.cone().iter().filter(|&&is_in| is_in).count());
            (left, word.len())
        });
        inputs.truncate(SPLIT_INPUTS);
        let mut choices = Vec::new();
        for mut bits in inputs.into_iter().chain([all, self.steering_conditions(&cone)]) {
            bits.sort();
            if (1..=MOST_SPLIT_BITS).contains(&bits.len()) && !choices.contains(&bits) {
                choices.push(bits);
            }
        }
        choices
    }

    /// The conditions that choose among the most bits.
    fn steering_conditions(&self, cone: &[bool]) -> Word {
        let mut operations: Vec<_> = self.live_operations(cone).collect();
        let (mut factors, mut weights) = (FxHashSet::default(), BTreeMap::<usize, usize>::new());
        while let Some(operation) = operations.pop() {
            let gates = |word: &Word| {
                Vec::from_iter(word.iter().map(|bit| bit.node()).filter(|&node| node != 0))
            };
            match &operation.kind {
                Kind::Sum { terms, .. } => {
                    let products = terms.iter().filter(|term| term.factors.len() > 1);
                    factors.extend(
                        products
                            .flat_map(|term| &term.factors)
                            .flat_map(|factor| gates(&factor.bits)),
                    );
                }
                Kind::Choice { condition, arms } if condition.node() != 0 => {
                    let is_factor =
                        operation.result.iter().any(|bit| factors.contains(&bit.node()));
                    factors.extend(arms.iter().filter(|_| is_factor).flat_map(gates));
                    let weight = operation.result.len() * if is_factor { FACTOR_WEIGHT } else { 1 };
                    *weights.entry(condition.node()).or_default() += weight;
                }
                _ => {}
            }
        }
        let mut weights = Vec::from_iter(weights);
        weights.sort_by_key(|&(_, weight)| Reverse(weight));
        weights.iter().take(SPLIT_CONDITIONS).map(|&(node, _)| self.origin(Lit::of(node))).collect()
    }
}
