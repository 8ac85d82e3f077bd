//! Proves that shifts, sums and products with constants divide by a constant.
//!
//! A shift to the right is an exact division, less the bits that fall off. So each word is a linear form in the dividend
//! and in such bits, with fractions as coefficients, and the ranges of those bound the error of the whole.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use crate::operations::{Kind, Number, Operation, Owners, Term};
use crate::ranges::Interval;
use crate::{Lit, Word};

/// Fractions have this many binary places, which is more than the shifts of any reciprocal of 128 bits add up to.
const PLACES: usize = 640;
/// A reciprocal takes a few steps, and a longer chain is something else.
const MOST_STEPS: u32 = 64;

/// A sum of multiples of unsigned words. The word that is one true bit holds the constant.
#[derive(Clone, Default)]
struct Form(BTreeMap<Word, BigInt>);

fn one() -> BigInt {
    BigInt::from(1) << PLACES
}

impl Form {
    fn of(word: &[Lit]) -> Form {
        let number = Number::new(word, false);
        Form(BTreeMap::from([match number.is_constant() {
            true => (vec![Lit::TRUE], Interval::of_bits(&number).low << PLACES),
            false => (number.bits, one()),
        }]))
    }

    fn plus(mut self, scale: &BigInt, other: &Form) -> Form {
        for (word, coefficient) in &other.0 {
            *self.0.entry(word.clone()).or_default() += scale * coefficient;
        }
        self
    }

    /// The value of the bits of `whole` from `start` up, where this is the value of all of them.
    fn top(self, whole: &[Lit], start: usize) -> Option<Form> {
        let mut form = self.plus(&BigInt::from(-1), &Form::of(&whole[..start]));
        for coefficient in form.0.values_mut() {
            coefficient.trailing_zeros().is_none_or(|zeros| zeros >= start as u64).then_some(())?;
            *coefficient >>= start;
        }
        Some(form)
    }

    /// Whether the form, which stands for an integer, is at least zero and less than the limit.
    fn is_below(&self, limit: &BigInt) -> bool {
        let range = self.0.iter().fold(Interval::point(0), |sum, (word, coefficient)| {
            let range = Interval::of_bits(&Number::new(word, false));
            sum.plus(&range.times(&Interval::point(coefficient.clone())))
        });
        range.low > -one() && range.high < limit << PLACES
    }
}

struct Reader<'a> {
    operations: &'a [Operation],
    owners: &'a Owners,
    earliest: &'a dyn Fn(Lit) -> Lit,
    dividend: Word,
    steps: u32,
}

impl Reader<'_> {
    fn form(&mut self, word: &[Lit]) -> Form {
        let bits = Number::new(word, false).bits;
        let named: Word = bits.iter().map(|&bit| (self.earliest)(bit)).collect();
        let named = Number::new(&named, false).bits;
        self.steps += 1;
        if named.is_empty() || named == self.dividend || self.steps > MOST_STEPS {
            return Form::of(&named);
        }
        let start = self.dividend.len().saturating_sub(named.len());
        let form = match self.dividend.ends_with(&named) {
            true => Form::of(&self.dividend).top(&self.dividend, start),
            false => self.top_of_sum(&bits),
        };
        form.unwrap_or_else(|| match bits.iter().take_while(|&&bit| bit == Lit::FALSE).count() {
            0 => Form::of(&named),
            zeros => Form::default().plus(&(BigInt::from(1) << zeros), &self.form(&bits[zeros..])),
        })
    }

    /// If the bits are the top of a sum that does not wrap.
    fn top_of_sum(&mut self, bits: &[Lit]) -> Option<Form> {
        let (operations, owners) = (self.operations, self.owners);
        owners.of(bits.last()?.node()).find_map(|(index, place)| {
            let Operation { result, kind: Kind::Sum { terms, .. } } = &operations[index] else {
                return None;
            };
            let whole = Some(&result[..=place]).filter(|whole| whole.ends_with(bits))?;
            let form = self.sum(terms)?;
            form.is_below(&(BigInt::from(1) << whole.len())).then_some(())?;
            form.top(whole, whole.len() - bits.len())
        })
    }

    fn sum(&mut self, terms: &[Term]) -> Option<Form> {
        terms.iter().try_fold(Form::default(), |sum, term| {
            let (constants, variables): (Vec<&Number>, Vec<&Number>) =
                term.factors.iter().partition(|factor| factor.is_constant());
            let sign = BigInt::from(if term.negative { -1 } else { 1 });
            let scale =
                constants.iter().fold(sign, |all, factor| all * Interval::of_bits(factor).low);
            match variables[..] {
                [] => Some(sum.plus(&scale, &Form::of(&[Lit::TRUE]))),
                [only] if !only.signed => Some(sum.plus(&scale, &self.form(&only.bits))),
                _ => None,
            }
        })
    }
}

/// Whether a word is proved to be the dividend over a constant divisor, rounded down. All are unsigned.
/// `earliest` gives the first literal that each is proved to equal.
pub(crate) fn is_quotient(
    candidate: &[Lit],
    [dividend, divisor]: [&[Lit]; 2],
    operations: &[Operation],
    owners: &Owners,
    earliest: &dyn Fn(Lit) -> Lit,
) -> bool {
    let divisor = Number::new(divisor, false);
    if !divisor.is_constant() {
        return false;
    }
    let divisor = Interval::of_bits(&divisor).low;
    let dividend: Word = dividend.iter().map(|&bit| earliest(bit)).collect();
    let dividend = Number::new(&dividend, false).bits;
    let whole = Form::of(&dividend);
    let quotient = Reader { operations, owners, earliest, dividend, steps: 0 }.form(candidate);
    whole.plus(&-&divisor, &quotient).is_below(&divisor)
}
