//! Forgets the bits of numbers that are only compared and chosen, and keeps that they are in some order.
//!
//! A comparison with a minimum, a maximum or another choice becomes comparisons with its arms. What is left are those
//! between values, which are free but for transitivity, and that one of them is the greatest. That decides
//! sorting networks and tournaments at any width.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Abstraction, Problem, unit};
use crate::operations::{Kind, Number, Operation};
use crate::tuning::{MOST_ORDERED_TERMS, MOST_ORDERED_VALUES, ORDER_CLAUSES_PER_CONFLICT};
use crate::{Aig, Effort, Lit, Word};

/// An index into the terms. The arms of a choice have lower ones than it has.
type TermId = usize;

#[derive(Clone, Copy)]
enum Shape {
    Value,
    Least([TermId; 2]),
    Greatest([TermId; 2]),
    Choice(Lit, [TermId; 2]),
}

/// The integers that take part in comparisons.
#[derive(Default)]
struct Terms {
    ids: FxHashMap<Number, TermId>,
    all: Vec<(Number, Shape)>,
    /// The result and the sides of each ordering, and of each equality.
    orderings: Vec<(Lit, [TermId; 2])>,
    equalities: Vec<(Lit, [TermId; 2])>,
}

impl Terms {
    /// A number that has been seen keeps the shape that it had then.
    fn id(&mut self, number: &Number, shape: Shape) -> TermId {
        *self.ids.entry(number.clone()).or_insert_with(|| {
            self.all.push((number.clone(), shape));
            self.all.len() - 1
        })
    }

    fn known(&self, words: &[Word; 2], signed: bool) -> [Option<TermId>; 2] {
        words.each_ref().map(|word| self.ids.get(&Number::new(word, signed)).copied())
    }

    fn collect(operations: impl Iterator<Item = Operation>) -> Terms {
        let (mut terms, mut tests) = (Terms::default(), FxHashSet::default());
        for Operation { result, kind } in operations {
            match kind {
                Kind::Less(sides) => {
                    let sides = sides.map(|side| terms.id(&side, Shape::Value));
                    terms.orderings.push((result[0], sides));
                    tests.insert((result[0], sides));
                }
                Kind::Choice { condition, arms } => {
                    for signed in [false, true] {
                        let is_variable = |&id: &TermId| !terms.all[id].0.is_constant();
                        if !terms.known(&arms, signed).iter().flatten().any(is_variable) {
                            continue;
                        }
                        let [first, second] = arms
                            .each_ref()
                            .map(|arm| terms.id(&Number::new(arm, signed), Shape::Value));
                        let is_by = |test, sides| tests.contains(&(test, sides));
                        let shape = if is_by(condition, [first, second])
                            || is_by(!condition, [second, first])
                        {
                            Shape::Least([first, second])
                        } else if is_by(condition, [second, first])
                            || is_by(!condition, [first, second])
                        {
                            Shape::Greatest([first, second])
                        } else {
                            Shape::Choice(condition, [first, second])
                        };
                        terms.id(&Number::new(&result, signed), shape);
                    }
                }
                Kind::Equal(sides) => {
                    if let Some([Some(left), Some(right)]) = [false, true]
                        .map(|signed| terms.known(&sides, signed))
                        .into_iter()
                        .find(|ids| !ids.contains(&None))
                    {
                        terms.equalities.push((result[0], [left, right]));
                    }
                }
                _ => {}
            }
        }
        terms
    }
}

struct Order<'a> {
    terms: &'a Terms,
    aig: Aig,
    /// Leads from the problem's graph to this one.
    nodes: Vec<Lit>,
    /// The terms that are values. Each ordered pair of them has an input, from this one on.
    values: Vec<TermId>,
    first_input: usize,
    known: FxHashMap<[TermId; 2], Lit>,
}

impl Order<'_> {
    fn less(&mut self, left: TermId, right: TermId) -> Lit {
        if left == right {
            return Lit::FALSE;
        }
        if let Some(&known) = self.known.get(&[left, right]) {
            return known;
        }
        let shape = |id: TermId| self.terms.all[id].1;
        let is_value = |id: TermId| matches!(shape(id), Shape::Value);
        let opens_left = !is_value(left) && (is_value(right) || left > right);
        let lit = match shape(if opens_left { left } else { right }) {
            Shape::Value => self.less_value(left, right),
            shape @ (Shape::Least(arms) | Shape::Greatest(arms) | Shape::Choice(_, arms)) => {
                let [first, second] =
                    arms.map(
                        |arm| if opens_left { self.less(arm, right) } else { self.less(left, arm) },
                    );
                match (shape, opens_left) {
                    (Shape::Choice(condition, _), _) => {
                        self.aig.mux(condition.translate(&self.nodes), first, second)
                    }
                    (Shape::Least(_), true) | (Shape::Greatest(_), false) => {
                        self.aig.or(first, second)
                    }
                    _ => self.aig.and(first, second),
                }
            }
        };
        self.known.insert([left, right], lit);
        lit
    }

    /// A comparison with a constant keeps its gates, which know that nothing is below zero, or between two neighbours.
    fn less_value(&mut self, left: TermId, right: TermId) -> Lit {
        let numbers = [left, right].map(|id| &self.terms.all[id].0);
        if numbers.iter().any(|number| number.is_constant()) {
            let [left, right] = numbers.map(|number| Number {
                bits: number.bits.iter().map(|bit| bit.translate(&self.nodes)).collect(),
                signed: number.signed,
            });
            return self.aig.less(&left, &right);
        }
        let [left, right] =
            [left, right].map(|id| self.values.partition_point(|&value| value < id));
        self.aig.input(self.first_input + left * self.values.len() + right)
    }

    /// For each two values that are compared at all, at least one way round: whether the first is below the second.
    /// They come in an order in which each has a literal for being below each later one, if there is such an order.
    fn table(&mut self) -> Table {
        let pairs = || {
            self.known
                .keys()
                .filter(|pair| pair.iter().all(|id| self.values.binary_search(id).is_ok()))
        };
        let mut values: Vec<TermId> = pairs().flatten().copied().collect();
        values.sort_unstable();
        values.dedup();
        if 2 * pairs().filter(|[left, right]| left > right).count() > pairs().count() {
            values.reverse();
        }
        let mut below = vec![vec![None; values.len()]; values.len()];
        for (a, b) in ascending_pairs(values.len()) {
            below[b][a] = self.known.get(&[values[b], values[a]]).copied();
            if below[b][a].is_none() || self.known.contains_key(&[values[a], values[b]]) {
                below[a][b] = Some(self.less(values[a], values[b]));
            }
        }
        Table(below)
    }
}

fn ascending_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

struct Table(Vec<Vec<Option<Lit>>>);

impl Table {
    /// That no two or three values make a cycle of which one step is strictly upward. That rules out longer cycles too,
    /// since each two values are compared.
    fn transitivity(&self, clauses: &mut Vec<[Lit; 3]>) {
        let below = &self.0;
        // A literal which shows that `a` is at most `b`.
        let at_most = |a: usize, b: usize| {
            below[b][a].map(|down: Lit| !down).or(below[a][b]).unwrap_or(Lit::FALSE)
        };
        for (a, b) in ascending_pairs(below.len()) {
            if let (Some(up), Some(down)) = (below[a][b], below[b][a]) {
                clauses.push([!up, !down, !down]);
            }
            for c in b + 1..below.len() {
                let start = clauses.len();
                for [x, y, z] in [[a, b, c], [b, c, a], [c, a, b], [a, c, b], [c, b, a], [b, a, c]]
                {
                    let Some(strict) = below[x][y] else { continue };
                    let mut clause = [!strict, !at_most(y, z), !at_most(z, x)];
                    clause.sort();
                    if !clauses[start..].contains(&clause) {
                        clauses.push(clause);
                    }
                }
            }
        }
    }

    /// For each value, that it is the first of the greatest, or else that it is the last of the least. One always is.
    fn winners(&self, aig: &mut Aig, is_greatest: bool) -> Option<Word> {
        let below = &self.0;
        let wins = |winner: usize| {
            let beats = |other: usize| {
                Some(
                    below[other.min(winner)][other.max(winner)]?
                        ^ ((other < winner) != is_greatest),
                )
            };
            let each: Option<Word> =
                (0..below.len()).filter(|&other| other != winner).map(beats).collect();
            Some(aig.all(&each?))
        };
        (0..below.len()).map(wins).collect::<Option<Word>>().filter(|winners| !winners.is_empty())
    }
}

impl Problem {
    /// The goal with each comparison free but for the laws of an order, if it has several and they are few enough.
    pub fn by_laws_of_order(&self, effort: Effort) -> Option<Abstraction> {
        let terms = Terms::collect(self.live_operations(&self.cone()));
        let values: Vec<TermId> =
            (0..terms.all.len()).filter(|&id| matches!(terms.all[id].1, Shape::Value)).collect();
        let most_clauses = effort.conflicts_per_pair.saturating_mul(ORDER_CLAUSES_PER_CONFLICT);
        if terms.orderings.len() < 3
            || terms.all.len() > MOST_ORDERED_TERMS
            || values.len() > MOST_ORDERED_VALUES
            || (values.len() as u64).pow(2) > most_clauses
        {
            return None;
        }
        let tests: Word =
            terms.orderings.iter().chain(&terms.equalities).map(|&(test, _)| test).collect();
        let (aig, nodes) = self.graph().with_free(&tests, values.len().pow(2));
        let mut clauses = vec![unit(self.now(self.goal).translate(&nodes))];
        let first_input = self.aig.input_count();
        let mut order =
            Order { terms: &terms, aig, nodes, values, first_input, known: FxHashMap::default() };
        for (at, &(test, [left, right])) in
            terms.orderings.iter().chain(&terms.equalities).enumerate()
        {
            let mut meaning = order.less(left, right);
            if at >= terms.orderings.len() {
                let is_greater = order.less(right, left);
                meaning = order.aig.and(!meaning, !is_greater);
            }
            let test = test.translate(&order.nodes);
            clauses.extend([[!test, meaning, meaning], [test, !meaning, !meaning]]);
        }
        let table = order.table();
        if (table.0.len() as u64).pow(3) / 3 <= most_clauses {
            table.transitivity(&mut clauses);
        }
        let covers = [true, false]
            .into_iter()
            .filter_map(|is_greatest| table.winners(&mut order.aig, is_greatest))
            .collect();
        Some(Abstraction { aig: order.aig, clauses, covers })
    }
}
