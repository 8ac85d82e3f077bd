//! Says how a type differs from the one that is wanted.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{BinaryOp, ExprId, ExprKind, TypeId, TypeKind};

use super::{Shape, Want};
use crate::checker::{Checked, Checker};
use crate::report::counted;

impl Checker<'_> {
    pub fn describe_shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Fixed(ty) | Shape::Guess(ty) => self.quote(*ty),
            Shape::Undecided(name) => format!("`{}`", self.sources.snippet(*name)),
            Shape::Number { .. } => "an integer".to_owned(),
            Shape::Tuple(members) => format!("a tuple of {}", counted(members.len(), "element")),
            Shape::Array { size, open, .. } => {
                format!(
                    "an array of {}{}",
                    if *open { "at least " } else { "" },
                    counted(*size as usize, "element")
                )
            }
        }
    }

    pub fn mismatch<T>(&mut self, span: Span, want: Want, found: &Shape) -> Checked<T> {
        self.mismatch_of(None, span, want, found)
    }

    /// As [`Self::mismatch`], where the expression itself may be at hand.
    pub(super) fn mismatch_of<T>(
        &mut self,
        expr: Option<ExprId>,
        span: Span,
        want: Want,
        found: &Shape,
    ) -> Checked<T> {
        let (wanted, described) = (self.quote(want.ty), self.describe_shape(found));
        let diagnostic = Diagnostic::new(
            codes::TYPE_MISMATCH,
            span,
            format!("expected {wanted}, found {described}"),
        );
        let mut diagnostic = want.explain(diagnostic.label(format!("this is {described}")));
        if let Shape::Fixed(found) = *found {
            diagnostic = self.explain_difference(diagnostic, want.ty, found, expr, span);
        }
        self.fail(diagnostic)
    }

    fn explain_difference(
        &self,
        diagnostic: Diagnostic,
        wanted: TypeId,
        found: TypeId,
        expr: Option<ExprId>,
        span: Span,
    ) -> Diagnostic {
        let types = &self.program.types;
        match (&types[wanted], &types[found]) {
            (TypeKind::Tuple(members), _) if members[..] == [found] => {
                return diagnostic.help("a tuple of one element needs a comma: `(value,)`");
            }
            (_, TypeKind::Tuple(members)) if members.starts_with(&[TypeId::TOKEN, wanted]) => {
                return diagnostic
                    .help("a receive gives a token first: `let (tok, value) = recv(...);`");
            }
            (_, TypeKind::Bits { width: 0, .. }) => return diagnostic,
            _ => {}
        }
        if types.as_scalar(wanted).is_some() && types.as_scalar(found).is_some() {
            let is_castable = types.as_bits(wanted).is_some() || types.as_bits(found).is_some();
            if is_castable && self.sources.snippet(span).len() < 60 {
                return diagnostic.help(self.cast_advice(wanted, found, expr));
            }
        }
        let (mut path, mut inner) = (String::new(), (wanted, found));
        while let Some((step, parts)) = self.first_difference(inner.0, inner.1) {
            path += &step;
            inner = parts;
        }
        let place = |ty: TypeId| types.definition(ty).map(|(module, _, span, _)| (module, span));
        let is_same_text = |one: Span, other: Span| {
            one.range() == other.range()
                && self.sources.text(one.file) == self.sources.text(other.file)
        };
        match (place(inner.0), place(inner.1)) {
            (Some((module, one)), Some((other_module, other)))
                if module != other_module && is_same_text(one, other) =>
            {
                let [module, other] = [module, other_module].map(|id| &self.program[id].name);
                diagnostic
                    .note_at(one, format!("this file is imported as both `{module}` and `{other}`, and each import has types of its own"))
                    .help("import it by the same path everywhere")
            }
            (Some((_, one)), Some((_, other)))
                if one != other && types.display(inner.0) == types.display(inner.1) =>
            {
                diagnostic
                    .note_at(one, "the expected type is defined here")
                    .note_at(other, "the other has the same name, but is defined here")
            }
            _ if path.is_empty() => diagnostic,
            _ => diagnostic.note(format!(
                "at `{path}`, expected {}, found {}",
                self.quote(inner.0),
                self.quote(inner.1)
            )),
        }
    }

    /// A bare cast always silences the error, so this says where one would lose bits.
    fn cast_advice(&self, wanted: TypeId, found: TypeId, expr: Option<ExprId>) -> String {
        use BinaryOp::{Add, Multiply, ShiftLeft, Subtract};
        let types = &self.program.types;
        let cast = format!("`as {}`", types.display(wanted));
        let operator = expr.and_then(|expr| match self.program[expr].kind {
            ExprKind::Binary { op, .. } => Some(op),
            _ => None,
        });
        let may_wrap = matches!(operator, Some(Add | Subtract | Multiply | ShiftLeft));
        match (types.as_bits(wanted), types.as_bits(found)) {
            (Some((false, 1)), Some((_, 2..))) => {
                format!("compare it, as in `x != 0`, or keep only its lowest bit with {cast}")
            }
            (Some((_, to)), Some((_, from))) if to < from => {
                format!("drop its high bits with {cast}, or else widen what it has to match")
            }
            (Some((_, to)), Some((_, from))) if to > from && may_wrap => {
                format!(
                    "widen the operands with {cast}, since the result wraps before any cast of it"
                )
            }
            _ => format!("if the conversion is meant, write it with {cast}"),
        }
    }

    /// The first part in which two tuples or arrays of one size differ, and how to reach it.
    fn first_difference(&self, one: TypeId, other: TypeId) -> Option<(String, (TypeId, TypeId))> {
        match (&self.program[one], &self.program[other]) {
            (TypeKind::Tuple(members), TypeKind::Tuple(others))
                if members.len() == others.len() =>
            {
                let index =
                    members.iter().zip(others).position(|(member, other)| member != other)?;
                Some((format!(".{index}"), (members[index], others[index])))
            }
            (
                TypeKind::Array { element, size },
                TypeKind::Array { element: other, size: other_size },
            ) if size == other_size => Some(("[..]".to_owned(), (*element, *other))),
            _ => None,
        }
    }
}
