//! Single operators, with the constant cases folded that other forms leave behind.

use dslx_bits::Bits;

use super::Translator;
use crate::module::Operator;
use crate::signal::Signal;
use crate::thresholds::LONGEST_CHAIN;

impl Translator<'_> {
    pub fn not(&mut self, value: Signal) -> Signal {
        match value.as_constant() {
            Some(bits) => bits.not().into(),
            None => self.logic(Operator::Not, value.width(), vec![value]),
        }
    }

    pub fn negate(&mut self, value: Signal) -> Signal {
        self.logic(Operator::Prefix("-"), value.width(), vec![value])
    }

    /// For operators whose result is as wide as the left operand.
    pub fn infix(&mut self, symbol: &'static str, left: Signal, right: Signal) -> Signal {
        self.logic(Operator::Infix(symbol), left.width(), vec![left, right])
    }

    /// `&`, `|` or `^` of all the bits.
    pub fn reduce(&mut self, symbol: &'static str, value: Signal) -> Signal {
        let fold = |bits: &Bits| match symbol {
            "&" => bits.and_reduce(),
            "|" => bits.or_reduce(),
            _ => bits.xor_reduce(),
        };
        match (value.width(), value.as_constant()) {
            (0, _) => Bits::from_bool(symbol == "&").into(),
            (_, Some(bits)) => Bits::from_bool(fold(bits)).into(),
            (1, _) => value,
            _ => self.logic(Operator::Prefix(symbol), 1, vec![value]),
        }
    }

    pub fn any(&mut self, value: Signal) -> Signal {
        self.reduce("|", value.significant())
    }

    /// `&`, `|` or `^` of one or more signals.
    pub fn bitwise(&mut self, symbol: &'static str, mut operands: Vec<Signal>) -> Signal {
        let width = operands[0].width();
        let neutral = if symbol == "&" { Bits::ones(width) } else { Bits::zero(width) };
        if symbol == "&" && operands.iter().any(Signal::is_zero) {
            return Signal::zero(width);
        }
        operands.retain(|operand| operand.as_constant() != Some(&neutral));
        let fan_in = if symbol == "^" && operands.len() > 3 { 2 } else { LONGEST_CHAIN };
        while operands.len() > 1 {
            let combine = |group: &[Signal]| match group {
                [only] => only.clone(),
                _ => self.logic(Operator::Infix(symbol), width, group.to_vec()),
            };
            operands = operands.chunks(fan_in).map(combine).collect();
        }
        operands.pop().unwrap_or_else(|| neutral.into())
    }

    /// The value if the one-bit condition holds, and otherwise zero.
    pub fn mask(&mut self, condition: &Signal, value: Signal) -> Signal {
        self.bitwise("&", vec![condition.repeat(value.width()), value])
    }

    pub fn mux(&mut self, condition: Signal, if_true: Signal, if_false: Signal) -> Signal {
        match condition.as_constant() {
            Some(bits) if bits.is_zero() => if_false,
            Some(_) => if_true,
            None if if_true == if_false => if_true,
            None if if_true.width() == 1
                && [&if_true, &if_false].iter().all(|arm| arm.as_constant().is_some()) =>
            {
                self.equals(&condition, u64::from(if_false.is_zero()))
            }
            None => self.logic(Operator::Mux, if_true.width(), vec![condition, if_true, if_false]),
        }
    }

    /// Whether an unsigned signal of any width has this value.
    pub fn equals(&mut self, signal: &Signal, value: u64) -> Signal {
        let signal = signal.significant();
        if u64::BITS - value.leading_zeros() > signal.width() {
            return Signal::zero(1);
        }
        match (signal.width(), signal.as_constant()) {
            (0, _) => Signal::uint(1, 1),
            (_, Some(bits)) => Bits::from_bool(bits.to_u64() == Some(value)).into(),
            (1, _) if value == 1 => signal,
            (1, _) => self.not(signal),
            (width, _) => {
                self.logic(Operator::Infix("=="), 1, vec![signal, Signal::uint(width, value)])
            }
        }
    }
}
