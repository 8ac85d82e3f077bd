//! Pairs each word with the earlier bits that it seems to equal, and has algebra prove them equal all at once.

use std::collections::BTreeMap;

use super::Sweeper;
use crate::algebra::{Algebra, Cells, Standing, is_quotient};
use crate::operations::{Kind, Operation, Owners, last_node};
use crate::tuning::{MISSES_PER_CHOICE, TERMS_PER_CONFLICT, TRIES_PER_TOP_BIT, WORK_PER_TERM};
use crate::{Lit, Word};

impl<'a> Sweeper<'a> {
    fn owners(&self) -> &Owners {
        self.owners.get_or_init(|| Owners::new(self.operations))
    }

    fn may_equal(&self, left: Lit, right: Lit) -> bool {
        self.classes.leader(left) == self.classes.leader(right)
    }

    /// Merges what it can of an operation whose gates have all been seen.
    pub(super) fn complete(&mut self, operation: &'a Operation) {
        match &operation.kind {
            Kind::Sum { .. } => {
                for at in 0..self.quotients.len() {
                    self.merge_reciprocal(self.quotients[at], operation);
                }
                self.sums.push(operation);
                self.merge_own_bits(operation);
            }
            Kind::Quotient { divisor, .. } if last_node(divisor) == 0 => {
                for at in 0..self.sums.len() {
                    self.merge_reciprocal(operation, self.sums[at]);
                }
                self.quotients.push(operation);
            }
            Kind::Choice { .. } => self.merge_own_bits(operation),
            Kind::Joined => self.merge_with_twins(&operation.result),
            Kind::Equal([left, right]) => {
                if left.iter().zip(right).all(|(&left, &right)| self.may_equal(left, right)) {
                    self.merge_numbers([left, right]);
                }
            }
            Kind::Quotient { divisor, dividend, .. } => {
                let operands = last_node(dividend).max(last_node(divisor));
                for bit in operation.result.iter().filter(|bit| bit.node() > operands) {
                    self.standings[bit.node()] = Standing::Opaque;
                }
            }
            Kind::Less(_) | Kind::CarryOut => {}
        }
    }

    /// SAT goes first, from the low end, and algebra takes over at the first bit that is too hard for it.
    fn merge_own_bits(&mut self, operation: &Operation) {
        let mut misses = 0;
        for (_, bit) in operation.own_bits() {
            self.is_waiting[bit.node()] = false;
            // The bits of a choice are all hard for the same reason.
            let is_hopeless =
                misses >= MISSES_PER_CHOICE && matches!(operation.kind, Kind::Choice { .. });
            if !is_hopeless && !self.merge_bit(bit) {
                misses += 1;
                if misses == 1 {
                    self.merge_with_twins(&operation.result);
                }
            }
        }
        if misses > 0 {
            // SAT may have corrected some twins since.
            self.merge_with_twins(&operation.result);
        }
        let is_whole = operation.own_bits().all(|(_, bit)| self.earliest(bit) != bit);
        for (_, bit) in operation.own_bits() {
            let standing = &mut self.standings[bit.node()];
            match operation.kind {
                Kind::Sum { .. } if is_whole => *standing = Standing::Settled,
                Kind::Choice { .. } if !is_whole && *standing == Standing::Unknown => {
                    *standing = Standing::Partial
                }
                _ => {}
            }
        }
    }

    fn merge_with_twins(&mut self, word: &[Lit]) {
        let mut twins: Word = word.iter().map(|&bit| self.classes.leader(bit)).collect();
        let is_done = |(&bit, &twin): (&Lit, &Lit)| {
            self.current(bit) == self.current(twin) || self.is_passed_over(bit)
        };
        if word.iter().zip(&twins).all(is_done) {
            return;
        }
        // Algebra does best with the bits of one word, even where a bit has an earlier twin elsewhere.
        let mut votes = BTreeMap::<(usize, isize), u32>::new();
        for (at, twin) in twins.iter().enumerate().filter(|&(at, twin)| *twin != word[at]) {
            for (index, place) in self.owners().of(twin.node()) {
                *votes.entry((index, place as isize - at as isize)).or_default() += 1;
            }
        }
        let mut votes = Vec::from_iter(votes);
        votes.sort_by_key(|&(_, count)| count);
        for ((index, offset), _) in votes {
            for (at, twin) in twins.iter_mut().enumerate() {
                let aligned = at
                    .checked_add_signed(offset)
                    .and_then(|place| self.operations[index].result.get(place));
                if let Some(&bit) = aligned
                    && bit.node() < word[at].node()
                    && self.may_equal(bit, word[at])
                {
                    *twin = bit;
                }
            }
        }
        // A top bit that looks constant is more often just rare.
        let length = twins.iter().rposition(|twin| twin.node() != 0).map_or(0, |top| top + 1);
        self.merge_numbers([&word[..length], &twins[..length]]);
    }

    /// Low bits that are apart below some that are merged go first, since rounding needs all the low bits equal.
    fn merge_numbers(&mut self, [left, right]: [&[Lit]; 2]) {
        let is_merged = |&at: &usize| self.current(left[at]) == self.current(right[at]);
        let gap_end = (0..left.len()).skip_while(is_merged).find(is_merged);
        if let Some(end) = gap_end.filter(|&end| !(end..left.len()).all(|at| is_merged(&at))) {
            self.merge_low_bits([&left[..end], &right[..end]], false);
        }
        self.merge_low_bits([left, right], true);
    }

    /// Tries the words up to the highest bits that are not merged yet.
    fn merge_low_bits(&mut self, [left, right]: [&[Lit]; 2], is_whole: bool) {
        let is_apart = |&at: &usize| self.current(left[at]) != self.current(right[at]);
        let Some(top) = (0..left.len()).rfind(is_apart) else { return };
        let (words, tops) = ([&left[..=top], &right[..=top]], [left[top], right[top]]);
        let is_spent = self.failures.get(&tops).is_some_and(|failures| {
            failures.len() as u32 >= TRIES_PER_TOP_BIT
                || failures.iter().any(|failure| *failure == words)
        });
        if is_spent || self.wasted >= self.effort.total_work / 2 || self.must_stop() {
            return;
        }
        let twin =
            |node: usize| Some(self.earliest(Lit::of(node))).filter(|twin| twin.node() != node);
        let algebra = Algebra {
            aig: self.old,
            operations: self.operations,
            owners: self.owners(),
            cells: self.cells.get_or_init(|| Cells::new(self.old)),
            standings: &self.standings,
            twin: &twin,
        };
        let patience = self.effort.conflicts_per_pair.saturating_mul(TERMS_PER_CONFLICT);
        let equal_low_bits = (0..top).find(is_apart).unwrap_or(top);
        let (is_same, steps) = algebra.same_number(words, equal_low_bits, patience);
        if is_same {
            self.merge_words(words, is_whole && top + 1 == left.len());
        } else {
            self.wasted += steps * WORK_PER_TERM;
            self.failures.entry(tops).or_default().push(words.map(<[Lit]>::to_vec));
        }
    }

    /// The words are proved equal. The shorter is extended with zeros.
    fn merge_words(&mut self, words: [&[Lit]; 2], is_whole: bool) {
        let pairs = (0..words[0].len().max(words[1].len()))
            .map(|at| words.map(|word| word.get(at).copied().unwrap_or(Lit::FALSE)));
        let is_whole =
            is_whole && pairs.clone().all(|[left, right]| left != right || left.node() == 0);
        for [left, right] in pairs {
            self.merge(left, right);
            if is_whole {
                self.standings[left.max(right).node()] = Standing::Settled;
            }
        }
    }

    fn merge_reciprocal(&mut self, division: &Operation, sum: &Operation) {
        let Kind::Quotient { dividend, divisor, .. } = &division.kind else { return };
        let (quotient, bits) = (&division.result, &sum.result);
        let is_top = |&start: &usize| {
            let top = bits[start..].iter().chain(std::iter::repeat(&Lit::FALSE));
            // The low bits tell where it starts. High ones are seldom set, so their classes say little.
            quotient.iter().zip(top).take(2).all(|(&left, &right)| self.may_equal(left, right))
        };
        let Some(candidate) = (0..bits.len()).find(is_top).map(|start| &bits[start..]) else {
            return;
        };
        let earliest = |bit| self.earliest(bit);
        // An even divisor may be taken as a shift and then a smaller one.
        let zeros = divisor.iter().take_while(|&&bit| bit == Lit::FALSE).count();
        let divides = |shift: usize| {
            let operands = [&dividend[shift..], &divisor[shift..]];
            is_quotient(candidate, operands, self.operations, self.owners(), &earliest)
        };
        if zeros < divisor.len() && (0..=zeros).any(divides) {
            self.merge_words([quotient, candidate], true);
        }
    }
}
