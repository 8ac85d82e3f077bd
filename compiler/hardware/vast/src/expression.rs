//! Expressions and their operators.

use std::ops::Index;

use cranelift_entity::entity_impl;
use dslx_bits::{Bits, FormatPreference};

use crate::{File, Result, TypeId};

/// An expression of one [`File`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(u32);
entity_impl!(ExprId);

/// An operator before its one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unary {
    pub(crate) text: &'static str,
    pub(crate) is_reduction: bool,
}

/// An operator between its two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binary {
    pub(crate) text: &'static str,
    /// The higher binds more tightly. The conditional operator has 0.
    pub(crate) precedence: u8,
}

impl Unary {
    /// The operator that Verilog writes so.
    pub fn spelled(text: &str) -> Option<Unary> {
        let text = ["-", "~", "!", "&", "|", "^"].into_iter().find(|&known| known == text)?;
        Some(Unary { text, is_reduction: "&|^".contains(text) })
    }
}

impl Binary {
    const FROM_LOOSEST: [&[&str]; 11] = [
        &["||"],
        &["&&"],
        &["|"],
        &["^"],
        &["&"],
        &["==", "!=", "===", "!=="],
        &["<", "<=", ">", ">="],
        &["<<", ">>", ">>>"],
        &["+", "-"],
        &["*", "/", "%"],
        &["**"],
    ];

    /// The operator that Verilog writes so.
    pub fn spelled(text: &str) -> Option<Binary> {
        (1..).zip(Binary::FROM_LOOSEST).find_map(|(precedence, level)| {
            Some(Binary { text: level.iter().find(|&&known| known == text)?, precedence })
        })
    }
}

/// What a name was declared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    /// A port, wire, register or variable of this type.
    Signal(TypeId),
    /// The variable of a generate loop.
    Genvar,
    /// A parameter or a local parameter.
    Parameter,
}

/// An expression. [`File::expr`] adds one to a file.
#[derive(Clone, Debug)]
pub enum Expr {
    /// A reference to something that is declared.
    Name(String, NameKind),
    /// A number, and how it is written. See [`File::literal`].
    Literal(Bits, String),
    /// `'0`, `'1` or `'X`, by the character after the quote.
    Unsized(char),
    /// `-operand`
    Unary(Unary, ExprId),
    /// `left + right`
    Binary(ExprId, Binary, ExprId),
    /// `condition ? on_true : on_false`
    Ternary([ExprId; 3]),
    /// `{parts}`, or with a count `{count{parts}}`
    Concat(Option<ExprId>, Vec<ExprId>),
    /// `'{elements}`
    AssignmentPattern(Vec<ExprId>),
    /// `subject[index]`, or with a third `subject[high:low]`
    Select(ExprId, ExprId, Option<ExprId>),
    /// `width'(value)`
    WidthCast(ExprId, ExprId),
    /// `type'(value)`
    TypeCast(TypeId, ExprId),
    /// `` `NAME `` or `` `NAME(arguments) ``
    Macro(String, Option<Vec<ExprId>>),
    /// `posedge signal`
    PosEdge(ExprId),
}

impl Index<ExprId> for File {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl File {
    /// Adds an expression over earlier ones.
    pub fn expr(&mut self, expr: Expr) -> Result<ExprId> {
        match expr {
            Expr::Select(subject, ..)
                if !matches!(self[subject], Expr::Name(..) | Expr::Select(..)) =>
            {
                return Err(format!("nothing can be selected from `{}`", self.expr_text(subject)));
            }
            Expr::Select(subject, first, second) if self.is_scalar(subject) => {
                let is_zero = |id| self.literal_value(id).is_some_and(Bits::is_zero);
                if !(is_zero(first) && second.is_none_or(is_zero)) {
                    let name = self.expr_text(subject);
                    return Err(format!("`{name}` is a scalar, which has only bit 0"));
                }
            }
            Expr::TypeCast(ty, _) if self.is_unpacked(ty) => {
                return Err("nothing can be cast to an unpacked array".to_owned());
            }
            _ => {}
        }
        Ok(self.exprs.push(expr))
    }

    pub(crate) fn name(&mut self, name: &str, kind: NameKind) -> ExprId {
        self.exprs.push(Expr::Name(name.to_owned(), kind))
    }

    pub(crate) fn is_scalar(&self, id: ExprId) -> bool {
        matches!(self[id], Expr::Name(_, NameKind::Signal(ty)) if self.is_scalar_type(ty))
    }

    pub(crate) fn literal_value(&self, id: ExprId) -> Option<&Bits> {
        match &self[id] {
            Expr::Literal(bits, _) => Some(bits),
            _ => None,
        }
    }

    /// A number in this format. Only a decimal one drops its width when `with_width` is false, but all must then
    /// have the 32 bits of an unsized number. The default format and the plain ones never show a width.
    pub fn literal(
        &mut self,
        bits: Bits,
        format: FormatPreference,
        with_width: bool,
    ) -> Result<ExprId> {
        use FormatPreference as F;
        let width = bits.width();
        if !with_width && width != 32 || format == F::Default && width > 32 {
            return Err(format!("a literal that does not show its width has 32 bits, not {width}"));
        }
        let padded = |format| if width == 0 { "0".to_owned() } else { bits.format(format) };
        let text = match format {
            F::UnsignedDecimal if with_width => format!("{width}'d{}", bits.format(format)),
            F::Default | F::UnsignedDecimal => bits.format(format),
            F::Binary => format!("{width}'b{}", padded(F::ZeroPaddedBinary)),
            F::Hex => format!("{width}'h{}", padded(F::ZeroPaddedHex)),
            F::PlainBinary => format!("'b{}", bits.format(format)),
            F::PlainHex => bits.format(F::Hex).replacen("0x", "'h", 1),
            F::SignedDecimal | F::ZeroPaddedBinary | F::ZeroPaddedHex => {
                return Err(format!(
                    "a Verilog literal cannot have the format `{}`",
                    format.name()
                ));
            }
        };
        Ok(self.exprs.push(Expr::Literal(bits, text)))
    }

    /// An unsized decimal number. A negative one is written as its 32 bits, without a sign.
    pub fn plain_literal(&mut self, value: i32) -> ExprId {
        let bits = Bits::from_i64(32, value.into());
        self.exprs.push(Expr::Literal(bits, value.cast_unsigned().to_string()))
    }

    /// An index, a count or a size: unsized if an `int` can hold it.
    pub fn natural(&mut self, value: i64) -> Result<ExprId> {
        match i32::try_from(value) {
            _ if value < 0 => Err(format!("an index or a count cannot be {value}")),
            Ok(value) => Ok(self.plain_literal(value)),
            Err(_) => self.literal(Bits::from_i64(64, value), FormatPreference::Hex, true),
        }
    }
}
