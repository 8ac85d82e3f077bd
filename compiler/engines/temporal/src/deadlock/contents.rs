//! Tells a machine when each register of a buffer, a FIFO or a stage holds a value.
//!
//! The lengths in the headers that are on their way often add up to the words that are, and the stale values in empty
//! slots would hide that. This goes by the names that the code generator gives. A wrong guess only loses a relation.

use std::collections::BTreeMap;

use dslx_ir::{NodeId, Op};

use crate::Machine;

/// `registers` are by their paths.
pub(super) fn declare_contents(m: &mut Machine, registers: &BTreeMap<&str, NodeId>) {
    for (&path, &register) in registers {
        if let Some(is_held) = is_held(m, registers, path).filter(|&own| own != register) {
            m.holders.push((is_held, register));
        }
    }
}

fn is_held(m: &mut Machine, registers: &BTreeMap<&str, NodeId>, path: &str) -> Option<NodeId> {
    let find = |path: String| {
        registers.get(path.as_str()).copied().filter(|&own| m.builder.ty(own).is_bits())
    };
    let flag = |path: String| find(path).filter(|&own| m.builder.width(own) == 1);
    if let Some(store) = path.strip_suffix("_reg") {
        return flag(format!("{store}_full"));
    }
    let slot =
        path.rsplit_once("_slot").and_then(|(store, at)| Some((store, at.parse::<u64>().ok()?)));
    let Some((store, slot)) = slot else {
        let name = path.rsplit("::").next()?;
        return flag(format!(
            "{}{}_valid",
            &path[..path.len() - name.len()],
            name.split('_').next()?
        ));
    };
    let depth =
        (0u64..).find(|at| !registers.contains_key(format!("{store}_slot{at}").as_str()))?;
    let (head, count) = (find(format!("{store}_head"))?, find(format!("{store}_count"))?);
    let builder = &mut m.builder;
    let width = builder.width(head).max(builder.width(count)) + 2;
    let [head, count] = [head, count].map(|own| builder.resize(own, width, false));
    let (end, [slot, wrapped]) = (
        builder.binary(Op::Add, head, count),
        [slot, slot + depth].map(|own| builder.uint(width, own)),
    );
    let is_before_head = builder.binary(Op::ULt, slot, head);
    let place = builder.mux(is_before_head, wrapped, slot);
    Some(builder.binary(Op::ULt, place, end))
}
