//! Accounts for the low bits of a sum that nothing reads, without asking what they are.
//!
//! A difference of two words that agree in their lowest places is a multiple of a power of two. If it is also less
//! than that power, whatever those bits are, then it is zero.

use dslx_bits::Bits;
use num_bigint::{BigInt, Sign};

use crate::ranges::Interval;

pub(super) struct Rounding {
    /// The difference is a multiple of two to this power.
    places: u32,
    /// Of all the bits that have been left out of the polynomial, each times its weight.
    left_out: Interval,
    /// The weights of one side's bits among those. The other side may leave out one bit to match each.
    opened: Vec<Bits>,
    closed: Vec<Bits>,
}

fn signed(bits: &Bits) -> BigInt {
    let wrap = BigInt::from(u8::from(bits.msb())) << bits.width();
    BigInt::from_bytes_le(Sign::Plus, &bits.to_le_bytes()) - wrap
}

impl Rounding {
    pub fn new(places: u32) -> Rounding {
        Rounding { places, left_out: Interval::point(0), opened: Vec::new(), closed: Vec::new() }
    }

    /// Whether this is the weight of a low column from which no bit has been left out yet.
    pub fn may_open(&self, weight: &Bits) -> bool {
        weight.trailing_zeros() < self.places
            && weight.abs().is_power_of_two()
            && self.opened.iter().all(|other| other.abs() != weight.abs())
    }

    pub fn open(&mut self, weight: &Bits) {
        self.opened.push(weight.clone());
        self.leave_out(weight);
    }

    /// Leaves out a bit of this weight, if it matches one of the other side.
    pub fn close(&mut self, weight: &Bits) -> bool {
        let column = weight.abs();
        let matches =
            self.opened.iter().any(|other| other.abs() == column) && !self.closed.contains(&column);
        if matches {
            self.closed.push(column);
            self.leave_out(weight);
        }
        matches
    }

    fn leave_out(&mut self, weight: &Bits) {
        let either = Interval::point(0).hull(Interval::point(signed(weight)));
        self.left_out = self.left_out.plus(&either);
    }

    #[cfg(test)]
    pub fn bounds(&self) -> [i64; 2] {
        [&self.left_out.low, &self.left_out.high].map(|end| end.try_into().unwrap())
    }

    /// Whether the difference is zero, when nothing but this constant is left of the polynomial.
    pub fn vanishes_with(&self, constant: &Bits) -> bool {
        let rest = self.left_out.plus(&Interval::point(signed(constant)));
        let limit = BigInt::from(1) << self.places;
        rest.low > -&limit && rest.high < limit
    }
}
