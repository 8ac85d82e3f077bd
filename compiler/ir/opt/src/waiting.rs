//! Which receives and state reads each value waits for, and which it could wait for at no cost.
//!
//! A pass that makes one node serve two users gives each user the other's operands to wait for. That is harmless only
//! if every effect below the user waits for those anyway. Otherwise a request might wait for its own response.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, NodeId, Op};

use crate::circuit::{Live, WordCircuit};

/// Sets with a bit for each effect that gives a value.
pub struct Waiting {
    needed: Vec<Bits>,
    /// What every effect that depends on the node waits for.
    affordable: Vec<Bits>,
}

impl Waiting {
    pub fn new(c: &WordCircuit, live: &Live) -> Waiting {
        let gives_value = |op: &Op| {
            matches!(op, Op::Receive { .. } | Op::StateRead { .. }) || op.callee().is_some()
        };
        let sources: Vec<NodeId> =
            c.effects.iter().copied().filter(|&id| gives_value(&c[id].op)).collect();
        let count = sources.len() as u32;
        let mut needed = vec![Bits::zero(count); c.graph().len()];
        for (source, bit) in sources.into_iter().zip(0..) {
            needed[source.index()] = Bits::single_bit(count, bit);
        }
        for &id in &live.order {
            for operand in &c[id].operands {
                needed[id.index()] = needed[id.index()].or(&needed[operand.index()]);
            }
        }
        let mut affordable = vec![Bits::ones(count); c.graph().len()];
        for effect in &c.effects {
            // An effect is no source to its own operands.
            let operands = c[*effect].operands.iter().map(|operand| &needed[operand.index()]);
            affordable[effect.index()] = operands.fold(Bits::zero(count), |all, set| all.or(set));
        }
        for &id in live.order.iter().rev() {
            for operand in &c[id].operands {
                affordable[operand.index()] =
                    affordable[operand.index()].and(&affordable[id.index()]);
            }
        }
        Waiting { needed, affordable }
    }

    /// Whether `user` could come to depend on `value` without any effect waiting for more than it does.
    pub fn is_free(&self, user: NodeId, value: NodeId) -> bool {
        self.needed[value.index()].and(&self.affordable[user.index()].not()).is_zero()
    }
}
