//! Questions about one node's operands. A failure reads as the end of a sentence that begins with the operation.

use std::ops::RangeBounds;

use dslx_bits::Type;

use crate::{Graph, Node};

pub(super) type Checked<T = ()> = Result<T, String>;

pub(super) fn require(holds: bool, problem: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(problem()) }
}

#[derive(Clone, Copy)]
pub(super) struct Signature<'a> {
    pub graph: &'a Graph,
    pub node: &'a Node,
}

impl<'a> Signature<'a> {
    pub fn count(self) -> usize {
        self.node.operands.len()
    }

    pub fn arity(self, allowed: impl RangeBounds<usize>) -> Checked {
        require(allowed.contains(&self.count()), || {
            format!("cannot have {} operand(s)", self.count())
        })
    }

    pub fn operand(self, at: usize) -> Checked<&'a Type> {
        let operand = self
            .node
            .operands
            .get(at)
            .ok_or_else(|| format!("needs more than {} operand(s)", self.count()))?;
        Ok(self.graph.ty(*operand))
    }

    pub fn operand_is(self, at: usize, expected: &Type) -> Checked {
        let found = self.operand(at)?;
        require(found == expected, || format!("needs {expected} as operand {at}, but has {found}"))
    }

    /// Every operand from `first` on, if there are any.
    pub fn rest_are(self, first: usize, expected: &Type) -> Checked {
        (first..self.count()).try_for_each(|at| self.operand_is(at, expected))
    }

    pub fn rest_are_bits(self, first: usize) -> Checked {
        (first..self.count()).try_for_each(|at| self.width(at).map(drop))
    }

    pub fn width(self, at: usize) -> Checked<u32> {
        let found = self.operand(at)?;
        found.as_bits().ok_or_else(|| format!("needs bits as operand {at}, but has {found}"))
    }

    pub fn array(self, at: usize) -> Checked<(&'a Type, u32)> {
        let found = self.operand(at)?;
        found.as_array().ok_or_else(|| format!("needs an array as operand {at}, but has {found}"))
    }

    pub fn gives(self, expected: &Type) -> Checked {
        require(self.node.ty == *expected, || {
            format!("gives {expected}, but is declared as {}", self.node.ty)
        })
    }

    pub fn result_width(self) -> Checked<u32> {
        self.node
            .ty
            .as_bits()
            .ok_or_else(|| format!("gives bits, but is declared as {}", self.node.ty))
    }
}
