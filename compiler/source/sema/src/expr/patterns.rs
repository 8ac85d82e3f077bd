//! The patterns of `let`, `for` and `match`.

use dslx_bits::Bits;
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprKind, Pattern, TypeId, TypeKind};
use dslx_syntax::ast::{self, PatternKind};

use super::{Shape, Want};
use crate::checker::{Checked, Checker, Reported, check_all};
use crate::report::counted;
use crate::scope::Entity;

/// The names in a pattern, in order.
pub(crate) fn names_in(pattern: &ast::Pattern) -> Vec<&ast::Ident> {
    match &pattern.kind {
        PatternKind::Name(name) | PatternKind::Shorthand(name) => vec![name],
        _ => pattern.parts().flat_map(names_in).collect(),
    }
}

/// The spans of those names that bind even in a `match`: the `x` of `Point { x }`.
pub(crate) fn shorthands_in(pattern: &ast::Pattern) -> Vec<Span> {
    match &pattern.kind {
        PatternKind::Shorthand(name) => vec![name.span],
        _ => pattern.parts().flat_map(shorthands_in).collect(),
    }
}

impl<'a> Checker<'a> {
    /// A pattern in which every name is a new variable. `shape` tells which parts are untyped numbers.
    pub(super) fn binding_pattern(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: TypeId,
        shape: Option<&Shape>,
    ) -> Checked<Pattern> {
        if !matches!(pattern.kind, PatternKind::Name(_)) {
            self.refuse_repeats(names_in(pattern))?;
        }
        self.bind_parts(pattern, ty, shape)
    }

    pub(super) fn bind_parts(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: TypeId,
        shape: Option<&Shape>,
    ) -> Checked<Pattern> {
        match &pattern.kind {
            PatternKind::Name(name) | PatternKind::Shorthand(name) => {
                Ok(Pattern::Bind(self.bind_variable(name, ty, shape)))
            }
            PatternKind::Tuple(members) => {
                self.tuple_pattern(members, ty, pattern.span, |checker, member, index, ty| {
                    let shape = if let Some(Shape::Tuple(shapes)) = shape {
                        shapes.get(index)
                    } else {
                        None
                    };
                    checker.bind_parts(member, ty, shape)
                })
            }
            PatternKind::Wildcard => Ok(Pattern::Wildcard),
            PatternKind::Error => Err(Reported),
            _ => {
                let bind = &mut |checker: &mut Self, part, ty| checker.bind_parts(part, ty, None);
                match self.constructor_pattern(pattern, Want::new(ty), bind)? {
                    Some(checked) if checked.always_matches() => Ok(checked),
                    _ => self.fail(
                        Diagnostic::new(
                            codes::INVALID_PATTERN,
                            pattern.span,
                            "only a pattern that matches every value can stand here",
                        )
                        .help("use `match`"),
                    ),
                }
            }
        }
    }

    pub(super) fn bind_variable(
        &mut self,
        name: &'a ast::Ident,
        ty: TypeId,
        shape: Option<&Shape>,
    ) -> dslx_hir::LocalId {
        let local = self.new_local(name.as_str(), ty, name.span);
        let entity = shape
            .map_or(Entity::Local(local), |shape| self.with_shape(Entity::Local(local), ty, shape));
        self.bind(name, entity);
        local
    }

    /// Lines the members of a tuple pattern up with those of `ty`, filling out `..`.
    pub(super) fn tuple_pattern(
        &mut self,
        members: &'a [ast::Pattern],
        ty: TypeId,
        span: Span,
        mut check: impl FnMut(&mut Self, &'a ast::Pattern, usize, TypeId) -> Checked<Pattern>,
    ) -> Checked<Pattern> {
        let rest = members.iter().position(|member| matches!(member.kind, PatternKind::Rest));
        let written = members.len() - usize::from(rest.is_some());
        let types = match &self.program[ty] {
            TypeKind::Tuple(types)
                if types.len() == written || (rest.is_some() && types.len() > written) =>
            {
                types.clone()
            }
            _ => {
                let at_least = if rest.is_some() { "at least " } else { "" };
                let message = format!(
                    "this pattern is for a tuple of {at_least}{}, but the value is {}",
                    counted(written, "element"),
                    self.quote(ty)
                );
                return self.error(codes::TYPE_MISMATCH, span, message);
            }
        };
        let skipped = rest.map_or(0..0, |rest| rest..rest + types.len() - written);
        let mut written = members.iter().filter(|member| !matches!(member.kind, PatternKind::Rest));
        let patterns =
            types.into_iter().enumerate().map(|(index, ty)| match skipped.contains(&index) {
                true => Ok(Pattern::Wildcard),
                false => check(self, written.next().ok_or(Reported)?, index, ty),
            });
        check_all(patterns).map(Pattern::Tuple)
    }

    /// The alternatives of one arm of a `match`.
    pub(super) fn arm_pattern(
        &mut self,
        alternatives: &'a [ast::Pattern],
        want: Want,
    ) -> Checked<Pattern> {
        let mut new_names: Vec<_> = alternatives.iter().flat_map(names_in).collect();
        let shorthands: Vec<Span> = alternatives.iter().flat_map(shorthands_in).collect();
        new_names.retain(|name| {
            shorthands.contains(&name.span)
                || (self.frame.scope.get(name.as_str()).is_none()
                    && self.compared_item(name).is_none())
        });
        if let [only] = alternatives {
            self.refuse_repeats(new_names)?;
            return self.match_pattern(only, want);
        }
        self.refuse_names_in_alternatives(&new_names)?;
        check_all(alternatives.iter().map(|alternative| self.match_pattern(alternative, want)))
            .map(Pattern::Or)
    }

    pub fn refuse_names_in_alternatives(&mut self, new_names: &[&ast::Ident]) -> Checked<()> {
        if let Some(name) = new_names.first() {
            let diagnostic = Diagnostic::new(
                codes::INVALID_PATTERN,
                name.span,
                "a pattern with `|` cannot bind a name",
            );
            return self.fail(
                diagnostic
                    .label(format!("no constant is named `{name}`"))
                    .help("write `_`, or give each alternative its own arm"),
            );
        }
        Ok(())
    }

    /// The constant of the module or `impl` that a name in a pattern compares with.
    fn compared_item(&mut self, name: &ast::Ident) -> Option<Checked<Entity<'a>>> {
        self.lookup(name).filter(|found| {
            !matches!(found, Ok(Entity::Function(_) | Entity::Module(_) | Entity::Proc(..)))
        })
    }

    fn match_pattern(&mut self, pattern: &'a ast::Pattern, want: Want) -> Checked<Pattern> {
        let span = pattern.span;
        let check = &mut |checker: &mut Self, part, ty| checker.match_pattern(part, want.part(ty));
        if let Some(checked) = self.constructor_pattern(pattern, want, check)? {
            return Ok(checked);
        }
        let value = match &pattern.kind {
            PatternKind::Name(name) => match self.compared_item(name) {
                Some(entity) => {
                    let draft = self.entity_value(entity?, span)?;
                    self.finish(draft, want)?
                }
                None => {
                    self.note_misleading_binding(name, want.ty);
                    return self.bind_parts(pattern, want.ty, None);
                }
            },
            PatternKind::Value(value) => self.expect(value, want)?,
            PatternKind::Range { start, end, inclusive } => {
                return self.range_pattern([start, end], *inclusive, want, span);
            }
            PatternKind::Tuple(members) => {
                return self.tuple_pattern(members, want.ty, span, |checker, member, _, ty| {
                    checker.match_pattern(member, want.part(ty))
                });
            }
            _ => return self.bind_parts(pattern, want.ty, None),
        };
        self.refuse_channels(want.ty, span, "a comparison")?;
        let value = match (self.try_evaluate(value), &self.program[value].kind) {
            (Some(constant), _) => constant,
            (None, ExprKind::Local(_)) => return Ok(Pattern::Equals(value)),
            (None, _) => self.evaluate(value, "a pattern")?,
        };
        Ok(Pattern::Equals(self.literal(value, want.ty, span)))
    }

    fn range_pattern(
        &mut self,
        bounds: [&'a ast::Expr; 2],
        inclusive: bool,
        want: Want,
        span: Span,
    ) -> Checked<Pattern> {
        let Some((signed, width)) =
            self.program.types.as_scalar(want.ty).filter(|(_, width)| *width > 0)
        else {
            return self.wrong_kind(span, "what a range matches", "a bits type", want.ty);
        };
        let [low, high] = bounds.map(|bound| {
            self.constant(bound, want, "a range's bound").map(|value| value.bits().clone())
        });
        let (low, high) = (low?, high?);
        let order = if signed { low.scmp(&high) } else { low.ucmp(&high) };
        if order.is_gt() || (order.is_eq() && !inclusive) {
            self.warn_of_empty_range(span);
            let (least, greatest) = if signed {
                (Bits::signed_min(width), Bits::signed_max(width))
            } else {
                (Bits::zero(width), Bits::ones(width))
            };
            return Ok(Pattern::Range { low: greatest, high: least, signed });
        }
        Ok(Pattern::Range {
            low,
            high: if inclusive { high } else { high.sub(&Bits::from_u64(width, 1)) },
            signed,
        })
    }
}
