//! Does two rows of a long division at once, with three subtractions side by side in place of two in turn.
//!
//! Before: `r = t - d` if that fits, and then `(r ++ x) - d`. After: `t - d`, `(t ++ x) - d` and `(t ++ x) - 3 * d`, of
//! which the first says which of the others counts. It is the same whether `/` or a loop gave the rows.

use dslx_ir::{Graph, Node, NodeId, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Replaced, WordCircuit};
use crate::shorthand::MUX;
use crate::tuning::rows::MIN_PAIRED_WIDTH;

/// A select that keeps the low bits of a number, or takes those of its difference from another.
#[derive(Clone, Copy)]
struct Row {
    difference: NodeId,
    /// The top bit of the difference.
    borrow: NodeId,
    /// Any other reason to keep the number.
    excess: Option<NodeId>,
    keeps: NodeId,
}

/// The second row subtracts from `bit`, under the low bits of the first row's result, under a zero.
#[derive(Clone, Copy)]
struct Pair {
    first: Row,
    second: Row,
    bit: NodeId,
}

/// What the second row works with, given what the first did.
struct Outcome {
    number: NodeId,
    difference: NodeId,
    borrow: NodeId,
}

/// A quick test, for a subtraction from a select and one more bit.
pub fn may_be_second_row(graph: &Graph, node: &Node) -> bool {
    let under = |mut id: NodeId, op: fn(&Op) -> bool| {
        while op(&graph[id].op) {
            id = graph[id].operands[0];
        }
        &graph[id]
    };
    node.op == Op::Sub
        && {
            let number = under(node.operands[0], |op| *op == Op::ZeroExt);
            matches!((&number.op, &number.operands[..]), (Op::Concat, &[.., rest, bit])
            if graph.width(bit) == 1 && under(rest, |op| *op == Op::BitSlice { start: 0 }).op == MUX)
        }
}

pub fn run(c: &mut WordCircuit) {
    let live = c.live();
    let (mut pairs, mut firsts, mut widest) = (FxHashMap::default(), FxHashSet::default(), 0);
    // The last rows are the widest, so they gain the most.
    for &id in live.order.iter().rev() {
        if let Some((pair, first)) = Pair::ending_at(c, id).filter(|_| !firsts.contains(&id)) {
            firsts.insert(first);
            pairs.extend([(id, pair), (pair.second.borrow, pair)]);
            widest = widest.max(c.width(pair.second.difference));
        }
    }
    c.sweep(&live, |c, id, replaced| {
        let pair = pairs.get(&id)?;
        let outcomes = pair.outcomes(c, replaced, widest)?;
        let [kept, taken] = outcomes.map(|Outcome { number, difference, borrow }| {
            if id == pair.second.borrow {
                return borrow;
            }
            let keeps = pair.second.excess.map_or(borrow, |more| c.or(borrow, replaced.get(more)));
            let [number, difference] = [number, difference].map(|arm| c.slice(arm, 0, c.width(id)));
            c.mux(keeps, number, difference)
        });
        Some(c.mux(replaced.get(pair.first.keeps), kept, taken))
    });
}

impl Row {
    fn of(c: &mut WordCircuit, select: NodeId) -> Option<Row> {
        let mux = c.as_mux(select)?;
        let (difference, 0) = c.origin(mux.on_false) else { return None };
        if c[difference].op != Op::Sub || difference == mux.on_false {
            return None;
        }
        let borrow = c.msb(difference);
        let excess = match (&c[mux.condition].op, &c[mux.condition].operands[..]) {
            _ if mux.condition == borrow => None,
            (Op::Or, &[one, other]) if one == borrow => Some(other),
            (Op::Or, &[one, other]) if other == borrow => Some(one),
            _ => return None,
        };
        let number = c.slice(c[difference].operands[0], 0, c.width(select));
        (number == mux.on_true).then_some(Row { difference, borrow, excess, keeps: mux.condition })
    }

    fn sides(&self, c: &WordCircuit, replaced: &Replaced) -> [NodeId; 2] {
        [0, 1].map(|at| replaced.get(c[self.difference].operands[at]))
    }
}

impl Pair {
    /// Also gives the select of the first row.
    fn ending_at(c: &mut WordCircuit, select: NodeId) -> Option<(Pair, NodeId)> {
        let second = Row::of(c, select)?;
        let &[zero, rest, bit] = c.parts(&c[second.difference].operands[0]) else { return None };
        let (earlier, 0) = c.origin(rest) else { return None };
        let is_next_row = c.is_zero(zero) && c.width(zero) == 1 && c.width(bit) == 1;
        if !is_next_row || c.width(rest) < MIN_PAIRED_WIDTH {
            return None;
        }
        Some((Pair { first: Row::of(c, earlier)?, second, bit }, earlier))
    }

    /// If the first row keeps its number, and if it subtracts. `None` unless both rows have one divisor.
    fn outcomes(
        &self,
        c: &mut WordCircuit,
        replaced: &Replaced,
        widest: u32,
    ) -> Option<[Outcome; 2]> {
        let width = c.width(self.second.difference);
        // So many bits pass from the first row to the second.
        let passed = width - 2;
        let [number, first_divisor] = self.first.sides(c, replaced);
        let [_, second_divisor] = self.second.sides(c, replaced);
        // Early rows see only the low bits of the divisor, but all rows share its triple.
        let mut divisor = c.trim(second_divisor);
        if c.width(divisor) > passed {
            let (source, start) = c.origin(divisor);
            divisor = c.slice(source, start, widest.min(c.width(source) - start));
        }
        let low = c.resize(divisor, passed + 1, false);
        if c.place(low, 0, width) != second_divisor
            || c.slice(low, 0, passed) != c.slice(first_divisor, 0, passed)
        {
            return None;
        }
        let copies = [0, 1].map(|shift| c.place(divisor, shift, c.width(divisor) + 2));
        let triple = c.apply(Op::Add, &copies);

        let first_difference = replaced.get(self.first.difference);
        let [kept, taken] = [number, first_difference].map(|result| {
            let parts = [c.bool(false), c.slice(result, 0, passed), replaced.get(self.bit)];
            c.concat(&parts)
        });
        let low_triple = c.resize(triple, passed + 1, false);
        let [once, thrice] = [low, low_triple].map(|multiple| {
            let multiple = c.place(multiple, 0, width);
            c.apply(Op::Sub, &[kept, multiple])
        });

        // `thrice` lacks the top bit of twice the first row's divisor plus the second's.
        let top = [
            (triple, passed + 1),
            (divisor, passed + 1),
            (divisor, passed),
            (first_divisor, passed),
        ];
        let top = top.map(|(word, at)| bit_of(c, word, at));
        let (top, borrow) = (c.apply(Op::Xor, &top), c.msb(thrice));
        let is_whole = |side| c.facts(side).unsigned_width <= passed;
        let borrow = if c.width(number) == passed + 1 && is_whole(number) && is_whole(first_divisor)
        {
            c.or(borrow, top)
        } else {
            // It also lacks what the first row drops from its result.
            let [high, dropped] = [number, first_difference].map(|word| bit_of(c, word, passed));
            c.balanced(&Op::Xor, &[borrow, top, high, dropped])
        };
        Some([
            Outcome { number: kept, difference: once, borrow: c.msb(once) },
            Outcome { number: taken, difference: thrice, borrow },
        ])
    }
}

/// Zero beyond the word.
fn bit_of(c: &mut WordCircuit, word: NodeId, at: u32) -> NodeId {
    if at < c.width(word) { c.slice(word, at, 1) } else { c.bool(false) }
}
