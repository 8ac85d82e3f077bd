//! Finds the first set bit from a variable place with a mask, in place of a shifter and an adder.
//!
//! Before: `n + ctz(x >> n)`. After: `ctz(x & (ones << n))`, unless that is all zeros. The same goes for `clz` of a left
//! shift, and for a rotation, which is a shift of `x ++ x`.

use dslx_bits::{Bits, Type, ceil_log2};
use dslx_ir::{NodeId, Op};

use super::zero_counts::counted;
use crate::circuit::{Live, Replaced, WordCircuit};

/// The low `width` bits of `word >> start`. The word is no wider than that, or repeats at that distance, so the window
/// holds the first bit that is set from `start` up.
struct Window {
    word: NodeId,
    start: NodeId,
    width: u32,
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    if !live.order.iter().any(|&id| counted(c, id).is_some()) {
        return;
    }
    // The tests go first, since they would keep the shifters.
    c.sweep(&live, |c, id, replaced| {
        let &[value, zero] = &c[id].operands[..] else { return None };
        if c[id].op != Op::Eq || !c.is_zero(zero) {
            return None;
        }
        let whole = Window::of(c, replaced.get(value))?.rotated(c)?;
        Some(c.equals(whole, 0))
    });
    let live = c.live();
    c.sweep(&live, |c, id, replaced| {
        let (Op::Add, &[left, right]) = (&c[id].op, &c[id].operands[..]) else { return None };
        place(c, &live, replaced, left, right).or_else(|| place(c, &live, replaced, right, left))
    });
}

/// `count + offset`, if that is the place of a bit in a word that is shifted only to be searched.
fn place(
    c: &mut WordCircuit,
    live: &Live,
    replaced: &Replaced,
    count: NodeId,
    offset: NodeId,
) -> Option<NodeId> {
    let (sum_width, whole_count) = (c.width(count), c.origin(*c.parts(&count).last()?).0);
    let shifted = counted(c, whole_count)?;
    let chain = [count, whole_count, c[whole_count].operands[0], shifted];
    if chain.iter().any(|&link| live.uses(link) > 1) {
        return None;
    }
    let window = Window::of(c, replaced.get(shifted))?;
    let start = c.resize(window.start, sum_width, false);
    if c.resize(whole_count, sum_width, false) != count || start != replaced.get(offset) {
        return None;
    }
    let rest = window.word_from_start(c);
    let length = c.width(rest);
    let first = c.make(Op::OneHot { lsb_prio: true }, &[rest], Type::Bits(length + 1));
    let place = c.make(Op::Encode, &[first], Type::Bits(ceil_log2(u64::from(length) + 1)));
    let place = c.resize(place, sum_width, false);
    let searched = window.rotated(c).unwrap_or(rest);
    let is_empty = c.equals(searched, 0);
    let all = c.uint(u32::BITS, window.width.into());
    let all = c.resize(all, sum_width, false);
    let beyond = c.apply(Op::Add, &[start, all]);
    Some(c.mux(is_empty, beyond, place))
}

impl Window {
    fn of(c: &mut WordCircuit, value: NodeId) -> Option<Window> {
        let width = c.width(value);
        let is_reversed = c[value].op == Op::Reverse;
        let (shift, low) = c.origin(if is_reversed { c[value].operands[0] } else { value });
        let (word, start) = match (&c[shift].op, &c[shift].operands[..]) {
            (Op::Shrl | Op::DynamicBitSlice, &[word, start]) if !is_reversed && low == 0 => {
                (word, start)
            }
            (Op::Shll, &[word, start]) if is_reversed && low + width == c.width(word) => {
                (c.apply(Op::Reverse, &[word]), start)
            }
            _ => rotation_in_steps(c, value)?,
        };
        let bits = c.split_bits(word);
        let repeats = bits.iter().zip(bits.iter().skip(width as usize)).all(|(a, b)| a == b);
        repeats.then_some(Window { word, start, width })
    }

    /// The word whose every bit is in the window, wherever that starts.
    fn rotated(&self, c: &mut WordCircuit) -> Option<NodeId> {
        let spare = c.width(self.word).checked_sub(self.width)?;
        (c.facts(self.start).max() <= spare.into()).then(|| c.slice(self.word, 0, self.width))
    }

    /// The word, cleared below the start.
    fn word_from_start(&self, c: &mut WordCircuit) -> NodeId {
        let reach = c.facts(self.start).max().min(c.width(self.word).into()) as u32;
        let ones = c.bits(Bits::ones(reach));
        let (low, mask) = (c.slice(self.word, 0, reach), c.apply(Op::Shll, &[ones, self.start]));
        let parts = [c.slice_from(self.word, reach), c.and(low, mask)];
        c.concat(&parts)
    }
}

/// For selects that rotate `x` right by 1, 2, 4 and so on in turn: `x ++ x`, and the amount.
fn rotation_in_steps(c: &mut WordCircuit, mut value: NodeId) -> Option<(NodeId, NodeId)> {
    let width = c.width(value);
    let mut conditions = Vec::new();
    for step in (0..ceil_log2(width.into())).rev() {
        let mux = c.as_mux(value).filter(|mux| c[mux.on_true].op == Op::Concat)?;
        let mut bits = c.split_bits(mux.on_false);
        bits.rotate_left(1 << step);
        if bits != c.split_bits(mux.on_true) {
            return None;
        }
        conditions.push(mux.condition);
        value = mux.on_false;
    }
    let is_whole_turn = width > 1 && width.is_power_of_two();
    is_whole_turn.then(|| {
        let again = c.slice(value, 0, width - 1);
        (c.concat(&[again, value]), c.concat(&conditions))
    })
}
