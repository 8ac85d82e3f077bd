//! Subtracts three times a divisor at once, where `row_pairs` has left two subtractions in turn.
//!
//! Before: `((t - d) ++ x) - d`. After: `(t ++ x) - 3 * d`, with one triple for all the rows of a divider.

use dslx_ir::{NodeId, Op};
use rustc_hash::FxHashMap;

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let rows = live.order.iter().filter(|&&id| earlier_row(c, id).is_some());
    let Some(widest) = rows.map(|&id| c.width(id)).max() else { return };
    let mut either_borrows = FxHashMap::default();
    c.sweep(&live, |c, id, replaced| {
        if let Some(&is_less) = either_borrows.get(&id) {
            return Some(is_less);
        }
        let ((first, bit), width) = (earlier_row(c, id)?, c.width(id));
        let divisors = [first, id].map(|row| replaced.get(c[row].operands[1]));
        let divisor = common_divisor(c, divisors, widest)?;
        let copies = [0, 1].map(|shift| c.place(divisor, shift, c.width(divisor) + 2));
        let triple = c.apply(Op::Add, &copies);

        // Early rows see only the low bits of the divisor. The next two change only the top bit of what they subtract.
        let top = [
            (triple, width - 1),
            (divisor, width - 1),
            (divisor, width - 2),
            (divisors[0], width - 2),
        ];
        let top = top.map(|(word, at)| bit_of(c, word, at));
        let number = replaced.get(c[first].operands[0]);
        let top = [&top[..], &[bit_of(c, number, width - 2)]].concat();
        let top = c.apply(Op::Xor, &top);

        // With zeros on top, the borrow is ready before the rest of the difference.
        let low = [c.slice(number, 0, width - 2), replaced.get(bit)];
        let sides = [c.concat(&low), c.resize(triple, width - 1, false)];
        let sides = sides.map(|side| c.place(side, 0, width));
        let difference = c.apply(Op::Sub, &sides);
        let borrow = c.msb(difference);
        let fits = |side: NodeId| c.facts(side).unsigned_width <= width - 2;
        if c.width(first) == width - 1 && fits(number) && fits(divisors[0]) {
            // Nothing is dropped, so either row borrows exactly if the number is less than the whole multiple.
            let borrows = [c.msb(first), c.msb(id)];
            either_borrows.insert(c.apply(Op::Or, &borrows), c.or(borrow, top));
        }
        let parts = [c.xor(borrow, top), c.slice(difference, 0, width - 1)];
        Some(c.concat(&parts))
    });
}

/// For a subtraction from the low bits of another over one more bit: that other, and the bit.
fn earlier_row(c: &WordCircuit, id: NodeId) -> Option<(NodeId, NodeId)> {
    let (Op::Sub, [number, _]) = (&c[id].op, &c[id].operands[..]) else { return None };
    let &[high, bit] = c.parts(number) else { return None };
    let (first, 0) = c.origin(high) else { return None };
    (c[first].op == Op::Sub && c.width(bit) == 1).then_some((first, bit))
}

/// The number of which two rows in turn subtract the low bits, the second all that fit under a zero. It has as many
/// bits as any row of up to `widest` could see.
pub fn common_divisor(
    c: &mut WordCircuit,
    [first, second]: [NodeId; 2],
    widest: u32,
) -> Option<NodeId> {
    let width = c.width(second);
    let mut divisor = c.trim(second);
    if c.width(divisor) == width - 1 {
        let (source, start) = c.origin(divisor);
        divisor = c.slice(source, start, widest.min(c.width(source) - start));
    }
    let low = c.resize(divisor, width - 1, false);
    let is_common = c.place(low, 0, width) == second
        && c.slice(low, 0, width - 2) == c.slice(first, 0, width - 2);
    is_common.then_some(divisor)
}

/// Zero beyond the word.
fn bit_of(c: &mut WordCircuit, word: NodeId, at: u32) -> NodeId {
    if at < c.width(word) { c.slice(word, at, 1) } else { c.bool(false) }
}
