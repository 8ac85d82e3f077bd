//! Does two rows of a long division at once, with three subtractions side by side in place of two in turn.
//!
//! Before: `r = t - d` if that fits, and then `(r ++ x) - d`. After: `(t ++ x) - d` and `((t - d) ++ x) - d`, of which
//! the first row picks one. It is the same whether `/` or a loop gave the rows.
//!
//! `triples` then keeps the last subtraction from waiting. They are two passes since each is easy to prove, and the two
//! together are not.

use dslx_ir::{Graph, Node, NodeId, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use super::triples::common_divisor;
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
    let (mut pairs, mut firsts) = (FxHashMap::default(), FxHashSet::default());
    // The last rows are the widest, so they gain the most.
    for &id in live.order.iter().rev() {
        if let Some((pair, first)) = Pair::ending_at(c, id).filter(|_| !firsts.contains(&id)) {
            firsts.insert(first);
            pairs.extend([(id, pair), (pair.second.borrow, pair)]);
        }
    }
    c.sweep(&live, |c, id, replaced| {
        let pair = pairs.get(&id)?;
        let outcomes = pair.outcomes(c, replaced)?;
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
    fn outcomes(&self, c: &mut WordCircuit, replaced: &Replaced) -> Option<[Outcome; 2]> {
        let [number, first_divisor] = self.first.sides(c, replaced);
        let [_, divisor] = self.second.sides(c, replaced);
        common_divisor(c, [first_divisor, divisor], u32::MAX)?;
        // So many bits pass from the first row to the second.
        let (passed, bit) = (c.width(divisor) - 2, replaced.get(self.bit));
        let outcome = |c: &mut WordCircuit, high: &[NodeId]| {
            let number = c.concat(&[high, &[bit]].concat());
            let difference = c.apply(Op::Sub, &[number, divisor]);
            Outcome { number, difference, borrow: c.msb(difference) }
        };
        let high = [c.bool(false), c.slice(number, 0, passed)];
        let kept = outcome(c, &high);

        // The bit above those that pass takes the place of the zero.
        let high = c.slice(replaced.get(self.first.difference), 0, passed + 1);
        let (mut taken, above) = (outcome(c, &[high]), c.msb(high));
        // If it is the first row's borrow, it is clear wherever this outcome counts, and an OR is the quicker gate.
        let op = if c.width(number) == passed + 1 { Op::Or } else { Op::Xor };
        taken.borrow = c.apply(op, &[taken.borrow, above]);
        Some([kept, taken])
    }
}
