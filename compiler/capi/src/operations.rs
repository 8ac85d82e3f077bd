//! Arithmetic on `xls_bits`.

use dslx_bits::Bits;

use crate::bits::width;
use crate::boundary::{boxed, plain};

/// Each row is a C name and its body, which gives `None` for operands that it cannot take.
macro_rules! export {
    ($wrap:ident($($operand:ident),*; $($number:ident),*) -> $result:ty {}) => {};
    ($wrap:ident($($operand:ident),*; $($number:ident),*) -> $result:ty { $name:ident: $body:expr, $($rest:tt)* }) => {
        #[unsafe(no_mangle)]
        extern "C" fn $name($($operand: Option<&Bits>,)* $($number: i64),*) -> $result {
            $wrap(|| $body)
        }
        export!($wrap($($operand),*; $($number),*) -> $result { $($rest)* });
    };
}

const SIGNED: bool = true;
const UNSIGNED: bool = false;

/// Applies `operation` to both at the greater width.
fn widened<T>(a: &Bits, b: &Bits, signed: bool, operation: fn(&Bits, &Bits) -> T) -> T {
    let width = a.width().max(b.width());
    operation(&a.resize(width, signed), &b.resize(width, signed))
}

fn same_width(a: &Bits, b: &Bits, operation: fn(&Bits, &Bits) -> Bits) -> Option<Bits> {
    (a.width() == b.width()).then(|| operation(a, b))
}

fn product(a: &Bits, b: &Bits, operation: fn(&Bits, &Bits, u32) -> Bits) -> Option<Bits> {
    Some(operation(a, b, width(u64::from(a.width()) + u64::from(b.width())).ok()?))
}

fn quotient(a: &Bits, b: &Bits, signed: bool, operation: fn(&Bits, &Bits) -> Bits) -> Bits {
    // Division by zero saturates, which must be at the dividend's width.
    let divisor = if b.is_zero() { &Bits::zero(a.width()) } else { b };
    widened(a, divisor, signed, operation).resize(a.width(), signed)
}

fn remainder(a: &Bits, b: &Bits, signed: bool, operation: fn(&Bits, &Bits) -> Bits) -> Bits {
    widened(a, b, signed, operation).resize(b.width(), signed)
}

fn slice(bits: &Bits, start: u32, width: u32) -> Option<Bits> {
    (start.checked_add(width)? <= bits.width()).then(|| bits.slice(start, width))
}

export!(plain(a, b;) -> bool {
    xls_bits_eq: Some(a? == b?),
    xls_bits_ne: Some(a? != b?),
    xls_bits_ult: Some(widened(a?, b?, UNSIGNED, Bits::ult)),
    xls_bits_ule: Some(widened(a?, b?, UNSIGNED, Bits::ule)),
    xls_bits_ugt: Some(widened(a?, b?, UNSIGNED, Bits::ugt)),
    xls_bits_uge: Some(widened(a?, b?, UNSIGNED, Bits::uge)),
    xls_bits_slt: Some(widened(a?, b?, SIGNED, Bits::slt)),
    xls_bits_sle: Some(widened(a?, b?, SIGNED, Bits::sle)),
    xls_bits_sgt: Some(widened(a?, b?, SIGNED, Bits::sgt)),
    xls_bits_sge: Some(widened(a?, b?, SIGNED, Bits::sge)),
});

export!(boxed(a, b;) -> Option<Box<Bits>> {
    xls_bits_add: same_width(a?, b?, Bits::add),
    xls_bits_sub: same_width(a?, b?, Bits::sub),
    xls_bits_and: same_width(a?, b?, Bits::and),
    xls_bits_or: same_width(a?, b?, Bits::or),
    xls_bits_xor: same_width(a?, b?, Bits::xor),
    xls_bits_umul: product(a?, b?, Bits::umul),
    xls_bits_smul: product(a?, b?, Bits::smul),
    xls_bits_udiv: Some(quotient(a?, b?, UNSIGNED, Bits::udiv)),
    xls_bits_sdiv: Some(quotient(a?, b?, SIGNED, Bits::sdiv)),
    xls_bits_umod: Some(remainder(a?, b?, UNSIGNED, Bits::umod)),
    xls_bits_smod: Some(remainder(a?, b?, SIGNED, Bits::smod)),
});

export!(boxed(a;) -> Option<Box<Bits>> {
    xls_bits_negate: a.map(Bits::neg),
    xls_bits_abs: a.map(Bits::abs),
    xls_bits_not: a.map(Bits::not),
});

export!(boxed(a; amount) -> Option<Box<Bits>> {
    xls_bits_shift_left_logical: Some(a?.shll_by(amount.try_into().ok()?)),
    xls_bits_shift_right_logical: Some(a?.shrl_by(amount.try_into().ok()?)),
    xls_bits_shift_right_arithmetic: Some(a?.shra_by(amount.try_into().ok()?)),
});

export!(boxed(a; start, count) -> Option<Box<Bits>> {
    xls_bits_width_slice: slice(a?, start.try_into().ok()?, count.try_into().ok()?),
});
