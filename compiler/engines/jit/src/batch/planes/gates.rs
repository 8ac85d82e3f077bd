//! A netlist of multiplexers, which are folded and shared as they are built.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::tuning::{MOST_BIT_OPERATIONS, MOST_GATES};

/// The output of a source, or its complement.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn constant(value: bool) -> Wire {
        Wire(value.into())
    }

    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.index() == 0
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// The constant, or a bit of an argument.
    Outside,
    /// The select, the value if that is true, and the value if not. Only the second is ever inverted.
    Gate([Wire; 3]),
}

pub(super) struct Gates {
    sources: Vec<Source>,
    shared: FxHashMap<[Wire; 3], Wire>,
    /// Counts the bits that were handled, since wiring and what folds away still take time.
    work: u64,
}

impl Default for Gates {
    fn default() -> Gates {
        Gates { sources: vec![Source::Outside], shared: FxHashMap::default(), work: 0 }
    }
}

impl Gates {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// Operands come before their users.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Wire, Source)> {
        self.sources.iter().enumerate().map(|(index, &source)| (Wire(index as u32 * 2), source))
    }

    /// Accounts for work on this many bits, and fails once there has been too much.
    pub fn spend(&mut self, bits: usize) -> Result {
        self.work += bits as u64;
        if self.work > MOST_BIT_OPERATIONS || self.len() > MOST_GATES {
            return Err(
                format!("to run in planes, a function has at most {MOST_GATES} gates").into()
            );
        }
        Ok(())
    }

    pub fn input(&mut self) -> Wire {
        self.sources.push(Source::Outside);
        Wire((self.len() as u32 - 1) * 2)
    }

    pub fn mux(&mut self, select: Wire, on_true: Wire, on_false: Wire) -> Wire {
        if select.is_inverted() {
            return self.mux(!select, on_false, on_true);
        }
        // Each case knows the value of the select.
        let given = |case: Wire, value: bool| match case.index() == select.index() {
            true => Wire::constant(value != case.is_inverted()),
            false => case,
        };
        let operands = [select, given(on_true, true), given(on_false, false)];
        match operands {
            [Wire::FALSE, ..] => on_false,
            [_, on_true, on_false] if on_true == on_false => on_true,
            [_, on_true, on_false] if on_false.is_inverted() => {
                !self.mux(select, !on_true, !on_false)
            }
            [_, Wire::TRUE, Wire::FALSE] => select,
            _ => *self.shared.entry(operands).or_insert_with(|| {
                self.sources.push(Source::Gate(operands));
                Wire((self.sources.len() as u32 - 1) * 2)
            }),
        }
    }

    pub fn and(&mut self, left: Wire, right: Wire) -> Wire {
        self.mux(left.min(right), left.max(right), Wire::FALSE)
    }

    pub fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    pub fn xor(&mut self, left: Wire, right: Wire) -> Wire {
        self.mux(left.min(right), !left.max(right), left.max(right))
    }
}
