//! Selects, as trees of two-way multiplexers. Synthesis makes less of a `case` or a table.

use dslx_bits::ceil_log2;

use super::Translator;
use crate::signal::Signal;
use crate::thresholds::LONGEST_PRIORITY_CHAIN;

impl Translator<'_> {
    /// The case that the selector numbers, or the last if it numbers none.
    pub fn select(&mut self, selector: &Signal, cases: &[Signal]) -> Signal {
        let selector = selector.significant();
        let needed = ceil_log2(cases.len() as u64);
        if selector.width() > needed {
            // The last case takes all that is out of range, so it need not be in the tree as well.
            let (last, others) = cases.split_last().expect("a select has a case");
            let inside = if others.len().is_power_of_two() { others } else { cases };
            let needed = ceil_log2(inside.len() as u64);
            let in_range = self.select(&selector.below(needed), inside);
            let is_past = self.any(selector.above(needed));
            return self.mux(is_past, last.clone(), in_range);
        }
        let Some(top) = selector.width().checked_sub(1) else { return cases[0].clone() };
        let (low, high) = cases.split_at(1 << top);
        let [low, high] = [low, high].map(|half| self.select(&selector.below(top), half));
        self.mux(selector.bit(top), high, low)
    }

    pub fn one_hot_select(&mut self, selector: &Signal, cases: &[Signal], width: u32) -> Signal {
        let mut terms = vec![Signal::zero(width)];
        terms.extend(
            (0..).zip(cases).map(|(bit, case)| self.mask(&selector.bit(bit), case.clone())),
        );
        self.bitwise("|", terms)
    }

    /// The last case is the default.
    pub fn priority_select(&mut self, selector: &Signal, cases: &[Signal]) -> Signal {
        if let [only] = cases {
            return only.clone();
        }
        let split = if cases.len() <= LONGEST_PRIORITY_CHAIN { 1 } else { cases.len() / 2 };
        let later = self.priority_select(&selector.above(split as u32), &cases[split..]);
        let first = self.priority_select(selector, &cases[..split]);
        let is_first = self.any(selector.below(split as u32));
        self.mux(is_first, first, later)
    }
}
