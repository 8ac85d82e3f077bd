//! Sums of a few counters that have had only two values.
//!
//! Counters that wrap at a number other than a power of two keep to no linear equation. But in a ring of 20 slots,
//! `head + count - tail` is always 0 or 20.

use super::linear::Equation;
use crate::tuning::MOST_RING_WORDS;

pub(super) struct Ring {
    /// Words and their factors, sorted.
    terms: Vec<(usize, i64)>,
    values: Vec<i64>,
}

impl Ring {
    /// Each difference of two of the first counters, and each of those plus a third.
    pub fn all(counters: &[usize]) -> Vec<Ring> {
        let (counters, mut rings) = (&counters[..counters.len().min(MOST_RING_WORDS)], Vec::new());
        let mut add = |mut terms: Vec<(usize, i64)>| {
            terms.sort_unstable();
            rings.push(Ring { terms, values: Vec::new() });
        };
        for (at, &first) in counters.iter().enumerate() {
            for &second in &counters[..at] {
                add(vec![(first, 1), (second, -1)]);
                let others = counters.iter().filter(|&&third| third != first && third != second);
                others.for_each(|&third| add(vec![(first, 1), (second, 1), (third, -1)]));
            }
        }
        rings
    }

    /// Returns whether it still has no more than two values.
    pub fn observe(&mut self, sample: &[u64]) -> bool {
        let products =
            self.terms.iter().map(|&(word, factor)| factor.wrapping_mul(sample[word] as i64));
        let value = products.fold(0, i64::wrapping_add);
        self.values.extend((!self.values.contains(&value)).then_some(value));
        self.values.len() <= 2
    }

    /// One of which holds. A sum with one value is left to the linear equations.
    pub fn equations(&self) -> Option<[Equation; 2]> {
        let values: [i64; 2] = self.values[..].try_into().ok()?;
        Some(values.map(|value| Equation::exact(self.terms.clone(), value)))
    }
}
