//! Removes side effects that can never happen, and conditions that always hold.
//!
//! Before: `assert(t, 1)`, `send(t, x, predicate=1)`. After: `t`, `send(t, x)`.

use dslx_ir::{ChannelRef, NodeId, Op};
use rustc_hash::FxHashSet;

use crate::circuit::WordCircuit;

pub fn run(c: &mut WordCircuit) {
    if c.effects.is_empty() {
        return;
    }
    let live = c.live();
    let idle = idle_effects(c);
    c.effects.retain(|effect| !idle.contains(effect));
    c.sweep(&live, |c, id, replaced| {
        if c[id].op.is_pure() {
            return None;
        }
        let (mut operands, ty) = (replaced.all(&c[id].operands), c[id].ty.clone());
        if !idle.contains(&id) {
            c[id].predicate().filter(|&predicate| c.is_ones(replaced.get(predicate)))?;
            operands.pop();
            return Some(c.remake(id, &operands));
        }
        Some(match c[id].op {
            Op::NextValue { .. } => c.literal(ty.zero(), ty),
            Op::Receive { .. } => {
                let zeros =
                    ty.as_tuple()?[1..].iter().map(|field| c.literal(field.zero(), field.clone()));
                let fields: Vec<NodeId> = [operands[0]].into_iter().chain(zeros).collect();
                c.make(Op::Tuple, &fields, ty)
            }
            _ => operands[0],
        })
    });
}

/// Each channel keeps one operation in each direction, since those make the ports of the design.
fn idle_effects(c: &WordCircuit) -> FxHashSet<NodeId> {
    let never = |id: NodeId| c[id].predicate().is_some_and(|predicate| c.is_zero(predicate));
    let end = |id: NodeId| Some((c[id].op.channel()?, matches!(c[id].op, Op::Send { .. })));
    let mut used: FxHashSet<(ChannelRef, bool)> =
        c.effects.iter().filter(|&&id| !never(id)).filter_map(|&id| end(id)).collect();
    let is_idle = |&id: &NodeId| match c[id].op {
        Op::Assert(_) => c.is_ones(c[id].operands[1]),
        Op::Trace(_) => c.is_zero(c[id].operands[1]),
        Op::NextValue { .. } => never(id),
        _ => never(id) && end(id).is_some_and(|end| !used.insert(end)),
    };
    c.effects.iter().copied().filter(is_idle).collect()
}
