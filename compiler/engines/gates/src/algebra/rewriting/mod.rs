//! Proves two words equal as numbers.
//!
//! Their difference is a polynomial in the nodes. Its latest node is replaced, again and again, by what that node is in
//! terms of earlier ones, until nothing is left. Any true replacement is sound. The choice among them only decides
//! whether terms cancel or multiply: a whole sum goes at once if it can, then an adder, and a single gate last.

use dslx_bits::Bits;
use rustc_hash::FxHashSet;

use super::Cells;
use super::polynomial::{Monomial, OPEN, Polynomial};
use super::rounding::Rounding;
use crate::operations::{Kind, Number, Operation, Owners, Term};
use crate::tuning::{HIGHEST_DEGREE, LOOSE_LOW_BITS, MOST_EARNED, STEPS_PER_TERM, TERMS_PER_NODE};
use crate::{Aig, Lit};

/// What sweeping has made of the word that a node is a bit of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Unknown,
    /// All of the word equals earlier bits, so there is no need to look inside.
    Settled,
    /// It is a choice of which only a part does. Its bits cancel only if they are all treated alike.
    Partial,
    /// It is a quotient, whose gates no polynomial of any use describes.
    Opaque,
}

/// All that a rewriting may use.
pub(crate) struct Algebra<'a> {
    pub aig: &'a Aig,
    pub operations: &'a [Operation],
    pub owners: &'a Owners,
    pub cells: &'a Cells,
    pub standings: &'a [Standing],
    /// The earlier literal that a node is proved to equal.
    pub twin: &'a dyn Fn(usize) -> Option<Lit>,
}

/// Where two replacements are both plausible, each strategy takes one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Strategy {
    /// The top of a sum is the sum less its low bits, which may be rounded away. A partial choice is its arms.
    WholeWords,
    /// The top of a sum is its adders, and a bit with a twin is that twin. The square of a sum is multiplied out.
    SingleBits,
}

struct Rewriting<'a> {
    algebra: &'a Algebra<'a>,
    difference: Polynomial<'a>,
    strategy: Strategy,
    /// Whether the other strategy would have gone another way.
    has_chosen: bool,
    rounding: Rounding,
    /// The nodes that have been replaced, and the steps that have been earned.
    seen: FxHashSet<usize>,
    allowance: u64,
}

/// The weight of a digit, times a scale.
fn weighted(scale: &Bits, place: u64, is_negative: bool) -> Bits {
    let weight = scale.shll_by(place);
    if is_negative { weight.neg() } else { weight }
}

impl Algebra<'_> {
    /// Whether the words are proved to be the same number, and the steps that it took. Their lowest bits are known to be
    /// equal, up to a number. `patience` is the steps to take without progress.
    pub fn same_number(
        &self,
        words: [&[Lit]; 2],
        equal_low_bits: usize,
        patience: u64,
    ) -> (bool, u64) {
        let mut steps = 0;
        for strategy in [Strategy::WholeWords, Strategy::SingleBits] {
            let mut rewriting = Rewriting::new(self, words, equal_low_bits, strategy);
            let vanishes = rewriting.vanishes(patience);
            steps += rewriting.difference.steps;
            if vanishes || !rewriting.has_chosen {
                return (vanishes, steps);
            }
        }
        (false, steps)
    }
}

impl<'a> Rewriting<'a> {
    fn new(
        algebra: &'a Algebra,
        words: [&[Lit]; 2],
        equal_low_bits: usize,
        strategy: Strategy,
    ) -> Rewriting<'a> {
        // A word may be the top of a sum, whose lower bits then need weights too.
        let depth = |(at, bit): (usize, &Lit)| {
            algebra.owners.of(bit.node()).map(|(_, place)| place.saturating_sub(at)).max()
        };
        let depths = words.iter().flat_map(|word| word.iter().enumerate()).filter_map(depth);
        let below = depths.max().unwrap_or(0) as u32;
        let unit = Bits::single_bit(words[0].len() as u32 + below, below);
        let mut difference = Polynomial::zero(&algebra.cells.ranks);
        for (word, is_negative) in [(words[0], false), (words[1], true)] {
            for (place, &bit) in (0..).zip(word) {
                difference.add(&weighted(&unit, place, is_negative), &[], &[bit]);
            }
        }
        let (rounding, seen) = (Rounding::new(below + equal_low_bits as u32), FxHashSet::default());
        Rewriting { algebra, difference, strategy, has_chosen: false, rounding, seen, allowance: 0 }
    }

    fn vanishes(&mut self, patience: u64) -> bool {
        self.allowance = patience;
        while self.difference.steps <= self.allowance.min(patience.saturating_mul(MOST_EARNED)) {
            if let Some(vanishes) = self.step() {
                return vanishes;
            }
        }
        false
    }

    /// Replaces the leading node in one term, or else says whether the difference has vanished.
    fn step(&mut self) -> Option<bool> {
        let Algebra { aig, cells, owners, standings, .. } = *self.algebra;
        let (monomial, scale) =
            self.difference.leading().unwrap_or((Monomial::new(), Bits::zero(1)));
        let Some((&rank, cofactor)) = monomial.split_first() else {
            return Some(self.rounding.vanishes_with(&scale));
        };
        let node = cells.nodes[(rank & !OPEN) as usize] as usize;
        if rank & OPEN == 0 || aig.fanin(node).is_none() || monomial.len() > HIGHEST_DEGREE {
            return Some(false);
        }
        self.allowance += TERMS_PER_NODE * u64::from(self.seen.insert(node));
        self.difference.steps += 1;
        let (twin, steps) = ((self.algebra.twin)(node), self.difference.steps);
        let is_settled = twin.is_some() && standings[node] == Standing::Settled;
        if !is_settled && owners.of(node).any(|(sum, _)| self.replace_sum(sum, node, cofactor)) {
            // A whole sum is progress, and each of its terms may need a few more steps.
            self.allowance += STEPS_PER_TERM * (self.difference.steps - steps);
            return None;
        }
        self.difference.remove(&monomial);
        if twin.is_none() && standings[node] == Standing::Opaque && self.prefers_words() {
            self.difference.put_aside(&scale, cofactor, node);
        } else if is_settled || !cofactor.is_empty() || !self.replace_lone_carry(node, twin, &scale)
        {
            self.replace_gate(node, twin, &scale, cofactor);
        }
        None
    }

    /// The literal of a node that is the carry of an adder, and the addends. Any AND gate is that of a half adder, so it
    /// counts only where it continues a column of full ones.
    fn as_carry(&self, node: usize) -> Option<(Lit, [Lit; 3])> {
        let Algebra { aig, cells, operations, twin, .. } = *self.algebra;
        let full_adder = |lit: Lit| cells.of(lit.node()).filter(|cell| cell.is_full());
        // A lookahead stands for the carry out of an addition, which has no readers of its own.
        let stood_for = |operation: &Operation| {
            let carry_out =
                matches!(operation.kind, Kind::CarryOut).then(|| operation.result[1])?;
            let own = twin(carry_out.node()).filter(|own| own.node() == node)?;
            let cell =
                cells.of(carry_out.node()).filter(|cell| cell.carry.node() == carry_out.node())?;
            Some((own ^ cell.carry.is_inverted(), cell.addends))
        };
        let own = match cells.of(node) {
            Some(cell) if cell.sum.node() == node => return None,
            Some(cell) if cell.is_full() => return Some((cell.carry, cell.addends)),
            Some(cell) => (cell.carry, cell.addends),
            None => aig.fanin(node).map(|[a, b]| (Lit::of(node), [a, b, Lit::FALSE]))?,
        };
        let continues_column = own.1.into_iter().any(|addend| full_adder(addend).is_some());
        operations.iter().find_map(stood_for).or(continues_column.then_some(own))
    }

    /// The last adder of a column that nothing reads has a carry and no sum. The carry is half its addends, rounded down.
    fn replace_lone_carry(&mut self, node: usize, twin: Option<Lit>, scale: &Bits) -> bool {
        if scale.bit(0)
            || twin.is_some_and(|twin| twin.node() == 0)
            || !self.rounding.may_open(&scale.shra_by(1))
        {
            return false;
        }
        let Some((carry, addends)) = self.as_carry(node).filter(|_| self.prefers_words()) else {
            return false;
        };
        let half = weighted(scale, 0, carry.is_inverted()).shra_by(1);
        if carry.is_inverted() {
            self.difference.add(scale, &[], &[]);
        }
        addends.iter().for_each(|&addend| self.difference.add(&half, &[], &[addend]));
        self.rounding.open(&half.neg());
        true
    }

    /// Whether the strategy is the one for whole words, at a point where that matters.
    fn prefers_words(&mut self) -> bool {
        self.has_chosen = true;
        self.strategy == Strategy::WholeWords
    }

    /// Adds the node's definition, times the scale and the cofactor.
    fn replace_gate(&mut self, node: usize, twin: Option<Lit>, scale: &Bits, cofactor: &[u32]) {
        let Algebra { aig, cells, standings, .. } = self.algebra;
        let cell = cells.of(node);
        let is_constant =
            |lit: Lit| (self.algebra.twin)(lit.node()).is_some_and(|twin| twin.node() == 0);
        // A sum bit must give up its carry, or that would be left with nothing to cancel it.
        let owes_carry = cell.is_some_and(|cell| {
            cell.sum.node() == node
                && (self.difference.leads_with(cell.carry.node())
                    || is_constant(cell.carry)
                    || scale.shll_by(1).is_zero())
        });
        let twin = twin.filter(|twin| match standings[node] {
            Standing::Settled => true,
            _ if owes_carry => false,
            Standing::Partial => twin.node() == 0 || !self.prefers_words(),
            Standing::Unknown | Standing::Opaque => true,
        });
        // The literal is the sum of these multiples of products.
        let mut define = |lit: Lit, terms: &[(i64, &[Lit])]| {
            if lit.is_inverted() {
                self.difference.add(scale, cofactor, &[]);
            }
            let (width, sign) = (scale.width(), if lit.is_inverted() { -1 } else { 1 });
            for &(factor, lits) in terms {
                let multiple = scale.umul(&Bits::from_i64(width, sign * factor), width);
                self.difference.add(&multiple, cofactor, lits);
            }
        };
        let own = Lit::of(node);
        if let Some(twin) = twin {
            define(own, &[(1, &[twin])]);
        } else if let Some(cell) = cell {
            let [a, b, c] = cell.addends;
            if cell.sum.node() == node {
                define(cell.sum, &[(1, &[a]), (1, &[b]), (1, &[c]), (-2, &[cell.carry])]);
            } else {
                define(cell.carry, &[(1, &[a, b]), (1, &[a, c]), (1, &[b, c]), (-2, &[a, b, c])]);
            }
        } else if let Some([condition, on_true, on_false]) = aig.mux_inputs(node) {
            define(own, &[(1, &[condition, on_true]), (1, &[!condition, on_false])]);
        } else {
            define(own, &[(1, &aig.fanin(node).expect("inputs are never replaced"))]);
        }
    }

    /// If the bits of a sum that has this node stand in the polynomial as a multiple of that sum, puts its terms there.
    fn replace_sum(&mut self, index: usize, node: usize, cofactor: &[u32]) -> bool {
        let operation = &self.algebra.operations[index];
        let Kind::Sum { terms, exact } = &operation.kind else { return false };
        let width = operation.result.len();
        let is_sign = |place: usize| *exact == Some(true) && place + 1 == width;
        let own: Vec<(usize, Lit)> = operation.own_bits().collect();
        let found: Vec<Option<Bits>> =
            own.iter().map(|(_, bit)| self.difference.coefficient(cofactor, bit.node())).collect();
        let last = own.iter().position(|(_, bit)| bit.node() == node).unwrap_or(0);
        // The multiple of the sum that would account for all its bits from this one up.
        let multiple_from = |first: usize| {
            let ((place, bit), lowest) = (own[first], found[first].as_ref()?);
            let multiple =
                weighted(&lowest.shra_by(place as u64), 0, is_sign(place) != bit.is_inverted());
            let is_accounted = |(&(place, bit), found): (&(usize, Lit), &Option<Bits>)| {
                let expected =
                    weighted(&multiple, place as u64, is_sign(place) != bit.is_inverted());
                found.as_ref().map_or(expected.is_zero(), |found| *found == expected)
            };
            let holds = exact.is_some() || multiple.shll_by(width as u64).is_zero();
            (holds && own.iter().zip(&found).skip(first).all(is_accounted))
                .then_some((first, multiple))
        };
        // One bit alone is no sign of a number, unless it is the lowest.
        let Some((first, multiple)) = (0..last.max(1)).find_map(multiple_from) else {
            return false;
        };
        if first > LOOSE_LOW_BITS && !self.prefers_words() {
            return false;
        }
        for (place, &bit) in operation.result.iter().enumerate() {
            let weight = weighted(&multiple, place as u64, !is_sign(place));
            let is_unread = (0..first).any(|at| own[at].0 == place && found[at].is_none());
            if !(is_unread && cofactor.is_empty() && self.rounding.close(&weight)) {
                self.difference.add(&weight, cofactor, &[bit]);
            }
        }
        for Term { negative, factors } in terms {
            self.add_term(&weighted(&multiple, 0, *negative), cofactor, factors);
        }
        true
    }

    fn add_term(&mut self, scale: &Bits, cofactor: &[u32], factors: &[Number]) {
        // The bits of a square are no multiple of their word, so a sum cannot be replaced once it is in one.
        if let [left, right] = factors
            && left == right
            && let Some(addends) = self.addends_of(left, scale)
            && !self.prefers_words()
        {
            for (first, second) in
                addends.iter().flat_map(|first| addends.iter().map(move |second| (first, second)))
            {
                let scale = weighted(scale, 0, first.negative != second.negative);
                self.add_term(&scale, cofactor, &[&first.factors[..], &second.factors].concat());
            }
            return;
        }
        self.add_product(scale, cofactor, factors, &mut Vec::new());
    }

    /// Adds the product of the numbers and of the bits that have been chosen from earlier factors.
    fn add_product(
        &mut self,
        scale: &Bits,
        cofactor: &[u32],
        factors: &[Number],
        chosen: &mut Vec<Lit>,
    ) {
        let Some((first, rest)) = factors.split_first() else {
            return self.difference.add(scale, cofactor, chosen);
        };
        let room = (scale.width() - scale.trailing_zeros()) as usize;
        for (bit, place, is_negative) in
            first.digits().take(room).filter(|digit| digit.0 != Lit::FALSE)
        {
            chosen.push(bit);
            self.add_product(&weighted(scale, place, is_negative), cofactor, rest, chosen);
            chosen.pop();
        }
    }

    /// The numbers of which this one is the sum, as far as a multiple by the scale can tell.
    fn addends_of(&self, number: &Number, scale: &Bits) -> Option<&'a [Term]> {
        let Algebra { operations, owners, .. } = *self.algebra;
        owners.of(number.bits.last()?.node()).find_map(|(index, _)| {
            let Operation { result, kind: Kind::Sum { terms, exact } } = &operations[index] else {
                return None;
            };
            let holds =
                *exact == Some(number.signed) || scale.shll_by(result.len() as u64).is_zero();
            let is_plain = terms.iter().all(|term| term.factors.len() == 1);
            (holds && is_plain && *result == number.bits).then_some(terms.as_slice())
        })
    }
}

#[cfg(test)]
mod tests;
