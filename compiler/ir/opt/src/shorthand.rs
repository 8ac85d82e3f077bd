//! Shorthand for building nodes and for looking at them. Everything built here goes through the local rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;

/// A value, and the one-bit condition that picks it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Case {
    pub condition: NodeId,
    pub value: NodeId,
}

#[derive(Clone, Copy)]
pub struct Mux {
    pub condition: NodeId,
    pub on_true: NodeId,
    pub on_false: NodeId,
}

pub const MUX: Op = Op::Sel { has_default: false };

impl WordCircuit {
    pub fn bits(&mut self, bits: Bits) -> NodeId {
        let ty = Type::Bits(bits.width());
        self.literal(Value::Bits(bits), ty)
    }

    pub fn literal(&mut self, value: Value, ty: Type) -> NodeId {
        self.verbatim(Op::Literal(value), &[], ty)
    }

    pub fn uint(&mut self, width: u32, value: u64) -> NodeId {
        self.bits(Bits::from_u64(width, value))
    }

    pub fn zero(&mut self, width: u32) -> NodeId {
        self.bits(Bits::zero(width))
    }

    pub fn bool(&mut self, value: bool) -> NodeId {
        self.bits(Bits::from_bool(value))
    }

    /// An operation whose result has the type of its first operand.
    pub fn apply(&mut self, op: Op, operands: &[NodeId]) -> NodeId {
        self.make(op, operands, self[operands[0]].ty.clone())
    }

    pub fn not(&mut self, value: NodeId) -> NodeId {
        self.apply(Op::Not, &[value])
    }

    pub fn and(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.apply(Op::And, &[left, right])
    }

    pub fn or(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.apply(Op::Or, &[left, right])
    }

    pub fn xor(&mut self, left: NodeId, right: NodeId) -> NodeId {
        self.apply(Op::Xor, &[left, right])
    }

    pub fn compare(&mut self, op: Op, left: NodeId, right: NodeId) -> NodeId {
        self.make(op, &[left, right], Type::Bits(1))
    }

    /// Whether `value` is this number, which need not fit its width.
    pub fn equals(&mut self, value: NodeId, number: u64) -> NodeId {
        let width = self.width(value);
        if width < u64::BITS && number >> width != 0 {
            return self.bool(false);
        }
        let number = self.uint(width, number);
        self.compare(Op::Eq, value, number)
    }

    pub fn slice(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        if width == self.width(value) {
            value
        } else {
            self.make(Op::BitSlice { start }, &[value], Type::Bits(width))
        }
    }

    /// All but the low `start` bits.
    pub fn slice_from(&mut self, value: NodeId, start: u32) -> NodeId {
        self.slice(value, start, self.width(value) - start)
    }

    pub fn msb(&mut self, value: NodeId) -> NodeId {
        self.slice(value, self.width(value) - 1, 1)
    }

    /// The first part is the most significant.
    pub fn concat(&mut self, parts: &[NodeId]) -> NodeId {
        if let [only] = parts {
            return *only;
        }
        let width = parts.iter().map(|&part| self.width(part)).sum();
        self.make(Op::Concat, parts, Type::Bits(width))
    }

    /// Truncates or extends.
    pub fn resize(&mut self, value: NodeId, width: u32, signed: bool) -> NodeId {
        match self.width(value) {
            from if width <= from => self.slice(value, 0, width),
            from if signed && from > 0 => self.make(Op::SignExt, &[value], Type::Bits(width)),
            _ => self.place(value, 0, width),
        }
    }

    /// `width` bits that hold as much of `value` as fits from bit `start` up, and zeros elsewhere.
    pub fn place(&mut self, value: NodeId, start: u32, width: u32) -> NodeId {
        let start = start.min(width);
        let kept = self.width(value).min(width - start);
        let mut parts = Operands::new();
        if start + kept < width {
            parts.push(self.zero(width - start - kept));
        }
        parts.push(self.slice(value, 0, kept));
        if start > 0 {
            parts.push(self.zero(start));
        }
        self.concat(&parts)
    }

    /// `value` where the one-bit `condition` holds, else zero.
    pub fn mask(&mut self, condition: NodeId, value: NodeId) -> NodeId {
        let spread = self.resize(condition, self.width(value), true);
        self.and(spread, value)
    }

    /// `left + right + carry` in one adder: the one-bit carry comes in through an extra place at the bottom.
    pub fn add_with_carry(&mut self, left: NodeId, right: NodeId, carry: NodeId) -> NodeId {
        let one = self.bool(true);
        let sides = [self.concat(&[left, one]), self.concat(&[right, carry])];
        let sum = self.apply(Op::Add, &sides);
        self.slice_from(sum, 1)
    }

    /// For unsigned numbers of any widths: `left < right`, and if that is false, `left - right` as wide as `left`.
    pub fn subtract_if_possible(&mut self, left: NodeId, right: NodeId) -> (NodeId, NodeId) {
        let width = self.width(left);
        let low = self.resize(right, width, false);
        let sides = [left, low].map(|side| self.place(side, 0, width + 1));
        let difference = self.apply(Op::Sub, &sides);
        let excess = self.slice_from(right, width.min(self.width(right)));
        let fits = self.equals(excess, 0);
        let (borrow, is_larger) = (self.msb(difference), self.not(fits));
        (self.or(borrow, is_larger), self.slice(difference, 0, width))
    }

    /// An associative, commutative operation on at least one value, with the earliest combined first.
    pub fn balanced(&mut self, op: &Op, values: &[NodeId]) -> NodeId {
        self.balanced_in_loop(op, &[], values)
    }

    /// The same for a node in a loop. The values `ahead` come from outside it, so they are combined first, by logic
    /// that an earlier stage can hold. Those `inside` come from the loop.
    pub fn balanced_in_loop(&mut self, op: &Op, ahead: &[NodeId], inside: &[NodeId]) -> NodeId {
        let mut queue: BinaryHeap<_> =
            inside.iter().map(|&value| Reverse((self.arrival(value), value))).collect();
        if !ahead.is_empty() {
            queue.push(Reverse((0, self.balanced(op, ahead))));
        }
        loop {
            let Reverse((_, first)) = queue.pop().expect("at least one value");
            let Some(Reverse((time, second))) = queue.pop() else { return first };
            let both = self.apply(op.clone(), &[first, second]);
            let head_start = self.arrival(first).max(self.arrival(second)).saturating_sub(time);
            queue.push(Reverse((self.arrival(both).saturating_sub(head_start), both)));
        }
    }

    pub fn mux(&mut self, condition: NodeId, on_true: NodeId, on_false: NodeId) -> NodeId {
        self.make(MUX, &[condition, on_false, on_true], self[on_true].ty.clone())
    }

    /// The first case whose condition holds.
    pub fn priority_select(&mut self, cases: &[Case], default: NodeId) -> NodeId {
        match cases {
            [] => default,
            [only] => self.mux(only.condition, only.value, default),
            _ => self.select_cases(Op::PrioritySel, cases, Some(default)),
        }
    }

    /// The OR of the cases whose conditions hold. There is at least one case.
    pub fn one_hot_select(&mut self, cases: &[Case]) -> NodeId {
        self.select_cases(Op::OneHotSel, cases, None)
    }

    fn select_cases(&mut self, op: Op, cases: &[Case], default: Option<NodeId>) -> NodeId {
        let conditions: Operands = cases.iter().rev().map(|case| case.condition).collect();
        let selector = self.concat(&conditions);
        let operands: Operands = [selector]
            .into_iter()
            .chain(cases.iter().map(|case| case.value))
            .chain(default)
            .collect();
        self.make(op, &operands, self[cases[0].value].ty.clone())
    }

    /// Pairs the bits of a priority or one-hot select's selector, its first operand, with its cases.
    pub fn cases(&mut self, operands: &[NodeId]) -> Vec<Case> {
        let conditions = self.split_bits(operands[0]);
        conditions
            .into_iter()
            .zip(&operands[1..])
            .map(|(condition, &value)| Case { condition, value })
            .collect()
    }

    /// Each bit as a node, the least significant first.
    pub fn split_bits(&mut self, value: NodeId) -> Vec<NodeId> {
        let mut bits = Vec::with_capacity(self.width(value) as usize);
        let mut pending = vec![value];
        while let Some(part) = pending.pop() {
            match self[part].op {
                Op::Concat => pending.extend(&self[part].operands),
                _ => bits.extend((0..self.width(part)).map(|bit| self.slice(part, bit, 1))),
            }
        }
        bits
    }

    pub fn as_mux(&self, id: NodeId) -> Option<Mux> {
        match (&self[id].op, self[id].operands.as_slice()) {
            (&MUX, &[condition, on_false, on_true]) => Some(Mux { condition, on_true, on_false }),
            _ => None,
        }
    }

    pub fn as_not(&self, id: NodeId) -> Option<NodeId> {
        (self[id].op == Op::Not).then(|| self[id].operands[0])
    }

    pub fn is_zero(&self, id: NodeId) -> bool {
        self.graph().as_literal(id).is_some_and(Value::is_zero)
    }

    pub fn is_ones(&self, id: NodeId) -> bool {
        self.constant(id).is_some_and(Bits::is_all_ones)
    }

    /// The parts of a concatenation, the most significant first. Anything else is its own one part.
    pub fn parts<'a>(&'a self, id: &'a NodeId) -> &'a [NodeId] {
        if self[*id].op == Op::Concat { &self[*id].operands } else { std::slice::from_ref(id) }
    }

    /// The node that `id` is a slice of, and where the slice starts.
    pub fn origin(&self, id: NodeId) -> (NodeId, u32) {
        match self[id].op {
            Op::BitSlice { start } => (self[id].operands[0], start),
            _ => (id, 0),
        }
    }

    /// How many low bits are constant zeros.
    pub fn trailing_zeros(&self, id: NodeId) -> u32 {
        self.parts(&id).last().and_then(|&low| self.constant(low)).map_or(0, Bits::trailing_zeros)
    }

    /// The same unsigned number without the high bits that are always zero.
    pub fn trim(&mut self, value: NodeId) -> NodeId {
        self.slice(value, 0, self.facts(value).unsigned_width)
    }

    pub fn arrival(&self, id: NodeId) -> u32 {
        self.facts(id).arrival
    }
}
