//! Numbers, characters and strings.

use dslx_bits::{Bits, Value};
use dslx_diag::{Diagnostic, Span, catalogue::sema as codes};
use dslx_hir::{ExprId, TypeId};
use dslx_syntax::ast::{self, Integer, Radix};

use super::{Draft, Shape, Want};
use crate::checker::{Checked, Checker, Reported};

/// The signedness and width of the narrowest type that holds a literal.
fn narrowest(integer: &Integer) -> (bool, u32) {
    let width = u32::try_from(integer.magnitude_width()).unwrap_or(u32::MAX / 2);
    if !integer.negative || width == 0 {
        return (false, width);
    }
    let is_power_of_two = integer.words.iter().map(|word| word.count_ones()).sum::<u32>() == 1;
    (true, width + u32::from(!is_power_of_two))
}

/// Whether a type holds every value of another.
pub(super) fn holds(
    (signed, width): (bool, u32),
    (inner_signed, inner_width): (bool, u32),
) -> bool {
    match (signed, inner_signed) {
        (false, true) => false,
        (true, false) => width > inner_width || inner_width == 0,
        _ => width >= inner_width,
    }
}

pub(super) fn integer_bits(integer: &Integer, width: u32) -> Bits {
    let magnitude = Bits::from_words(width, &integer.words);
    if integer.negative { magnitude.neg() } else { magnitude }
}

impl<'a> Checker<'a> {
    pub(super) fn integer(
        &mut self,
        integer: &'a Integer,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let (signed, width) = narrowest(integer);
        let shape = Shape::Number { signed, width, arithmetic: false };
        self.defer(shape, want, span, move |checker, want| {
            checker.typed_integer(integer, want, span)
        })
    }

    fn typed_integer(&mut self, integer: &Integer, want: Want, span: Span) -> Checked<ExprId> {
        let (signed, width) = self.program.types.as_bits(want.ty).ok_or(Reported)?;
        // Binary and hexadecimal digits spell a bit pattern, whatever its sign.
        let is_pattern = integer.radix != Radix::Decimal && !integer.negative;
        if holds((signed && !is_pattern, width), narrowest(integer)) {
            return Ok(self.literal(Value::Bits(integer_bits(integer, width)), want.ty, span));
        }
        let text = crate::report::shorten(self.sources.snippet(span).to_owned());
        let mut diagnostic = Diagnostic::new(
            codes::LITERAL_OUT_OF_RANGE,
            span,
            format!("`{text}` does not fit in {}", self.quote(want.ty)),
        );
        diagnostic = match (signed, width) {
            (true, 1..=127) => diagnostic.label(format!(
                "the range is {} to {}",
                -1i128 << (width - 1),
                (1i128 << (width - 1)) - 1
            )),
            (false, 0..=127) => {
                diagnostic.label(format!("the range is 0 to {}", (1u128 << width) - 1))
            }
            _ => diagnostic,
        };
        self.fail(want.explain(diagnostic))
    }

    pub(super) fn boolean(&mut self, value: bool, span: Span) -> ExprId {
        self.literal(Value::from_bool(value), TypeId::BOOL, span)
    }

    pub(super) fn character(&mut self, byte: u8, span: Span) -> ExprId {
        self.literal(Value::from_u64(8, byte.into()), TypeId::U8, span)
    }

    pub(super) fn number(&mut self, value: u64, ty: TypeId, span: Span) -> ExprId {
        self.literal(Value::from_u64(self.program.types.bit_count(ty) as u32, value), ty, span)
    }

    pub(super) fn string(&mut self, bytes: &[u8], span: Span) -> Checked<ExprId> {
        let ty = self.array_type(TypeId::U8, bytes.len() as u64, span)?;
        Ok(self.literal(
            Value::array(bytes.iter().map(|byte| Value::from_u64(8, (*byte).into()))),
            ty,
            span,
        ))
    }

    /// `ty:value`.
    pub(super) fn typed_literal(
        &mut self,
        annotation: &'a ast::Type,
        value: &'a ast::Expr,
        want: Option<Want>,
        span: Span,
    ) -> Checked<Draft<'a>> {
        let small = |value: u8| Integer {
            negative: false,
            words: (value > 0).then_some(value.into()).into_iter().collect(),
            radix: Radix::Binary,
        };
        let value = value.without_prefixes();
        let integer = match &value.kind {
            ast::ExprKind::Integer(integer) => integer,
            ast::ExprKind::Bool(value) => &small((*value).into()),
            ast::ExprKind::Char(byte) => &small(*byte),
            _ => return self.draft_annotated(value, Some(annotation), want),
        };
        let ty = self.resolve_type(annotation)?;
        let number = match self.program.types.as_bits(ty) {
            None => {
                return self.wrong_kind(annotation.span, "the type of a number", "a bits type", ty);
            }
            // Upstream asks only that the magnitude of a negative number fit.
            Some((true, width))
                if integer.negative
                    && integer.magnitude_width() == u64::from(width)
                    && narrowest(integer).1 > width =>
            {
                let value = Value::Bits(integer_bits(integer, width));
                let message = format!(
                    "this does not fit its type, and wraps around to `{}`",
                    self.program.types.display_value(ty, &value)
                );
                self.report(Diagnostic::new(codes::WRAPPED_LITERAL, span, message));
                self.literal(value, ty, span)
            }
            Some(_) => self.typed_integer(integer, Want::new(ty), span)?,
        };
        Ok(self.done(number))
    }
}
