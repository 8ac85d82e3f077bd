//! Walks over the parts of expressions and patterns.

use crate::{ExprId, ExprKind, FormatPiece, Iterable, LocalId, Pattern};

impl ExprKind {
    /// Visits each direct subexpression in source order, those in patterns included.
    pub fn for_each_child(&self, visit: &mut impl FnMut(ExprId)) {
        let mut all = |children: &[ExprId]| children.iter().copied().for_each(&mut *visit);
        match self {
            ExprKind::Literal(_)
            | ExprKind::Local(_)
            | ExprKind::NewChannel(_)
            | ExprKind::ReadState { .. } => {}
            ExprKind::Block { statements, result } => {
                statements.iter().for_each(|statement| visit(statement.value));
                visit(*result);
            }
            ExprKind::Tuple(children)
            | ExprKind::Array(children)
            | ExprKind::Call { arguments: children, .. }
            | ExprKind::Builtin { arguments: children, .. }
            | ExprKind::Spawn { arguments: children, .. } => all(children),
            ExprKind::Field { base: child, .. }
            | ExprKind::Slice { value: child, .. }
            | ExprKind::Unary { operand: child, .. }
            | ExprKind::Cast(child)
            | ExprKind::Variant { fields: child, .. }
            | ExprKind::Assert { condition: child, .. }
            | ExprKind::Fail { fallback: child, .. }
            | ExprKind::Cover { condition: child, .. }
            | ExprKind::WriteState { value: child, .. } => visit(*child),
            ExprKind::Index { array: first, index: second }
            | ExprKind::DynamicSlice { value: first, start: second }
            | ExprKind::Binary { left: first, right: second, .. }
            | ExprKind::Map { array: first, body: second, .. } => all(&[*first, *second]),
            ExprKind::If { condition, then, otherwise } => all(&[*condition, *then, *otherwise]),
            ExprKind::Match { subject, arms } => {
                visit(*subject);
                for arm in arms {
                    arm.pattern.for_each_comparand(visit);
                    arm.guard.into_iter().for_each(&mut *visit);
                    visit(arm.body);
                }
            }
            ExprKind::For(for_loop) => {
                if let Iterable::Array(array) = for_loop.iterable {
                    all(&[array]);
                }
                all(&[for_loop.initial, for_loop.body]);
            }
            ExprKind::Trace { format, .. } => {
                for piece in &format.pieces {
                    if let FormatPiece::Argument { value, .. } = piece {
                        visit(*value);
                    }
                }
            }
            ExprKind::Send(send) => {
                [Some(send.token), Some(send.channel), send.condition, Some(send.value)]
                    .into_iter()
                    .flatten()
                    .for_each(visit);
            }
            ExprKind::Receive(receive) => {
                [Some(receive.token), Some(receive.channel), receive.condition, receive.default]
                    .into_iter()
                    .flatten()
                    .for_each(visit);
            }
        }
    }

    /// Visits each variable that this expression itself binds for its subexpressions.
    pub fn for_each_binding(&self, visit: &mut impl FnMut(LocalId)) {
        match self {
            ExprKind::Block { statements, .. } => {
                statements.iter().for_each(|statement| statement.pattern.for_each_binding(visit));
            }
            ExprKind::Match { arms, .. } => {
                arms.iter().for_each(|arm| arm.pattern.for_each_binding(visit))
            }
            ExprKind::For(for_loop) => {
                for_loop.element.for_each_binding(visit);
                for_loop.accumulator.for_each_binding(visit);
            }
            ExprKind::Map { element, .. } => visit(*element),
            _ => {}
        }
    }
}

impl Pattern {
    /// Visits each variable that the pattern binds.
    pub fn for_each_binding(&self, visit: &mut impl FnMut(LocalId)) {
        match self {
            Pattern::Bind(local) => visit(*local),
            Pattern::Tuple(members) => {
                members.iter().for_each(|member| member.for_each_binding(visit))
            }
            Pattern::Variant(variant) => variant.fields.for_each_binding(visit),
            Pattern::Wildcard | Pattern::Equals(_) | Pattern::Range { .. } | Pattern::Or(_) => {}
        }
    }

    /// Visits the expression of each [`Pattern::Equals`].
    pub fn for_each_comparand(&self, visit: &mut impl FnMut(ExprId)) {
        match self {
            Pattern::Equals(value) => visit(*value),
            Pattern::Variant(variant) => variant.fields.for_each_comparand(visit),
            Pattern::Tuple(parts) | Pattern::Or(parts) => {
                parts.iter().for_each(|part| part.for_each_comparand(visit))
            }
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Range { .. } => {}
        }
    }

    /// Whether the pattern has a variable.
    pub fn binds(&self) -> bool {
        let mut found = false;
        self.for_each_binding(&mut |_| found = true);
        found
    }

    /// Whether the pattern compares nothing, and so matches every value.
    pub fn always_matches(&self) -> bool {
        match self {
            Pattern::Wildcard | Pattern::Bind(_) => true,
            Pattern::Tuple(members) => members.iter().all(Pattern::always_matches),
            Pattern::Or(alternatives) => alternatives.iter().any(Pattern::always_matches),
            Pattern::Variant(variant) => variant.tag.is_none() && variant.fields.always_matches(),
            Pattern::Equals(_) | Pattern::Range { .. } => false,
        }
    }
}
