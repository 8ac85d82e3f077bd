//! Adders, multipliers, dividers, comparators and shifters out of gates.

use std::collections::VecDeque;

use crate::operations::Number;
use crate::{Adders, Aig, Lit, Word};

pub(crate) fn invert(word: &[Lit]) -> Word {
    word.iter().map(|&bit| !bit).collect()
}

/// Truncates or extends.
pub(crate) fn resize(word: &[Lit], width: usize, signed: bool) -> Word {
    let fill = word.last().copied().filter(|_| signed).unwrap_or(Lit::FALSE);
    (0..width).map(|at| word.get(at).copied().unwrap_or(fill)).collect()
}

/// The shortest word that extends to this one, and whether it extends by its sign.
pub(crate) fn significant(word: &[Lit], signed: bool) -> (&[Lit], bool) {
    let Some(&top) = word.last().filter(|&&top| signed && top != Lit::FALSE) else {
        return (
            &word[..word.iter().rposition(|&bit| bit != Lit::FALSE).map_or(0, |at| at + 1)],
            false,
        );
    };
    (&word[..word.iter().rposition(|&bit| bit != top).map_or(1, |at| at + 2)], true)
}

impl Aig {
    pub(crate) fn select(&mut self, condition: Lit, on_true: &[Lit], on_false: &[Lit]) -> Word {
        on_true
            .iter()
            .zip(on_false)
            .map(|(&on_true, &on_false)| self.mux(condition, on_true, on_false))
            .collect()
    }

    pub(crate) fn equal(&mut self, left: &[Lit], right: &[Lit]) -> Lit {
        let same: Word =
            left.iter().zip(right).map(|(&left, &right)| !self.xor(left, right)).collect();
        self.all(&same)
    }

    /// The sum and the carry.
    fn full_adder(&mut self, a: Lit, b: Lit, c: Lit) -> (Lit, Lit) {
        let (half, both) = (self.xor(a, b), self.and(a, b));
        let passed = self.and(half, c);
        let carry = self.or(both, passed);
        (self.xor(half, c), carry)
    }

    /// The sum, and the carry out of it.
    pub(crate) fn add(
        &mut self,
        left: &[Lit],
        right: &[Lit],
        mut carry: Lit,
        adders: Adders,
    ) -> (Word, Lit) {
        let pairs = left.iter().zip(right);
        if adders == Adders::Ripple {
            let sum = pairs.map(|(&a, &b)| {
                let sum;
                (sum, carry) = self.full_adder(a, b, carry);
                sum
            });
            return (sum.collect(), carry);
        }
        // Sklansky's prefix tree of (generates, propagates), with the carry in as place 0.
        let mut spans = vec![(carry, Lit::FALSE)];
        spans.extend(pairs.map(|(&a, &b)| (self.and(a, b), self.xor(a, b))));
        let halves: Word = spans[1..].iter().map(|span| span.1).collect();
        for size in (0..).map(|level| 1 << level).take_while(|&size| size < halves.len() + 1) {
            for at in (0..spans.len()).filter(|at| at & size != 0) {
                let (low, high) = (spans[(at & !(size - 1)) - 1], spans[at]);
                let passed = self.and(high.1, low.0);
                spans[at] = (self.or(high.0, passed), self.and(high.1, low.1));
            }
        }
        (
            halves.iter().zip(&spans).map(|(&half, span)| self.xor(half, span.0)).collect(),
            spans[halves.len()].0,
        )
    }

    /// The difference, and whether it is not negative.
    pub(crate) fn subtract(&mut self, left: &[Lit], right: &[Lit], adders: Adders) -> (Word, Lit) {
        self.add(left, &invert(right), Lit::TRUE, adders)
    }

    /// Extended operands give the same gates as narrow ones, and a narrow product the low gates of a wide one.
    pub(crate) fn multiply(
        &mut self,
        operands: [&[Lit]; 2],
        signed: bool,
        width: usize,
        adders: Adders,
    ) -> Word {
        // An operand as wide as the product reads the same either way.
        let mut factors = operands.map(|word| {
            let (word, signed) =
                significant(&word[..word.len().min(width)], signed || word.len() >= width);
            (word, signed && word.len() < width)
        });
        factors.sort();
        let [(left, left_is_signed), (right, right_is_signed)] = factors;
        let mut columns = vec![VecDeque::new(); width + 1];
        let mut negatives = vec![0i64; width];
        for (i, &a) in left.iter().enumerate() {
            for (j, &b) in right.iter().enumerate().take(width - i) {
                // A sign bit weighs negatively, and -x is (not x) - 1.
                let is_negative = (left_is_signed && i + 1 == left.len())
                    != (right_is_signed && j + 1 == right.len());
                let product = self.and(a, b);
                if product != Lit::FALSE {
                    columns[i + j].push_back(product ^ is_negative);
                    negatives[i + j] += i64::from(is_negative);
                }
            }
        }
        let mut correction = 0;
        for (column, count) in columns.iter_mut().zip(negatives) {
            correction -= count;
            column.extend((correction & 1 == 1).then_some(Lit::TRUE));
            correction >>= 1;
        }
        let mut rows = [Word::new(), Word::new()];
        for at in 0..width {
            while columns[at].len() > 2 {
                let [a, b, c] = [(); 3].map(|()| columns[at].pop_front().unwrap_or_default());
                let (sum, carry) = self.full_adder(a, b, c);
                columns[at].push_back(sum);
                columns[at + 1].push_back(carry);
            }
            rows.iter_mut().for_each(|row| row.push(columns[at].pop_front().unwrap_or_default()));
        }
        self.add(&rows[0], &rows[1], Lit::FALSE, adders).0
    }

    /// Whether the first integer is less than the second.
    pub(crate) fn less(&mut self, left: &Number, right: &Number) -> Lit {
        let width = left.bits.len().max(right.bits.len()) + 2;
        let [left, right] = [left, right].map(|side| resize(&side.bits, width, side.signed));
        self.subtract(&left, &right, Adders::Ripple).0[width - 1]
    }

    pub(crate) fn is_zero(&mut self, word: &[Lit]) -> Lit {
        self.all(&invert(word))
    }

    /// The quotient and the remainder: all ones and the dividend for a divisor of zero.
    pub(crate) fn divide(
        &mut self,
        dividend: &[Lit],
        divisor: &[Lit],
        adders: Adders,
    ) -> (Word, Word) {
        let (mut quotient, mut remainder) = (vec![Lit::FALSE; dividend.len()], Word::new());
        for (at, &bit) in dividend.iter().enumerate().rev() {
            remainder.insert(0, bit);
            let (low, high) = divisor.split_at(remainder.len());
            let ((difference, low_fits), is_short) =
                (self.subtract(&remainder, low, adders), self.all(&invert(high)));
            quotient[at] = self.and(low_fits, is_short);
            remainder = self.select(quotient[at], &difference, &remainder);
        }
        (quotient, remainder)
    }

    /// Moves bits toward the least significant end, and brings in `fill`.
    pub(crate) fn shift_down(&mut self, word: &[Lit], amount: &[Lit], fill: Lit) -> Word {
        let (steps, beyond) =
            amount.split_at(amount.len().min(dslx_bits::ceil_log2(word.len() as u64) as usize));
        let mut word = word.to_vec();
        for (step, &bit) in steps.iter().enumerate() {
            let moved: Word = (0..word.len())
                .map(|at| word.get(at + (1 << step)).copied().unwrap_or(fill))
                .collect();
            word = self.select(bit, &moved, &word);
        }
        let is_in_range = self.all(&invert(beyond));
        self.select(is_in_range, &word, &vec![fill; word.len()])
    }
}
