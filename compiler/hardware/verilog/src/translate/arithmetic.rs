//! Products, quotients, comparisons and shifts, which must not give `x` for any operands.

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::Op;

use super::Translator;
use crate::module::Operator;
use crate::signal::Signal;
use crate::thresholds::{WIDEST_SHIFT_AMOUNT, WIDEST_SIGNED_PRODUCT};

#[derive(Clone, Copy, PartialEq)]
pub enum Shift {
    Left,
    Right,
    Arithmetic,
}

impl Translator<'_> {
    pub fn multiply(&mut self, left: &Signal, right: &Signal, width: u32, signed: bool) -> Signal {
        let is_extended = (1..width).contains(&left.width().min(right.width()));
        // Synthesis only trims the copies of a sign from a product that says it is signed.
        if signed && is_extended && width <= WIDEST_SIGNED_PRODUCT {
            let factors = vec![left.below(width), right.below(width)];
            return self.logic(Operator::SignedProduct, width, factors);
        }
        self.infix("*", left.resize(width, signed), right.resize(width, signed))
    }

    pub fn divide_unsigned(
        &mut self,
        dividend: Signal,
        divisor: Signal,
        remainder: bool,
    ) -> Signal {
        let width = dividend.width();
        let by_zero = if remainder { Bits::zero(width) } else { Bits::ones(width) };
        let is_zero = self.equals(&divisor, 0);
        let result = self.infix(if remainder { "%" } else { "/" }, dividend, divisor);
        self.mux(is_zero, by_zero.into(), result)
    }

    /// Divides the magnitudes, since simulators disagree about the least value divided by -1.
    pub fn divide_signed(&mut self, dividend: Signal, divisor: Signal, remainder: bool) -> Signal {
        let width = dividend.width();
        let is_zero = self.equals(&divisor, 0);
        let (by_zero, is_negative) = if remainder {
            (Signal::zero(width), dividend.msb())
        } else {
            let limit = self.mux(
                dividend.msb(),
                Bits::signed_min(width).into(),
                Bits::signed_max(width).into(),
            );
            (limit, self.bitwise("^", vec![dividend.msb(), divisor.msb()]))
        };
        let [dividend, divisor] =
            [dividend, divisor].map(|value| self.negate_if(value.msb(), value));
        let magnitude = self.infix(if remainder { "%" } else { "/" }, dividend, divisor);
        let result = self.negate_if(is_negative, magnitude);
        self.mux(is_zero, by_zero, result)
    }

    fn negate_if(&mut self, condition: Signal, value: Signal) -> Signal {
        let negated = match value.as_constant() {
            Some(bits) => bits.neg().into(),
            None => self.negate(value.clone()),
        };
        self.mux(condition, negated, value)
    }

    pub fn compare(&mut self, op: &Op, left: Signal, right: Signal) -> Signal {
        let (symbol, signed) = match op {
            Op::Eq => ("==", false),
            Op::Ne => ("!=", false),
            Op::ULt | Op::SLt => ("<", *op == Op::SLt),
            Op::ULe | Op::SLe => ("<=", *op == Op::SLe),
            Op::UGt | Op::SGt => (">", *op == Op::SGt),
            Op::UGe | Op::SGe => (">=", *op == Op::SGe),
            _ => unreachable!("`{}` is no comparison", op.mnemonic()),
        };
        if left.is_empty() {
            return Bits::from_bool(matches!(symbol, "==" | "<=" | ">=")).into();
        }
        if !signed && let Some(verdict) = settled_by_range(symbol, &left, &right) {
            return Bits::from_bool(verdict).into();
        }
        let strict = right.as_constant().and_then(|limit| strict_form(symbol, limit, signed));
        let (symbol, right) =
            strict.map_or((symbol, right), |(symbol, limit)| (symbol, limit.into()));
        let operator = if signed { Operator::SignedInfix(symbol) } else { Operator::Infix(symbol) };
        self.logic(operator, 1, vec![left, right])
    }

    pub fn shift(&mut self, shift: Shift, value: Signal, amount: &Signal) -> Signal {
        let width = value.width();
        let fill = |count| {
            if shift == Shift::Arithmetic { value.msb().repeat(count) } else { Signal::zero(count) }
        };
        let amount = amount.significant();
        if amount.is_empty() || amount.as_constant().is_some() {
            let by =
                amount.as_constant().map_or(0, Bits::to_u64_saturating).min(width.into()) as u32;
            return match shift {
                Shift::Left => Signal::join([&fill(by), &value.below(width - by)]),
                _ => Signal::join([&value.above(by), &fill(by)]),
            };
        }
        let kept = if amount.width() > WIDEST_SHIFT_AMOUNT {
            ceil_log2(width.into()).max(1)
        } else {
            amount.width()
        };
        let (is_too_far, all_shifted_out) = (self.any(amount.above(kept)), fill(width));
        let operator = match shift {
            Shift::Left => Operator::Infix("<<"),
            Shift::Right => Operator::Infix(">>"),
            Shift::Arithmetic => Operator::ArithmeticShift,
        };
        let shifted = self.logic(operator, width, vec![value, amount.below(kept)]);
        self.mux(is_too_far, all_shifted_out, shifted)
    }
}

/// `<= k` as `< k + 1`, and `>= k` as `> k - 1`. Yosys builds the former with a test for equality as well.
fn strict_form(symbol: &str, limit: &Bits, signed: bool) -> Option<(&'static str, Bits)> {
    let one = Bits::from_u64(limit.width(), 1);
    let is_less = |low: &Bits, high: &Bits| if signed { low.slt(high) } else { low.ult(high) };
    match symbol {
        "<=" => Some(("<", limit.add(&one))).filter(|(_, above)| is_less(limit, above)),
        ">=" => Some((">", limit.sub(&one))).filter(|(_, below)| is_less(below, limit)),
        _ => None,
    }
}

/// The result of an unsigned comparison such as `x >= 0`, which lint tools take for a mistake.
fn settled_by_range(symbol: &str, left: &Signal, right: &Signal) -> Option<bool> {
    let range = |signal: &Signal| match signal.as_constant() {
        Some(bits) => (bits.clone(), bits.clone()),
        None => (
            Bits::zero(signal.width()),
            Bits::ones(signal.significant().width()).zero_extend(signal.width()),
        ),
    };
    let (low, high) = match symbol {
        "<" | ">=" => (left, right),
        ">" | "<=" => (right, left),
        _ => return None,
    };
    let ((low_least, low_most), (high_least, high_most)) = (range(low), range(high));
    let is_less = if low_most.ult(&high_least) {
        true
    } else {
        low_least.uge(&high_most).then_some(false)?
    };
    Some(is_less == (symbol.len() == 1))
}
