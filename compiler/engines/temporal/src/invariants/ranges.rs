//! Bounds on a word, or on the sum or difference of two.

use dslx_gates::{Aig, Lit, Word};

use super::arithmetic::{add, at_most, resized};
use crate::tuning::{LARGEST_EXACT_BOUND, MOST_WIDENINGS};

/// A number that follows from one word or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Quantity {
    pub word: usize,
    /// A second word, and whether it is subtracted rather than added.
    pub other: Option<(usize, bool)>,
    /// It wraps at this.
    pub width: usize,
    pub is_signed: bool,
}

/// The values that a quantity has had.
#[derive(Clone)]
pub(super) struct Range {
    pub quantity: Quantity,
    pub least: i128,
    pub most: i128,
    widenings: u32,
}

impl Quantity {
    /// The least and the greatest number of its width.
    pub fn limits(self) -> (i128, i128) {
        let least = if self.is_signed { -1 << (self.width - 1) } else { 0 };
        (least, least + (1 << self.width) - 1)
    }

    fn value(self, sample: &[u64]) -> i128 {
        let other = self.other.map_or(0, |(other, is_subtracted)| {
            i128::from(sample[other]) * if is_subtracted { -1 } else { 1 }
        });
        let least = self.limits().0;
        ((i128::from(sample[self.word]) + other - least) & ((1 << self.width) - 1)) + least
    }

    /// Whether it is no greater than a number within its limits.
    pub fn at_most(self, aig: &mut Aig, words: &[Word], bound: i128) -> Lit {
        let mut bits = resized(&words[self.word], self.width);
        if let Some((other, is_subtracted)) = self.other {
            let other =
                resized(&words[other], self.width).into_iter().map(|bit| bit ^ is_subtracted);
            bits = add(aig, &bits, &Word::from_iter(other), Lit::FALSE ^ is_subtracted);
        }
        bits[self.width - 1] = bits[self.width - 1] ^ self.is_signed;
        at_most(aig, &bits, bound - self.limits().0)
    }
}

impl Range {
    /// Before any sample.
    pub fn new(quantity: Quantity) -> Range {
        Range { quantity, least: i128::MAX, most: i128::MIN, widenings: 0 }
    }

    /// Returns whether the range has grown.
    pub fn observe(&mut self, sample: &[u64]) -> bool {
        let (value, before) = (self.quantity.value(sample), (self.least, self.most));
        (self.least, self.most) = (self.least.min(value), self.most.max(value));
        before != (self.least, self.most)
    }

    /// Moves each bound out to one that the design might keep to: a small number, or one of the sorted thresholds.
    pub fn widen(&mut self, thresholds: &[i128]) {
        if self.least > self.most {
            return;
        }
        let (least, most) = self.quantity.limits();
        self.widenings += 1;
        let is_hopeless = self.widenings > MOST_WIDENINGS;
        if self.most.abs() > LARGEST_EXACT_BOUND || is_hopeless {
            let above = thresholds.get(thresholds.partition_point(|&own| own < self.most));
            self.most = above.filter(|_| !is_hopeless).map_or(most, |&own| own.min(most));
        }
        if self.least.abs() > LARGEST_EXACT_BOUND || is_hopeless {
            let below = thresholds[..thresholds.partition_point(|&own| own <= self.least)].last();
            self.least = below.filter(|_| !is_hopeless).map_or(least, |&own| own.max(least));
        }
    }

    /// Whether it says too little to be worth its gates. For a pair, one bound can follow from the widths alone.
    pub fn is_idle(&self) -> bool {
        let (least, most) = self.quantity.limits();
        match self.quantity.other {
            _ if self.least > self.most => false,
            None if !self.quantity.is_signed => (self.least, self.most) == (least, most),
            _ => self.most - self.least > (most - least + 1) / 2,
        }
    }
}

/// The numbers next to those that words of this width are compared with, in both signs, sorted.
pub(super) fn thresholds(constants: &[(usize, u64)], width: usize) -> Vec<i128> {
    let alike = constants.iter().filter(|own| own.0 == width).map(|own| i128::from(own.1));
    let signs = alike.flat_map(|own| [own, -own, own - (1 << width)]);
    let mut all = Vec::from_iter(signs.flat_map(|own| [own - 1, own, own + 1]).chain([0]));
    all.sort_unstable();
    all.dedup();
    all
}
