//! Regroups each sum as a tree of whole adders and multipliers, for the targets that keep those as operators.
//!
//! Before: `((a * b + 7 * x) + c) + 7 * y`. After: `a * b + (c + 7 * (x + y))`, in the order in which the terms
//! arrive, and with a proc's state last. A sum that would gain nothing stays as it was written, with its names.
//!
//! For a target with hard multipliers, each product is also cut to fit them, or built from adders if that is cheap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dslx_bits::{Bits, Type};
use dslx_ir::{EntityRef, NodeId, Op};
use dslx_timing::MultiplierBlock;
use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Number, Sum, by_coefficient, exact_width, is_arithmetic, signed_digits};
use crate::circuit::WordCircuit;
use crate::tuning::sums::MAX_TABLE_FACTOR_WIDTH;

/// A value as wide as the sum, which is added or subtracted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    node: NodeId,
    negative: bool,
}

/// Builds one sum.
struct Tree<'a> {
    c: &'a mut WordCircuit,
    block: Option<MultiplierBlock>,
    /// Whether a multiplier was saved or was fitted to the target, which is a gain whatever the delay.
    has_reshaped: bool,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let mut is_read = vec![false; c.graph().len()];
    let (mut sums, mut multiples) = (FxHashMap::default(), FxHashSet::default());
    for &id in live.order.iter().rev() {
        if is_arithmetic(&c[id].op) && !is_read[id.index()] {
            let sum = Sum::collect(c, &live, id);
            sum.absorbed.iter().for_each(|inner| is_read[inner.index()] = true);
            let is_product = matches!(c[id].op, Op::UMul | Op::SMul);
            if !sum.absorbed.is_empty() || (is_product && c.target.multiplier_block.is_some()) {
                sums.insert(id, sum);
            } else if is_product && is_small_multiple(c, id) {
                multiples.insert(id);
            }
        }
    }
    if sums.is_empty() && multiples.is_empty() {
        return;
    }
    let loops = c.loops(&live);
    c.sweep(&live, |c, id, replaced| {
        if multiples.contains(&id) {
            return Some(table_of_multiples(c, id, replaced.get(c[id].operands[0])));
        }
        let mut sum = sums.remove(&id)?;
        let steps_in_loop =
            1 + sum.absorbed.iter().filter(|&&inner| loops.feeds_back(inner, id)).count();
        let mut inside = sum.split_off(|number| loops.feeds_back(number, id));
        // Each term of the loop takes an adder there, and each product a multiplier too.
        let steps_needed =
            inside.as_ref().map(|inside| inside.terms.len() + 2 * inside.products.len());
        let shortens_loop = steps_needed.is_some_and(|needed| needed < steps_in_loop);
        [&mut sum].into_iter().chain(&mut inside).for_each(|part| part.replace(replaced));

        let written = c.remake(id, &replaced.all(&c[id].operands));
        let mut tree = Tree { block: c.target.multiplier_block, c, has_reshaped: false };
        let ahead = tree.rows(sum);
        let inside = inside.map_or(Vec::new(), |inside| tree.rows(inside));
        let width = tree.c.width(id);
        let total = tree.total(width, ahead, inside);
        let is_better = tree.has_reshaped
            || shortens_loop
            || c.arrival(total) + c.gates(1) < c.arrival(written);
        Some(if is_better { total } else { written })
    });
}

/// Whether a product is of a few bits and a constant, as a lane's number times its width is.
fn is_small_multiple(c: &WordCircuit, product: NodeId) -> bool {
    let factors = &c[product].operands;
    c.width(factors[0]) <= MAX_TABLE_FACTOR_WIDTH && c.constant(factors[1]).is_some()
}

/// A select by `count` among all the values that the product can have.
fn table_of_multiples(c: &mut WordCircuit, product: NodeId, count: NodeId) -> NodeId {
    let (stride, width) = (c[product].operands[1], c.width(count));
    let mut operands = vec![count];
    for number in 0..1 << width {
        let number = c.uint(width, number);
        operands.push(c.remake(product, &[number, stride]));
    }
    c.make(Op::Sel { has_default: false }, &operands, c[product].ty.clone())
}

impl Tree<'_> {
    fn rows(&mut self, sum: Sum) -> Vec<Row> {
        let (width, mut rows) = (sum.constant.width(), Vec::new());
        if !sum.constant.is_zero() {
            rows.push(Row { node: self.c.bits(sum.constant), negative: false });
        }
        for members in by_coefficient(sum.terms) {
            let number = self.added_first(&members);
            self.scaled(number, &members[0].0, &mut rows);
        }
        for (scale, factors) in sum.products {
            for (place, negative) in signed_digits(&scale) {
                self.product(factors, place, negative, width, &mut rows);
            }
        }
        rows
    }

    /// k * x + k * y = k * (x + y). Each member has the first one's coefficient, or its negative.
    fn added_first(&mut self, members: &[(Bits, Number)]) -> Number {
        if let [(_, only)] = members {
            return *only;
        }
        self.has_reshaped = true;
        let (width, signed) = exact_width(self.c, members);
        let row = |(scale, number): &(Bits, Number)| Row {
            node: self.c.resize(number.node, width, number.signed),
            negative: *scale != members[0].0,
        };
        let rows = members.iter().map(row).collect();
        Number { node: self.total(width, rows, Vec::new()), signed }
    }

    fn scaled(&mut self, number: Number, scale: &Bits, rows: &mut Vec<Row>) {
        let (width, digits) = (scale.width(), signed_digits(scale));
        let luts =
            (digits.len() as u32).saturating_sub(1).saturating_mul(self.c.width(number.node));
        // One adder is less than a multiplier in any technology.
        if digits.len() > 2 && self.block.is_none_or(|block| luts > block.worth_in_luts) {
            let magnitude = scale.abs();
            let magnitude = self.c.bits(magnitude.slice(0, magnitude.significant_bits()));
            return self.product(
                [number, Number { node: magnitude, signed: false }],
                0,
                scale.msb(),
                width,
                rows,
            );
        }
        self.has_reshaped |= digits.len() > 1 && self.block.is_some();
        for (place, negative) in digits {
            rows.push(Row { node: self.placed(number, place, width), negative });
        }
    }

    /// The rows of `factors[0] * factors[1] << place`.
    fn product(
        &mut self,
        factors: [Number; 2],
        place: u32,
        negative: bool,
        width: u32,
        rows: &mut Vec<Row>,
    ) {
        let Some(room) = width.checked_sub(place).filter(|&room| room > 0) else { return };
        let c = &mut *self.c;
        let mut factors = factors.map(|factor| Number {
            node: c.slice(factor.node, 0, c.width(factor.node).min(room)),
            ..factor
        });
        factors.sort_by_key(|factor| Reverse(c.width(factor.node)));
        let [long, short] = factors;
        let widths = factors.map(|factor| c.width(factor.node));
        if let Some(block) = self.block {
            let is_variable = factors.iter().all(|factor| c.constant(factor.node).is_none());
            // Each bit of each row takes a gate and an adder.
            if is_variable
                && 2 * u64::from(widths[0]) * u64::from(widths[1]) <= block.worth_in_luts.into()
            {
                self.has_reshaped = true;
                for (bit, at) in self.c.split_bits(short.node).into_iter().zip(0..) {
                    let row = Number { node: self.c.mask(bit, long.node), ..long };
                    let is_sign = short.signed && at + 1 == widths[1];
                    rows.push(Row {
                        node: self.placed(row, place + at, width),
                        negative: negative != is_sign,
                    });
                }
                return;
            }
            // The low piece of a factor is unsigned, so next to a signed factor it needs a bit for its sign.
            let needs_sign = long.signed || short.signed || !block.has_unsigned_mode;
            let fits = |at: usize| {
                widths[at] + u32::from(needs_sign && !factors[at].signed) <= block.widths[at]
            };
            if let Some(at) = (0..2).find(|&at| !fits(at)) {
                self.has_reshaped = true;
                let (cut, Number { node, signed }) =
                    (block.widths[at] - u32::from(needs_sign), factors[at]);
                let low = Number { node: self.c.slice(node, 0, cut), signed: false };
                let high = Number { node: self.c.slice_from(node, cut), signed };
                self.product([low, factors[1 - at]], place, negative, width, rows);
                return self.product([high, factors[1 - at]], place + cut, negative, width, rows);
            }
        }
        let extended = factors.map(|factor| self.c.resize(factor.node, room, factor.signed));
        let product = self.c.make(Op::UMul, &extended, Type::Bits(room));
        rows.push(Row { node: self.c.place(product, place, width), negative });
    }

    fn placed(&mut self, number: Number, place: u32, width: u32) -> NodeId {
        let extended = self.c.resize(number.node, width.saturating_sub(place), number.signed);
        self.c.place(extended, place, width)
    }

    /// The rows `ahead` of a loop are added up first, so that an earlier stage can hold those adders.
    fn total(&mut self, width: u32, ahead: Vec<Row>, inside: Vec<Row>) -> NodeId {
        let ahead = self.added(None, ahead);
        match self.added(ahead, inside) {
            Some(Row { node, negative: false }) => node,
            Some(Row { node, negative: true }) => self.c.apply(Op::Neg, &[node]),
            None => self.c.zero(width),
        }
    }

    /// The earliest rows go first, and of those the ones that lie side by side, which keeps the adders short.
    fn added(&mut self, first: Option<Row>, rows: Vec<Row>) -> Option<Row> {
        let mut queue = BinaryHeap::from_iter(first.map(|row| Reverse((0, 0, row))));
        let key = |c: &WordCircuit, row: Row| {
            Reverse((c.arrival(row.node), c.trailing_zeros(row.node), row))
        };
        queue.extend(rows.into_iter().map(|row| key(self.c, row)));
        loop {
            let Reverse((_, _, first)) = queue.pop()?;
            let Some(Reverse((_, _, second))) = queue.pop() else { return Some(first) };
            let both = self.pair(first, second);
            queue.push(key(self.c, both));
        }
    }

    fn pair(&mut self, first: Row, second: Row) -> Row {
        let c = &mut *self.c;
        let mut rows = [first, second];
        rows.sort_by_key(|row| (row.negative, c.trailing_zeros(row.node)));
        let [left, right] = rows;
        let op = if left.negative == right.negative { Op::Add } else { Op::Sub };
        // Where zeros are added, bits pass straight through and take no place in a carry chain.
        let passing = self.block.map_or(0, |_| c.trailing_zeros(right.node));
        self.has_reshaped |= passing > c.trailing_zeros(left.node);
        let high = [left, right].map(|row| c.slice_from(row.node, passing));
        let parts = [c.apply(op, &high), c.slice(left.node, 0, passing)];
        Row { node: c.concat(&parts), negative: left.negative }
    }
}
