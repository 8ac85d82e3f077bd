//! An adder whose carries all come from one tree of logarithmic depth, as Sklansky laid it out.

use dslx_ir::{NodeId, Op, Operands};

use super::heap::gate;
use crate::circuit::WordCircuit;

/// One bit of a word.
type Bit = (NodeId, u32);

/// At one level, the places that take over the carry of the half below theirs. Each has the top place of that half.
type Joins = Vec<(usize, usize)>;

/// `a + b` or `a - b`, with zeros for its low `unread` bits.
pub fn sum(c: &mut WordCircuit, [a, b]: [NodeId; 2], subtracts: bool, unread: u32) -> NodeId {
    let width = c.width(a);
    let b = if subtracts { c.not(b) } else { b };
    // Whether the places from each one down to the start of its span make a carry, and whether they pass one on.
    let [mut makes, mut passes] = [Op::And, Op::Or].map(|op| {
        let low = [a, b].map(|side| c.slice(side, 0, width - 1));
        let word = gate(c, op, &low);
        Vec::from_iter((0..width - 1).map(|at| (word, at)))
    });
    if subtracts {
        makes[0] = passes[0];
    }
    for [making, passing] in levels(makes.len(), unread as usize) {
        if !making.is_empty() {
            let [own, _] = halves(c, &makes, &makes, &making);
            let passed = halves(c, &passes, &makes, &making);
            let passed = gate(c, Op::And, &passed);
            let word = gate(c, Op::Or, &[own, passed]);
            (0..).zip(making).for_each(|(at, (place, _))| makes[place] = (word, at));
        }
        if !passing.is_empty() {
            let both = halves(c, &passes, &passes, &passing);
            let word = gate(c, Op::And, &both);
            (0..).zip(passing).for_each(|(at, (place, _))| passes[place] = (word, at));
        }
    }
    makes.insert(0, (c.bool(subtracts), 0));
    let carries = gather(c, makes[unread as usize..].iter().copied());
    let sides = [a, b].map(|side| c.slice_from(side, unread));
    let odd = gate(c, Op::Xor, &sides);
    let high = gate(c, Op::Xor, &[odd, carries]);
    c.place(high, unread, width)
}

/// For each level from the first: the joins whose making, and whose passing, of a carry matters to a bit that is read.
fn levels(places: usize, unread: usize) -> Vec<[Joins; 2]> {
    let mut needs_making = Vec::from_iter((0..places).map(|place| place + 1 >= unread));
    let mut needs_passing = vec![false; places];
    let mut levels = Vec::new();
    for span in (0..places.next_power_of_two().ilog2()).rev().map(|level| 1 << level) {
        let [making, passing] = [&needs_making, &needs_passing].map(|is_needed| {
            let upper = (0..places).filter(|&place| place & span != 0 && is_needed[place]);
            Joins::from_iter(upper.map(|place| (place, place / span * span - 1)))
        });
        for &(place, below) in &making {
            (needs_passing[place], needs_making[below]) = (true, true);
        }
        passing.iter().for_each(|&(_, below)| needs_passing[below] = true);
        levels.push([making, passing]);
    }
    levels.reverse();
    levels
}

fn halves(c: &mut WordCircuit, upper: &[Bit], lower: &[Bit], joins: &Joins) -> [NodeId; 2] {
    [
        gather(c, joins.iter().map(|&(place, _)| upper[place])),
        gather(c, joins.iter().map(|&(_, below)| lower[below])),
    ]
}

/// The first bit is the least significant.
fn gather(c: &mut WordCircuit, bits: impl Iterator<Item = Bit>) -> NodeId {
    let bits = Vec::from_iter(bits);
    let runs = bits.chunk_by(|low, high| *high == (low.0, low.1 + 1));
    let mut parts: Operands =
        runs.map(|run| c.slice(run[0].0, run[0].1, run.len() as u32)).collect();
    parts.reverse();
    c.concat(&parts)
}
