//! Puts the definition of division in place of its gates, from which SAT could not derive it.

use super::{Abstraction, Problem, unit};
use crate::arithmetic::resize;
use crate::operations::{Kind, Number};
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

impl Problem {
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
        for division in divisions {
            let division =
                division.map(|word| word.iter().map(|bit| bit.translate(&nodes)).collect());
            clauses
                .extend([is_reduced(&mut aig, &division), adds_up(&mut aig, &division)].map(unit));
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
