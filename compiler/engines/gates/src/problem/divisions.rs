//! Puts the definition of division in place of its gates, from which SAT could not derive it.

use super::{Abstraction, Problem, unit};
use crate::arithmetic::resize;
use crate::operations::{Kind, Number, Term};
use crate::{Adders, Aig, Lit, Word};

/// The dividend, the divisor, the quotient and the remainder.
type Division = [Word; 4];

/// A remainder is less than its divisor, unless that is zero.
fn is_reduced(aig: &mut Aig, [_, divisor, _, remainder]: &Division) -> Lit {
    let is_less = aig.less(&Number::new(remainder, false), &Number::new(divisor, false));
    let by_zero = aig.is_zero(divisor);
    aig.or(is_less, by_zero)
}

/// The quotient times the divisor, plus the remainder, is the dividend, and nothing wraps on the way.
fn adds_up(aig: &mut Aig, [dividend, divisor, quotient, remainder]: &Division) -> Lit {
    let width = 2 * dividend.len() + 1;
    let product = aig.multiply([quotient, divisor], false, width, Adders::Ripple);
    let (sum, _) = aig.add(&product, &resize(remainder, width, false), Lit::FALSE, Adders::Ripple);
    aig.equal(&sum, &resize(dividend, width, false))
}

/// If the dividend is a multiple of the divisor and a rest below it, those are the quotient and the remainder.
fn undoes(
    aig: &mut Aig,
    [_, divisor, quotient, remainder]: &Division,
    [multiple, rest]: &[Word; 2],
) -> Lit {
    let is_below = aig.less(&Number::new(rest, false), &Number::new(divisor, false));
    let width = quotient.len().max(multiple.len()).max(rest.len());
    let [found, expected] = [[quotient, remainder], [multiple, rest]]
        .map(|words| words.map(|word| resize(word, width, false)).concat());
    let are_those = aig.equal(&found, &expected);
    aig.or(!is_below, are_those)
}

impl Problem {
    /// The terms of the sum that a number is, if that is unsigned and never wraps.
    fn exact_terms(&self, number: &Number) -> Option<&[Term]> {
        let terms = self.operations.iter().find_map(|operation| match &operation.kind {
            Kind::Sum { terms, exact: Some(false) } if operation.result == number.bits => {
                Some(terms)
            }
            _ => None,
        });
        let is_plain =
            |term: &Term| !term.negative && term.factors.iter().all(|factor| !factor.signed);
        terms.map(Vec::as_slice).filter(|terms| terms.iter().all(is_plain))
    }

    /// The number by which the divisor was multiplied to give the dividend, and what was added to that.
    fn as_multiple(&self, [dividend, divisor, ..]: &Division) -> Option<[Word; 2]> {
        let (dividend, divisor) = (Number::new(dividend, false), Number::new(divisor, false));
        let multiple = |product: &Number| {
            let [Term { factors, .. }] = self.exact_terms(product)? else { return None };
            let at = factors.iter().position(|factor| *factor == divisor)?;
            Some(factors.get(1 - at)?.bits.clone())
        };
        multiple(&dividend).map(|multiple| [multiple, Word::new()]).or_else(|| {
            let [left, right] = self.exact_terms(&dividend)? else { return None };
            let ([left], [right]) = (&left.factors[..], &right.factors[..]) else { return None };
            let orders = [(left, right), (right, left)];
            orders
                .into_iter()
                .find_map(|(product, rest)| Some([multiple(product)?, rest.bits.clone()]))
        })
    }

    /// The divisions that the goal still depends on, in the graph as it was built.
    fn divisions(&self) -> Vec<Division> {
        let cone = self.cone();
        let is_live = |&bit: &Lit| self.now(bit).node() != 0 && cone[self.now(bit).node()];
        let divisions = self.operations.iter().filter_map(|operation| match &operation.kind {
            Kind::Quotient { dividend, divisor, remainder } => {
                Some([dividend, divisor, &operation.result, remainder].map(Word::clone))
            }
            _ => None,
        });
        divisions.filter(|[_, _, quotient, _]| quotient.iter().any(is_live)).collect()
    }

    /// The goal with each quotient and remainder free but for what defines them, if there are any.
    pub fn by_definition_of_division(&self) -> Option<Abstraction> {
        let divisions = Some(self.divisions()).filter(|divisions| !divisions.is_empty())?;
        let results: Word =
            divisions.iter().flat_map(|division| &division[2..]).flatten().copied().collect();
        // Sweeping would have reshaped the user's own product, which must share its gates with the one below.
        let (mut aig, nodes) = self.aig.with_free(&results, 0);
        let mut clauses = vec![unit(self.goal.translate(&nodes))];
        let translate = |word: Word| Word::from_iter(word.iter().map(|bit| bit.translate(&nodes)));
        for division in divisions {
            let parts = self.as_multiple(&division).map(|parts| parts.map(translate));
            let division = division.map(translate);
            clauses
                .extend([is_reduced(&mut aig, &division), adds_up(&mut aig, &division)].map(unit));
            clauses.extend(parts.map(|parts| unit(undoes(&mut aig, &division, &parts))));
        }
        Some(Abstraction { aig, clauses, covers: Vec::new() })
    }

    /// As `remaining`, and the goal also says that each remainder is less than its divisor.
    pub(super) fn with_reduced_remainders(&self) -> (Aig, Lit) {
        let (mut aig, mut goal) = (self.graph().clone(), self.now(self.goal));
        for division in self.divisions() {
            let division = division.map(|word| word.iter().map(|&bit| self.now(bit)).collect());
            let fact = is_reduced(&mut aig, &division);
            goal = aig.and(goal, fact);
        }
        (aig, goal)
    }
}
