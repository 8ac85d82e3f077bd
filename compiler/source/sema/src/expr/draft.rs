//! Expressions whose type is not decided yet.
//!
//! `1 + 2` in `(1 + 2) * x` takes the type of `x`, which is checked after it. So names are resolved
//! and typed parts are built at once, and the rest waits in a closure until the type is known.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, TypeId, TypeKind};
use dslx_syntax::ast;

use crate::checker::{Checked, Checker, check_all};

/// The type that a place needs, and why.
#[derive(Clone, Copy)]
pub(crate) struct Want {
    pub ty: TypeId,
    reason: Option<(Option<Span>, &'static str)>,
}

impl Want {
    pub fn new(ty: TypeId) -> Want {
        Want { ty, reason: None }
    }

    pub fn because(ty: TypeId, span: Span, reason: &'static str) -> Want {
        Want { ty, reason: Some((Some(span), reason)) }
    }

    pub fn note(self, reason: &'static str) -> Want {
        Want { reason: Some((None, reason)), ..self }
    }

    /// The same reason, for a part of the value.
    pub fn part(self, ty: TypeId) -> Want {
        Want { ty, ..self }
    }

    pub fn explain(self, diagnostic: Diagnostic) -> Diagnostic {
        match self.reason {
            Some((Some(span), reason)) => diagnostic.secondary(span, reason),
            Some((None, reason)) => diagnostic.note(reason),
            None => diagnostic,
        }
    }
}

/// As much of a type as is known.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Fixed(TypeId),
    /// Any bits type. Left alone, it is the narrowest that holds its literals, in which arithmetic
    /// on them is likely to wrap.
    Number {
        signed: bool,
        width: u32,
        arithmetic: bool,
    },
    /// Some member is not fixed.
    Tuple(Vec<Shape>),
    /// If `open`, the literal ends in `...` and `size` is the least that it may have.
    Array {
        element: Box<Shape>,
        size: u32,
        open: bool,
    },
    /// This type if left alone. The closure knows which others it can take.
    Guess(TypeId),
    /// Some instance of the sum type whose name is defined here, as for `Option::None`.
    Undecided(Span),
}

impl Shape {
    /// Whether any part of it has no type unless its place gives one.
    pub fn is_undecided(&self) -> bool {
        match self {
            Shape::Undecided(_) => true,
            Shape::Tuple(members) => members.iter().any(Shape::is_undecided),
            Shape::Array { element, .. } => element.is_undecided(),
            Shape::Fixed(_) | Shape::Number { .. } | Shape::Guess(_) => false,
        }
    }
}

type Finisher<'a> = Box<dyn FnOnce(&mut Checker<'a>, Want) -> Checked<ExprId> + 'a>;

pub(crate) struct Draft<'a> {
    pub shape: Shape,
    pub span: Span,
    state: State<'a>,
}

enum State<'a> {
    Done(ExprId),
    Waiting(Finisher<'a>),
}

impl Draft<'_> {
    pub fn at(self, span: Span) -> Self {
        Draft { span, ..self }
    }

    pub fn fixed_type(&self) -> Option<TypeId> {
        if let Shape::Fixed(ty) = self.shape { Some(ty) } else { None }
    }
}

impl<'a> Checker<'a> {
    pub fn done(&self, expr: ExprId) -> Draft<'a> {
        Draft {
            shape: Shape::Fixed(self.type_of(expr)),
            span: self.program[expr].span,
            state: State::Done(expr),
        }
    }

    /// Builds an expression as soon as its type is known, which is now if `want` or `shape` gives it.
    pub fn defer(
        &mut self,
        shape: Shape,
        want: Option<Want>,
        span: Span,
        build: impl FnOnce(&mut Self, Want) -> Checked<ExprId> + 'a,
    ) -> Checked<Draft<'a>> {
        let want = match (want, &shape) {
            (Some(want), Shape::Fixed(ty)) if want.ty == *ty => want,
            (_, Shape::Fixed(ty)) => Want::new(*ty),
            (Some(want), _) if self.admits(&shape, want.ty) => want,
            _ => return Ok(Draft { shape, span, state: State::Waiting(Box::new(build)) }),
        };
        let expr = build(self, want)?;
        Ok(self.done(expr))
    }

    /// Whether the outermost layer of a shape can become `ty`. The parts answer for themselves.
    fn admits(&self, shape: &Shape, ty: TypeId) -> bool {
        match (shape, &self.program[ty]) {
            (Shape::Fixed(own), _) => *own == ty,
            (Shape::Number { .. }, TypeKind::Bits { .. })
            | (Shape::Guess(_) | Shape::Undecided(_), _) => true,
            (Shape::Tuple(shapes), TypeKind::Tuple(members)) => shapes.len() == members.len(),
            (Shape::Array { size, open, .. }, TypeKind::Array { size: wanted, .. }) => {
                size == wanted || (*open && size < wanted)
            }
            _ => false,
        }
    }

    pub fn finish(&mut self, draft: Draft<'a>, want: Want) -> Checked<ExprId> {
        if !self.admits(&draft.shape, want.ty) {
            let checked = if let State::Done(expr) = draft.state { Some(expr) } else { None };
            return self.mismatch_of(checked, draft.span, want, &draft.shape);
        }
        let expr = match draft.state {
            State::Done(expr) => expr,
            State::Waiting(build) => build(self, want)?,
        };
        self.note_expr(draft.span, expr);
        Ok(expr)
    }

    /// Finishes a draft with the type that it has when nothing else decides.
    pub fn settle(&mut self, draft: Draft<'a>) -> Checked<ExprId> {
        let ty = self.settled_type(&draft.shape, draft.span)?;
        self.finish(draft, Want::new(ty))
    }

    /// As [`Self::natural_type`], with a warning if arithmetic is then done in a surprising width.
    pub fn settled_type(&mut self, shape: &Shape, span: Span) -> Checked<TypeId> {
        let ty = self.natural_type(shape, span)?;
        if matches!(shape, Shape::Number { arithmetic: true, .. }) {
            let message = format!(
                "this is computed in {}, the narrowest type that holds its literals, and may wrap",
                self.quote(ty)
            );
            self.report(
                Diagnostic::new(codes::UNTYPED_ARITHMETIC, span, message)
                    .help("give one literal a type, as in `u32:1`"),
            );
        }
        Ok(ty)
    }

    /// Finishes a draft with `ty` if it is an untyped number, and otherwise settles it.
    pub fn settle_or(&mut self, draft: Draft<'a>, ty: TypeId) -> Checked<ExprId> {
        match draft.shape {
            Shape::Number { .. } => self.finish(draft, Want::new(ty)),
            _ => self.settle(draft),
        }
    }

    pub fn natural_type(&mut self, shape: &Shape, span: Span) -> Checked<TypeId> {
        match shape {
            Shape::Fixed(ty) | Shape::Guess(ty) => Ok(*ty),
            Shape::Number { signed, width, .. } => self.bits_type(*signed, (*width).into(), span),
            Shape::Undecided(definition) => {
                let name = self.sources.snippet(*definition);
                let message = format!("cannot tell the parametrics of this `{name}`");
                self.fail(
                    Diagnostic::new(codes::CANNOT_INFER, span, message)
                        .help(format!("write them before the variant: `{name}<...>::`")),
                )
            }
            Shape::Tuple(members) => {
                let members = members
                    .iter()
                    .map(|member| self.natural_type(member, span))
                    .collect::<Checked<_>>()?;
                self.tuple_type(members, span)
            }
            Shape::Array { element, size, open: false }
                if *size > 0 || matches!(**element, Shape::Fixed(_)) =>
            {
                let element = self.natural_type(element, span)?;
                self.array_type(element, (*size).into(), span)
            }
            Shape::Array { open, .. } => {
                let message = if *open {
                    "cannot tell how many elements `...` stands for"
                } else {
                    "cannot tell the type of an empty array"
                };
                let example = if *open { "`u8[4]:[0, ...]`" } else { "`u8[0]:[]`" };
                self.fail(
                    Diagnostic::new(codes::CANNOT_INFER, span, message)
                        .help(format!("write the array's type, as in {example}")),
                )
            }
        }
    }

    pub fn tuple_shape(&mut self, members: Vec<Shape>, span: Span) -> Checked<Shape> {
        let fixed: Option<Vec<TypeId>> = members
            .iter()
            .map(|member| if let Shape::Fixed(ty) = member { Some(*ty) } else { None })
            .collect();
        fixed.map_or(Ok(Shape::Tuple(members)), |types| {
            self.tuple_type(types, span).map(Shape::Fixed)
        })
    }

    pub fn array_shape(
        &mut self,
        element: Shape,
        size: u32,
        open: bool,
        span: Span,
    ) -> Checked<Shape> {
        match element {
            Shape::Fixed(ty) if !open => self.array_type(ty, size.into(), span).map(Shape::Fixed),
            _ => Ok(Shape::Array { element: Box::new(element), size, open }),
        }
    }

    /// What is known of a type that two expressions share. If they cannot share one, the first wins,
    /// and finishing the second reports it.
    pub fn join(&mut self, first: Shape, second: &Shape, span: Span) -> Checked<Shape> {
        Ok(match (first, second) {
            (first @ Shape::Fixed(_), _) => first,
            (_, Shape::Fixed(_)) | (Shape::Undecided(_), Shape::Guess(_)) => second.clone(),
            (
                Shape::Number { signed, width, arithmetic },
                &Shape::Number {
                    signed: other_signed,
                    width: other_width,
                    arithmetic: other_arithmetic,
                },
            ) => {
                let width = (width + u32::from(other_signed && !signed))
                    .max(other_width + u32::from(signed && !other_signed));
                Shape::Number {
                    signed: signed || other_signed,
                    width,
                    arithmetic: arithmetic || other_arithmetic,
                }
            }
            (Shape::Tuple(members), Shape::Tuple(others)) if members.len() == others.len() => {
                let members = members
                    .into_iter()
                    .zip(others)
                    .map(|(member, other)| self.join(member, other, span))
                    .collect::<Checked<_>>()?;
                self.tuple_shape(members, span)?
            }
            (
                Shape::Array { element, size, open },
                Shape::Array { element: other, size: other_size, open: other_open },
            ) => {
                let element = self.join(*element, other, span)?;
                let size = match (open, other_open) {
                    (false, _) => size,
                    (true, false) => *other_size,
                    (true, true) => size.max(*other_size),
                };
                self.array_shape(element, size, open && *other_open, span)?
            }
            (first, _) => first,
        })
    }

    /// Drafts expressions that must all have one type. There is at least one, or else `want`.
    pub fn draft_alike(
        &mut self,
        exprs: impl IntoIterator<Item = &'a ast::Expr>,
        want: Option<Want>,
    ) -> Checked<(Vec<Draft<'a>>, Shape)> {
        let mut alike = Alike::new(want, "expected to match this");
        let drafts = check_all(exprs.into_iter().map(|expr| {
            let draft = self.draft(expr, alike.want)?;
            alike.add(self, draft)
        }))?;
        Ok((drafts, alike.shape()))
    }
}

/// Gathers what expressions that share a type say about it: branches, elements, operands.
pub(crate) struct Alike {
    /// With which to draft the next expression.
    pub want: Option<Want>,
    shape: Option<Shape>,
    reason: &'static str,
}

impl Alike {
    /// `reason` labels the expression that decides the type, if `want` does not.
    pub fn new(want: Option<Want>, reason: &'static str) -> Alike {
        Alike { want, shape: want.map(|want| Shape::Fixed(want.ty)), reason }
    }

    pub fn add<'a>(&mut self, checker: &mut Checker<'a>, draft: Draft<'a>) -> Checked<Draft<'a>> {
        if let Some(want) = self.want {
            let span = draft.span;
            return checker.finish(draft, want).map(|expr| checker.done(expr).at(span));
        }
        let shape = match self.shape.take() {
            Some(shape) => checker.join(shape, &draft.shape, draft.span)?,
            None => draft.shape.clone(),
        };
        if let Shape::Fixed(ty) = shape {
            self.want = Some(Want::because(ty, draft.span, self.reason));
        }
        self.shape = Some(shape);
        Ok(draft)
    }

    pub fn shape(self) -> Shape {
        self.shape.unwrap_or(Shape::Fixed(TypeId::UNIT))
    }
}
