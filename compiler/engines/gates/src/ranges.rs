//! The least and the greatest value of each number, which show that a sum cannot wrap.

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use crate::Lit;
use crate::operations::{Number, Term};

/// Both ends are included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: BigInt,
    pub high: BigInt,
}

impl Interval {
    pub fn point(value: impl Into<BigInt>) -> Interval {
        let value = value.into();
        Interval { low: value.clone(), high: value }
    }

    /// From nothing but which of the number's bits are constant.
    pub fn of_bits(number: &Number) -> Interval {
        let (mut low, mut high) = (BigInt::ZERO, BigInt::ZERO);
        let mut sign = Interval::point(0);
        for (bit, place, is_negative) in number.digits() {
            if is_negative {
                sign.low = BigInt::from(-i8::from(bit != Lit::FALSE)) << place;
                sign.high = BigInt::from(-i8::from(bit == Lit::TRUE)) << place;
            } else {
                low.set_bit(place, bit == Lit::TRUE);
                high.set_bit(place, bit != Lit::FALSE);
            }
        }
        sign.plus(&Interval { low, high })
    }

    pub fn plus(&self, other: &Interval) -> Interval {
        Interval { low: &self.low + &other.low, high: &self.high + &other.high }
    }

    pub fn times(&self, other: &Interval) -> Interval {
        let (a, b) = (self, other);
        let mut corners = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
        corners.sort();
        let [low, _, _, high] = corners;
        Interval { low, high }
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// Of the values divided by two to this power, and rounded down.
    pub fn shifted_down(&self, places: usize) -> Interval {
        Interval { low: &self.low >> places, high: &self.high >> places }
    }

    pub fn span(&self) -> BigInt {
        &self.high - &self.low
    }

    pub fn is_signed(&self) -> bool {
        self.low.sign() == Sign::Minus
    }

    /// The fewest bits that hold every value, as signed only if one is negative.
    pub fn width(&self) -> usize {
        let magnitude = |end: &BigInt| match end.sign() {
            Sign::Minus => (end + 1u8).bits(),
            _ => end.bits(),
        };
        magnitude(&self.low).max(magnitude(&self.high)) as usize + usize::from(self.is_signed())
    }
}

/// The numbers of which more is known than their bits show. Zeros at the low end are left out of the keys.
#[derive(Default)]
pub(crate) struct Ranges(FxHashMap<Number, Interval>);

fn without_low_zeros(number: &Number) -> (Number, usize) {
    let zeros = number.bits.iter().take_while(|&&bit| bit == Lit::FALSE).count();
    (Number { bits: number.bits[zeros..].to_vec(), signed: number.signed }, zeros)
}

impl Ranges {
    /// Whether the number is a constant, or has a range that is worth passing on.
    pub fn knows(&self, number: &Number) -> bool {
        number.is_constant() || self.0.contains_key(&without_low_zeros(number).0)
    }

    pub fn of(&self, number: &Number) -> Interval {
        let (key, zeros) = without_low_zeros(number);
        match self.0.get(&key) {
            Some(known) => Interval { low: &known.low << zeros, high: &known.high << zeros },
            None => Interval::of_bits(number),
        }
    }

    pub fn of_sum(&self, terms: &[Term]) -> Interval {
        terms.iter().fold(Interval::point(0), |sum, term| {
            let sign = Interval::point(if term.negative { -1 } else { 1 });
            sum.plus(&term.factors.iter().fold(sign, |all, factor| all.times(&self.of(factor))))
        })
    }

    /// The interval must hold the number's value for every input.
    pub fn note(&mut self, number: &Number, interval: &Interval) {
        let (key, zeros) = without_low_zeros(number);
        let before = self.of(&key);
        let after = interval.shifted_down(zeros).meet(before.clone());
        if after != before {
            self.0.insert(key, after);
        }
    }
}
