//! Linear equations among words that have held in every sample, such as `free + used == 24`.
//!
//! This is Karr's analysis, on numbers that wrap. At first each word is said to be zero. A sample that breaks some
//! equations costs one of them, whose multiples mend the others.

use dslx_gates::{Aig, Lit, Word};

use super::arithmetic::{add, constant, equal, resized};
use crate::tuning::{MOST_BITS_IN_FACTOR, MOST_TERMS};

/// That some words, each times a factor, and a constant add up to zero in the low bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Equation {
    /// The word that this equation gives in terms of others. No other equation in its hull has it.
    pub subject: usize,
    /// Sorted by word.
    terms: Vec<(usize, i64)>,
    constant: i64,
    width: usize,
}

/// The equations that hold at one width.
#[derive(Clone)]
pub(super) struct Hull {
    pub width: usize,
    /// `None` before the first sample.
    equations: Option<Vec<Equation>>,
}

/// The number of least magnitude that has these low bits.
fn wrapped(value: i64, width: usize) -> i64 {
    value << (64 - width) >> (64 - width)
}

/// Of an odd number, by Newton's method, which doubles the bits that are right in each round.
fn inverse(odd: i64) -> i64 {
    (0..6).fold(odd, |guess, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}

impl Equation {
    /// That these terms, which are sorted, add up to a number at the greatest width.
    pub fn exact(terms: Vec<(usize, i64)>, sum: i64) -> Equation {
        Equation { subject: terms[0].0, terms, constant: sum.wrapping_neg(), width: 64 }
    }

    fn error(&self, sample: &[u64]) -> i64 {
        let products =
            self.terms.iter().map(|&(word, factor)| factor.wrapping_mul(sample[word] as i64));
        wrapped(products.fold(self.constant, i64::wrapping_add), self.width)
    }

    fn subtract(&mut self, other: &Equation, times: i64) {
        let minus =
            |own: i64, other: i64| wrapped(own.wrapping_sub(other.wrapping_mul(times)), self.width);
        for &(word, factor) in &other.terms {
            match self.terms.binary_search_by_key(&word, |term| term.0) {
                Ok(at) => self.terms[at].1 = minus(self.terms[at].1, factor),
                Err(at) => self.terms.insert(at, (word, minus(0, factor))),
            }
        }
        self.constant = minus(self.constant, other.constant);
        self.terms.retain(|term| term.1 != 0);
    }

    fn shortened_by(&self, other: &Equation) -> Option<Equation> {
        let shared = other
            .terms
            .iter()
            .filter(|term| self.terms.binary_search_by_key(&term.0, |own| own.0).is_ok());
        if 2 * shared.count() <= other.terms.len() {
            return None;
        }
        let sums = [1, -1].map(|times| {
            let mut sum = self.clone();
            sum.subtract(other, times);
            sum
        });
        sums.into_iter().find(|sum| sum.terms.len() < self.terms.len())
    }

    fn is_plausible(&self) -> bool {
        self.terms.len() <= MOST_TERMS
            && self
                .terms
                .iter()
                .all(|term| term.1.unsigned_abs().count_ones() <= MOST_BITS_IN_FACTOR)
    }

    /// Whether it gives its subject one value.
    pub fn is_constant(&self) -> bool {
        self.terms.len() == 1
    }

    pub fn literal(&self, aig: &mut Aig, words: &[Word]) -> Lit {
        let most = |&(word, factor): &(usize, i64)| {
            u128::from(factor.unsigned_abs()).saturating_mul((1 << words[word].len()) - 1)
        };
        let most = self
            .terms
            .iter()
            .map(most)
            .fold(self.constant.unsigned_abs().into(), u128::saturating_add);
        let width = self.width.min(1 + most.max(1).ilog2() as usize);
        let mut sides = [constant(0, width), constant(0, width)];
        sides[usize::from(self.constant < 0)] =
            constant(self.constant.unsigned_abs().into(), width);
        for &(word, factor) in &self.terms {
            let side = &mut sides[usize::from(factor < 0)];
            for shift in (0..width).filter(|shift| factor.unsigned_abs() >> shift & 1 == 1) {
                let shifted = [&constant(0, shift)[..], &words[word]].concat();
                *side = add(aig, side, &resized(&shifted, width), Lit::FALSE);
            }
        }
        equal(aig, &sides[0], &sides[1])
    }
}

impl Hull {
    pub fn new(width: usize) -> Hull {
        Hull { width, equations: None }
    }

    /// Returns how many equations it has looked at.
    pub fn observe(&mut self, sample: &[u64]) -> usize {
        let width = self.width;
        let equations = self.equations.get_or_insert_with(|| {
            let equation = |(subject, &value): (usize, &u64)| Equation {
                subject,
                terms: vec![(subject, 1)],
                constant: wrapped((value as i64).wrapping_neg(), width),
                width,
            };
            sample.iter().enumerate().map(equation).collect()
        });
        // The error with the fewest factors of two divides the others. Of equals, the narrowest word's goes.
        let errors = equations.iter().map(|equation| equation.error(sample)).enumerate();
        let lost = errors.filter(|own| own.1 != 0).min_by_key(|own| own.1.trailing_zeros());
        if let Some((at, error)) = lost {
            let (lost, twos) = (equations.remove(at), error.trailing_zeros() as usize);
            for equation in equations.iter_mut() {
                let times = (equation.error(sample) >> twos).wrapping_mul(inverse(error >> twos));
                if times != 0 {
                    equation.subtract(&lost, wrapped(times, width - twos));
                }
            }
        }
        equations.len()
    }

    /// Made as short as adding one to another can make them, since a long sum is hard to prove.
    pub fn equations(&self) -> impl Iterator<Item = Equation> {
        let mut equations = self.equations.clone().unwrap_or_default();
        let long = Vec::from_iter((0..equations.len()).filter(|&at| equations[at].terms.len() > 2));
        let mut has_shrunk = true;
        while std::mem::take(&mut has_shrunk) {
            for (&own, &other) in
                long.iter().flat_map(|own| long.iter().map(move |other| (own, other)))
            {
                if own != other
                    && let Some(shorter) = equations[own].shortened_by(&equations[other])
                {
                    (equations[own], has_shrunk) = (shorter, true);
                }
            }
        }
        equations.into_iter().filter(Equation::is_plausible)
    }
}
