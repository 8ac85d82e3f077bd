//! Builds each sum of three or more rows as a carry-save tree with one adder at its end.
//!
//! Before: `a * b + 7 * x + 7 * y`. After: the partial products of `a * b`, and `(x + y) << 3` less `x + y`, as
//! rows that full adders reduce to two.
//!
//! In a proc's loop, the terms from outside the loop get a tree and an adder of their own, ahead of it.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, NodeId, Op};
use rustc_hash::FxHashMap;

use super::heap::{Heap, gate};
use super::terms::{Number, Sum, by_coefficient, exact_width, is_arithmetic, signed_digits};
use crate::circuit::WordCircuit;
use crate::tuning::sums::{MAX_BITS, MIN_BOOTH_WIDTH};

pub fn run(c: &mut WordCircuit) {
    super::fractions::merge(c);
    let live = c.live();
    let mut is_absorbed = vec![false; c.graph().len()];
    let mut is_read = is_absorbed.clone();
    let mut sums = FxHashMap::default();
    for &id in live.order.iter().rev() {
        if is_arithmetic(&c[id].op) && !is_read[id.index()] {
            let sum = Sum::collect(c, &live, id);
            sum.absorbed.iter().for_each(|inner| is_read[inner.index()] = true);
            if is_worthwhile(c, id, &sum) {
                sum.absorbed.iter().for_each(|inner| is_absorbed[inner.index()] = true);
                sums.insert(id, sum);
            }
        }
    }
    if sums.is_empty() {
        return;
    }
    let (mut is_recoded, loops) = (FxHashMap::default(), c.loops(&live));
    c.sweep(&live, |c, id, replaced| {
        if is_absorbed[id.index()] {
            return Some(id);
        }
        let mut sum = sums.remove(&id)?;
        let mut inside = sum.split_off(|number| loops.feeds_back(number, id));
        for part in [&mut sum].into_iter().chain(&mut inside) {
            for (_, factors) in &mut part.products {
                // Digits are slower to make than the rows that they pick, so they should not be in a loop.
                match factors.map(|factor| loops.feeds_back(factor.node, id)) {
                    [true, false] => factors.swap(0, 1),
                    [false, true] => {}
                    _ => order_factors(factors, &mut is_recoded),
                }
            }
            part.replace(replaced);
        }
        let ahead = build(c, sum, None);
        Some(inside.map_or(ahead, |inside| build(c, inside, Some(ahead))))
    });
}

fn is_worthwhile(c: &WordCircuit, root: NodeId, sum: &Sum) -> bool {
    let is_plain = sum.absorbed.is_empty() && !matches!(c[root].op, Op::UMul | Op::SMul);
    let width = |number: &Number| u64::from(c.width(number.node));
    let rows = || {
        sum.terms.iter().map(|(scale, number)| signed_digits(scale).len() as u64 * width(number))
    };
    let products = sum.products.iter().map(|(_, [left, right])| width(left) * width(right));
    !is_plain && u64::from(c.width(root)) + rows().chain(products).sum::<u64>() <= MAX_BITS
}

/// Of two factors of one width the first is recoded. A factor keeps the part that it had in earlier
/// products, so that its digits are shared.
fn order_factors(factors: &mut [Number; 2], is_recoded: &mut FxHashMap<NodeId, bool>) {
    let [first, second] = factors.map(|factor| is_recoded.get(&factor.node).copied());
    if first != Some(true) && (second == Some(true) || first == Some(false) && second.is_none()) {
        factors.swap(0, 1);
    }
    is_recoded.insert(factors[0].node, true);
    is_recoded.entry(factors[1].node).or_insert(false);
}

/// `ahead` is a further term, from outside the loop that the sum is in.
fn build(c: &mut WordCircuit, sum: Sum, ahead: Option<NodeId>) -> NodeId {
    let mut heap = Heap::new(sum.constant);
    if let Some(node) = ahead {
        heap.add(c, Number { node, signed: false }, 0, false);
        heap.register_rows();
    }
    for (scale, number) in factored(c, sum.terms) {
        for (place, negative) in signed_digits(&scale) {
            heap.add(c, number, place, negative);
        }
    }
    for (scale, factors) in sum.products {
        for (place, negative) in signed_digits(&scale) {
            multiply(c, &mut heap, factors, place, negative);
        }
    }
    heap.total(c)
}

/// k * x + k * y = k * (x + y), which saves rows when k has several digits.
fn factored(c: &mut WordCircuit, terms: Vec<(Bits, Number)>) -> Vec<(Bits, Number)> {
    let term = |members: Vec<(Bits, Number)>| {
        let (scale, first) = members[0].clone();
        let number = if members.len() == 1 { first } else { added_first(c, &scale, &members) };
        (scale, number)
    };
    by_coefficient(terms).into_iter().map(term).collect()
}

/// The exact sum of the members, each of which has `scale` or its negative as coefficient.
fn added_first(c: &mut WordCircuit, scale: &Bits, members: &[(Bits, Number)]) -> Number {
    let (width, signed) = exact_width(c, members);
    if let [(_, first), (second_scale, second)] = members {
        let sides = [first, second].map(|number| c.resize(number.node, width, number.signed));
        return Number {
            node: c.apply(if second_scale == scale { Op::Add } else { Op::Sub }, &sides),
            signed,
        };
    }
    let mut heap = Heap::new(Bits::zero(width));
    members.iter().for_each(|(own, number)| heap.add(c, *number, 0, own != scale));
    Number { node: heap.total(c), signed }
}

fn multiply(
    c: &mut WordCircuit,
    heap: &mut Heap,
    mut factors: [Number; 2],
    place: u32,
    negative: bool,
) {
    factors.sort_by_key(|factor| c.width(factor.node));
    let [short, long] = factors;
    if c.width(short.node) >= MIN_BOOTH_WIDTH {
        return booth(c, heap, short, long, place, negative);
    }
    // The top bit of a signed factor has a negative weight, so its products are subtracted in rows of their own.
    let [(short_low, short_top), (long_low, long_top)] = factors.map(|Number { node, signed }| {
        let low_width = c.width(node) - u32::from(signed);
        (c.slice(node, 0, low_width), c.slice_from(node, low_width))
    });
    let (short_place, long_place) = (place + c.width(short_low), place + c.width(long_low));
    let mut add = |c: &mut WordCircuit, bit: NodeId, row: NodeId, place: u32, negative: bool| {
        if c.width(bit) == 1 && c.width(row) > 0 {
            let node = c.mask(bit, row);
            heap.add(c, Number { node, signed: false }, place, negative);
        }
    };
    for (offset, bit) in (0..).zip(c.split_bits(short_low)) {
        add(c, bit, long_low, place + offset, negative);
    }
    add(c, short_top, long_low, short_place, !negative);
    add(c, long_top, short_low, long_place, !negative);
    add(c, short_top, long_top, short_place + long_place - place, negative);
}

/// Radix 4: bits 2i+1, 2i and 2i-1 of one factor stand for a digit from -2 to 2, which picks a multiple of the other.
fn booth(
    c: &mut WordCircuit,
    heap: &mut Heap,
    digits: Number,
    other: Number,
    place: u32,
    negative: bool,
) {
    let even_width = (c.width(digits.node) + u32::from(!digits.signed)).next_multiple_of(2);
    let extended = c.resize(digits.node, even_width, digits.signed);
    let padded = c.place(extended, 1, even_width + 1);
    let width = c.width(other.node) + 1 + u32::from(!other.signed);
    let single = c.resize(other.node, width, other.signed);
    let double = c.place(single, 1, width);
    for (offset, bits) in (0..).step_by(2).zip(c.split_bits(padded).windows(3).step_by(2)) {
        let (is_one, differs) = (c.xor(bits[0], bits[1]), c.xor(bits[1], bits[2]));
        let is_even = c.not(is_one);
        let is_two = c.and(differs, is_even);
        let magnitude = choose(c, [(is_one, single), (is_two, double)]);
        // -m = !m + 1
        let minus = if negative { c.not(bits[2]) } else { bits[2] };
        heap.add(c, Number { node: minus, signed: false }, place + offset, false);
        // With its sign inverted too, the row is one unsigned word, too large by the sign's weight.
        let (plus, low) = (c.not(minus), c.resize(minus, width - 1, true));
        let inversion = c.concat(&[plus, low]);
        let row = gate(c, Op::Xor, &[magnitude, inversion]);
        heap.add(c, Number { node: row, signed: false }, place + offset, false);
        let one = c.bits(Bits::ones(1));
        heap.add(c, Number { node: one, signed: false }, place + offset + width - 1, true);
    }
}

/// The word whose condition holds, or zero.
fn choose(c: &mut WordCircuit, arms: [(NodeId, NodeId); 2]) -> NodeId {
    let [(is_first, first), (is_second, second)] = arms;
    if [is_first, is_second, first].iter().all(|&node| c.constant(node).is_none()) {
        let selector = c.concat(&[is_second, is_first]);
        return c.verbatim(Op::OneHotSel, &[selector, first, second], c[first].ty.clone());
    }
    let masked = arms.map(|(chosen, word)| {
        let chosen = c.resize(chosen, c.width(word), true);
        gate(c, Op::And, &[chosen, word])
    });
    gate(c, Op::Or, &masked)
}
