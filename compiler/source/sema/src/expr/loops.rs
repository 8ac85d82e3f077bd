//! `for`, and its unrolled forms, whose bodies are checked once for each element.

use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, ExprKind, Iterable, Loop, Pattern, Statement, TypeId, TypeKind};
use dslx_syntax::ast::{self, PatternKind};

use super::ranges::Range;
use super::{Shape, Want, names_in};
use crate::checker::{Checked, Checker};
use crate::reach::Test;
use crate::scope::Entity;

/// A loop without its body.
struct Header<'a> {
    element_pattern: &'a ast::Pattern,
    accumulator_pattern: &'a ast::Pattern,
    iterable: Iterable,
    element: TypeId,
    element_shape: Shape,
    initial: ExprId,
    accumulator: Want,
}

impl<'a> Checker<'a> {
    pub(super) fn for_loop(
        &mut self,
        for_loop: &'a ast::For,
        want: Option<Want>,
        span: Span,
    ) -> Checked<ExprId> {
        let header = self.loop_header(for_loop, want)?;
        if for_loop.kind != ast::ForKind::Plain {
            return self.unroll(header, for_loop, span);
        }
        let (count, is_constant) = match header.iterable {
            Iterable::Range { count, .. } => (count, true),
            Iterable::Array(array) => (
                self.program.types.as_array(self.type_of(array)).map_or(0, |(_, size)| size),
                self.free_locals(array).is_empty(),
            ),
        };
        let route = if count == 0 { self.route(&None, || Test::Never) } else { None };
        let parts = self.along(&route, |checker| {
            checker.scoped(|checker| {
                let shape = Some(&header.element_shape);
                let element = checker.bind_parts(header.element_pattern, header.element, shape)?;
                if is_constant {
                    element.for_each_binding(&mut |local| {
                        _ = checker.constants.loop_indices.insert(local)
                    });
                }
                let (accumulator, body) = checker.loop_body(&header, &for_loop.body)?;
                Ok((element, accumulator, body))
            })
        })?;
        let Some((element, accumulator, body)) = parts else { return Ok(header.initial) };
        let checked =
            Loop { iterable: header.iterable, initial: header.initial, element, accumulator, body };
        Ok(self.emit(ExprKind::For(Box::new(checked)), header.accumulator.ty, span))
    }

    fn loop_header(&mut self, for_loop: &'a ast::For, want: Option<Want>) -> Checked<Header<'a>> {
        let (element_pattern, accumulator_pattern) = match &for_loop.pattern.kind {
            PatternKind::Tuple(members) if members.len() == 2 => (&members[0], &members[1]),
            _ => {
                return self.error(
                    codes::INVALID_PATTERN,
                    for_loop.pattern.span,
                    "a loop's pattern is a pair: `(element, accumulator)`",
                );
            }
        };
        self.refuse_repeats(names_in(&for_loop.pattern))?;
        let annotated =
            for_loop.ty.as_ref().map(|annotation| self.loop_annotation(annotation)).transpose()?;
        let iterable = self.iterable(&for_loop.iterable, annotated.map(|[element, _]| element));
        let initial = match annotated {
            Some([_, accumulator]) => self.expect(&for_loop.init, accumulator)?,
            None => self.initial_accumulator(&for_loop.init, want)?,
        };
        let accumulator = annotated.map_or(
            Want::because(
                self.type_of(initial),
                for_loop.init.span,
                "the accumulator starts as this",
            ),
            |[_, want]| want,
        );
        let (iterable, element, element_shape) = iterable?;
        Ok(Header {
            element_pattern,
            accumulator_pattern,
            iterable,
            element,
            element_shape,
            initial,
            accumulator,
        })
    }

    fn loop_annotation(&mut self, annotation: &'a ast::Type) -> Checked<[Want; 2]> {
        let ty = self.resolve_type(annotation)?;
        match &self.program[ty] {
            TypeKind::Tuple(members) if members.len() == 2 => Ok([members[0], members[1]]
                .map(|ty| Want::because(ty, annotation.span, "expected because of this"))),
            _ => self.wrong_kind(
                annotation.span,
                "a loop's annotation",
                "a pair: `(element type, accumulator type)`",
                ty,
            ),
        }
    }

    fn initial_accumulator(&mut self, init: &'a ast::Expr, want: Option<Want>) -> Checked<ExprId> {
        let draft = self.draft(init, want)?;
        match (&draft.shape, want) {
            (Shape::Number { .. }, None) => {
                let diagnostic = Diagnostic::new(
                    codes::CANNOT_INFER,
                    init.span,
                    "cannot tell the type of this loop's accumulator",
                );
                self.fail(diagnostic.help("give its first value a type, as in `u32:0`"))
            }
            (Shape::Fixed(_), _) | (_, None) => self.settle(draft),
            (_, Some(want)) => self.finish(draft, want),
        }
    }

    /// What a loop runs over, with the type and shape of an element.
    fn iterable(
        &mut self,
        expr: &'a ast::Expr,
        element: Option<Want>,
    ) -> Checked<(Iterable, TypeId, Shape)> {
        if let Some((bounds, inclusive)) = self.as_range(expr) {
            let Range { ty, start, count, shape } =
                self.range(bounds, inclusive, element, expr.span)?;
            return Ok((Iterable::Range { ty, start, count }, ty, shape));
        }
        if let Some(Entity::HugeRange(range)) = self.huge_range(expr, None)?
            && element.is_none_or(|element| element.ty == range.ty)
        {
            let Range { ty, start, count, shape } = Range::clone(&range);
            return Ok((Iterable::Range { ty, start, count }, ty, shape));
        }
        let (array, ty, shape) = self.array_of(expr, element, "what a loop runs over")?;
        Ok((Iterable::Array(array), ty, shape))
    }

    /// The bounds of `a..b`, `a..=b` or `range(a, b)`, and whether the end is included.
    fn as_range(&mut self, expr: &'a ast::Expr) -> Option<([&'a ast::Expr; 2], bool)> {
        match &expr.without_parens().kind {
            ast::ExprKind::Range { start, end, inclusive } => Some(([start, end], *inclusive)),
            ast::ExprKind::Call { callee, args } if args.len() == 2 => {
                matches!(self.resolve_reference(callee), Some(Ok((Entity::Builtin("range"), _))))
                    .then(|| ([&args[0], &args[1]], false))
            }
            _ => None,
        }
    }

    /// An array of any size, with the type and shape of an element.
    pub(super) fn array_of(
        &mut self,
        expr: &'a ast::Expr,
        element: Option<Want>,
        what: &str,
    ) -> Checked<(ExprId, TypeId, Shape)> {
        let draft = self.draft(expr, None)?;
        let (array, shape) = match (self.array_parts(&draft.shape), element) {
            (Some((_, size)), Some(element)) => {
                let ty = self.array_type(element.ty, size.into(), expr.span)?;
                (self.finish(draft, element.part(ty))?, None)
            }
            (parts, _) => (self.settle(draft)?, parts.map(|(shape, _)| shape)),
        };
        let (ty, _) = self.require_array(array, what)?;
        Ok((array, ty, shape.unwrap_or(Shape::Fixed(ty))))
    }

    fn loop_body(
        &mut self,
        header: &Header<'a>,
        body: &'a ast::Block,
    ) -> Checked<(Pattern, ExprId)> {
        let accumulator =
            self.bind_parts(header.accumulator_pattern, header.accumulator.ty, None)?;
        Ok((accumulator, self.check_loop_block(body, header.accumulator)?))
    }

    fn check_loop_block(&mut self, body: &'a ast::Block, want: Want) -> Checked<ExprId> {
        let body = self.draft_block(body, Some(want))?;
        self.finish(body, want)
    }

    fn unroll(
        &mut self,
        header: Header<'a>,
        for_loop: &'a ast::For,
        span: Span,
    ) -> Checked<ExprId> {
        let mut statements = Vec::new();
        let elements = self.unrolled_elements(&header, for_loop.iterable.span, &mut statements)?;
        let was_unrolled = std::mem::replace(&mut self.frame.unrolled, true);
        let result = elements.into_iter().try_fold(header.initial, |accumulator, element| {
            self.scoped(|checker| {
                checker.bind_element(&header, element, &mut statements)?;
                let pattern =
                    checker.bind_parts(header.accumulator_pattern, header.accumulator.ty, None)?;
                checker.constants.define(&pattern, accumulator);
                statements.push(Statement { pattern, value: accumulator });
                checker.check_loop_block(&for_loop.body, header.accumulator)
            })
        });
        self.frame.unrolled = was_unrolled;
        Ok(self.sequence(statements, result?, span))
    }

    /// An expression for each element, which is a literal if the iterable is constant.
    fn unrolled_elements(
        &mut self,
        header: &Header<'a>,
        span: Span,
        statements: &mut Vec<Statement>,
    ) -> Checked<Vec<ExprId>> {
        let ty = header.element;
        let array = match header.iterable.clone() {
            Iterable::Array(array) => array,
            Iterable::Range { start, count, .. } => {
                self.spend(count.into(), span)?;
                let values = Range { ty, start, count, shape: Shape::Fixed(ty) }.values();
                return Ok(values.map(|value| self.literal(value, ty, span)).collect());
            }
        };
        let (_, size) = self.require_array(array, "what a loop runs over")?;
        self.spend(size.into(), span)?;
        if let Some(values) = self.try_evaluate(array) {
            return Ok(values
                .elements()
                .iter()
                .map(|value| self.literal(value.clone(), ty, span))
                .collect());
        }
        let array = self.keep(array, statements);
        let element = |index: u32| {
            let (array, index) =
                (self.read_local(array, span), self.number(index.into(), TypeId::U32, span));
            self.emit(ExprKind::Index { array, index }, ty, span)
        };
        Ok((0..size).map(element).collect())
    }

    fn bind_element(
        &mut self,
        header: &Header<'a>,
        value: ExprId,
        statements: &mut Vec<Statement>,
    ) -> Checked<()> {
        if let (PatternKind::Name(name), Shape::Fixed(_), ExprKind::Literal(constant)) =
            (&header.element_pattern.kind, &header.element_shape, &self.program[value].kind)
        {
            self.bind(name, Entity::Constant(header.element, constant.clone()));
            return Ok(());
        }
        let pattern =
            self.bind_parts(header.element_pattern, header.element, Some(&header.element_shape))?;
        self.constants.define(&pattern, value);
        statements.push(Statement { pattern, value });
        Ok(())
    }
}
