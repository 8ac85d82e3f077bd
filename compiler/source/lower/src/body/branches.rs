//! `if` and `match`.

use dslx_bits::{Bits, Type};
use dslx_hir::{Arm, ExprId, ExprKind, Pattern};
use dslx_ir::{NodeId, Op};

use super::Body;
use crate::Result;

/// A `match` becomes one `sel` if that takes at most this many cases for each arm.
const MAX_CASES_PER_ARM: usize = 2;

impl<'a> Body<'_, 'a> {
    pub(super) fn if_else(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    ) -> Result<NodeId> {
        let condition = self.expr(condition)?;
        if let Some(taken) = self.truth(condition) {
            return self.expr(if taken { then } else { otherwise });
        }
        let on_true = self.branch(condition, then)?;
        let inverse = if self.has_effects { self.builder.not(condition) } else { condition };
        let on_false = self.branch(inverse, otherwise)?;
        Ok(self.choose(&[on_true, on_false], &mut |body, sides| {
            body.builder.mux(condition, sides[0], sides[1])
        }))
    }

    /// Lowers an expression that is only reached when `taken` holds.
    fn branch(&mut self, taken: NodeId, body: ExprId) -> Result<NodeId> {
        let outer = self.active;
        if self.has_effects {
            self.active = self.builder.and(outer, taken);
        }
        let value = self.expr(body);
        self.active = outer;
        value
    }

    pub(super) fn match_arms(&mut self, subject: ExprId, arms: &'a [Arm]) -> Result<NodeId> {
        let subject = self.expr(subject)?;
        let (mut reachable, mut conditions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let mut none_before = self.builder.bool(true);
        for (index, arm) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len();
            let mut matches = match is_last {
                true => self.builder.bool(true),
                false => self.at(arm.span, |body| body.test(&arm.pattern, subject))?,
            };
            if self.truth(matches) == Some(false) {
                continue;
            }
            self.bind(&arm.pattern, subject);
            if let Some(guard) = arm.guard.filter(|_| !is_last) {
                let is_asked = self.builder.and(none_before, matches);
                let holds = self.branch(is_asked, guard)?;
                matches = self.builder.and(matches, holds);
                if self.truth(matches) == Some(false) {
                    continue;
                }
            }
            let taken =
                if self.has_effects { self.builder.and(none_before, matches) } else { matches };
            values.push(self.branch(taken, arm.body)?);
            if self.truth(matches) == Some(true) {
                break;
            }
            reachable.push(arm);
            conditions.push(matches);
            if self.has_effects {
                let misses = self.builder.not(matches);
                none_before = self.builder.and(none_before, misses);
            }
        }
        let table = self.dense_table(&reachable);
        let is_sum = table.is_some() && !self.builder.ty(subject).is_bits();
        let subject = if is_sum { self.builder.tuple_index(subject, 0) } else { subject };
        Ok(self.choose(&values, &mut |body, values| match &table {
            Some(table) => body.select_by_table(subject, table, values),
            None => body.select_first(&conditions, values),
        }))
    }

    /// Whether `value` matches.
    fn test(&mut self, pattern: &Pattern, value: NodeId) -> Result<NodeId> {
        let mut result = self.builder.bool(!matches!(pattern, Pattern::Or(_)));
        match pattern {
            Pattern::Wildcard | Pattern::Bind(_) => {}
            Pattern::Equals(expected) => {
                let expected = self.expr(*expected)?;
                result = self.equals(value, expected);
            }
            Pattern::Range { low, high, signed } => {
                result = self.in_range(value, low, high, *signed)
            }
            Pattern::Tuple(members) => {
                for (index, member) in
                    members.iter().enumerate().filter(|(_, member)| !member.always_matches())
                {
                    let part = self.builder.tuple_index(value, index as u32);
                    let matches = self.test(member, part)?;
                    result = self.builder.and(result, matches);
                }
            }
            Pattern::Variant(variant) => {
                if let Some(tag) = &variant.tag {
                    let (own, tag) =
                        (self.builder.tuple_index(value, 0), self.builder.bits(tag.clone()));
                    result = self.equals(own, tag);
                }
                if !variant.fields.always_matches() {
                    let fields = self.fields_of(value, variant.payload);
                    let matches = self.test(&variant.fields, fields)?;
                    result = self.builder.and(result, matches);
                }
            }
            Pattern::Or(alternatives) => {
                for alternative in alternatives {
                    let matches = self.test(alternative, value)?;
                    result = self.builder.or(result, matches);
                }
            }
        }
        Ok(result)
    }

    fn equals(&mut self, value: NodeId, expected: NodeId) -> NodeId {
        match (*self.builder.ty(value) == Type::BOOL).then(|| self.truth(expected)).flatten() {
            Some(true) => value,
            Some(false) => self.builder.not(value),
            None => self.builder.binary(Op::Eq, value, expected),
        }
    }

    fn in_range(&mut self, value: NodeId, low: &Bits, high: &Bits, signed: bool) -> NodeId {
        let width = low.width();
        let bounds = match signed {
            true => {
                [(Op::SGe, low, Bits::signed_min(width)), (Op::SLe, high, Bits::signed_max(width))]
            }
            false => [(Op::UGe, low, Bits::zero(width)), (Op::ULe, high, Bits::ones(width))],
        };
        let mut inside = self.builder.bool(true);
        for (op, bound, _) in bounds.into_iter().filter(|(_, bound, extreme)| *bound != extreme) {
            let bound = self.builder.bits(bound.clone());
            let within = self.builder.binary(op, value, bound);
            inside = self.builder.and(inside, within);
        }
        inside
    }

    /// The arm for each subject or tag from zero upwards, if the arms are single numbers or whole
    /// variants, with few gaps. A gap gets `arms.len()`.
    fn dense_table(&self, arms: &[&Arm]) -> Option<Vec<usize>> {
        let mut table = Vec::new();
        for (index, arm) in arms.iter().enumerate().rev() {
            let number = self.sole_number(arm)?.to_u64();
            let number = number.filter(|&n| n < (arms.len() * MAX_CASES_PER_ARM) as u64)? as usize;
            table.resize(table.len().max(number + 1), arms.len());
            table[number] = index;
        }
        (arms.len() > 1).then_some(table)
    }

    /// The one number or tag for which an arm is taken.
    fn sole_number<'p>(&self, arm: &'p Arm) -> Option<&'p Bits>
    where
        'a: 'p,
    {
        match &arm.pattern {
            _ if arm.guard.is_some() => None,
            Pattern::Equals(expected) => match &self.program[*expected].kind {
                ExprKind::Literal(value) => value.as_bits(),
                _ => None,
            },
            Pattern::Variant(variant) if variant.fields.always_matches() => variant.tag.as_ref(),
            _ => None,
        }
    }

    fn select_by_table(&mut self, subject: NodeId, table: &[usize], values: &[NodeId]) -> NodeId {
        let default = values[values.len() - 1];
        let mut cases: Vec<NodeId> = table.iter().map(|&arm| values[arm]).collect();
        let encodings = 1u64.checked_shl(self.builder.width(subject)).unwrap_or(u64::MAX);
        if cases.len() as u64 + 1 == encodings {
            cases.push(default);
        }
        self.builder.sel(subject, &cases, ((cases.len() as u64) < encodings).then_some(default))
    }

    /// The value of the first condition that holds, or else the one value that has no condition.
    fn select_first(&mut self, conditions: &[NodeId], values: &[NodeId]) -> NodeId {
        if let [condition] = conditions {
            return self.builder.mux(*condition, values[0], values[1]);
        }
        let first_is_lowest: Vec<NodeId> = conditions.iter().rev().copied().collect();
        let selector = self.builder.concat(&first_is_lowest);
        self.builder.priority_sel(selector, &values[..conditions.len()], values[conditions.len()])
    }

    /// Picks among the values of some branches with `select`. Tokens carry only order, which is
    /// fixed when the design is compiled, so they are joined instead.
    pub(super) fn choose(
        &mut self,
        values: &[NodeId],
        select: &mut dyn FnMut(&mut Self, &[NodeId]) -> NodeId,
    ) -> NodeId {
        if values.iter().all(|&value| value == values[0]) {
            return values[0];
        }
        let ty = self.builder.ty(values[0]).clone();
        let (op, count) = match &ty {
            Type::Token => return self.builder.after_all(values),
            Type::Tuple(members) if ty.contains_token() => (Op::Tuple, members.len() as u32),
            Type::Array(_, size) if ty.contains_token() => (Op::Array, *size),
            _ if ty.flat_width() == 0 => return self.builder.zero(&ty),
            _ => return select(self, values),
        };
        let parts = (0..count).map(|index| {
            let parts: Vec<NodeId> =
                values.iter().map(|&value| self.member(value, index)).collect();
            self.choose(&parts, select)
        });
        let parts: Vec<NodeId> = parts.collect();
        self.builder.node(op, &parts, ty)
    }
}
