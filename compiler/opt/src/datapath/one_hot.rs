//! Builds a priority select over words as AND-OR logic, which is smaller and shallower than a chain of selects.
//!
//! Before: `priority_sel(s, cases, default)`. After: `one_hot_sel(one_hot(s), cases and default)`, in groups.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::Circuit;
use crate::shorthand::Case;

/// A pipeline can be cut between groups, but not through one.
const GROUP: usize = 8;
/// With fewer variable arms or bits than these, the priority logic costs more than it saves.
const MIN_ARMS: usize = 4;
const MIN_WIDTH: u32 = 3;

pub fn run(c: &mut Circuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        if c[id].op != Op::PrioritySel || !c[id].ty.is_bits() {
            return None;
        }
        let operands = replaced.all(&c[id].operands);
        let (mut cases, default) = (c.cases(&operands), operands[operands.len() - 1]);
        while cases.len() > GROUP {
            cases = cases.chunks(GROUP).map(|group| merged(c, group)).collect();
        }
        Some(select(c, &cases, default))
    });
}

/// One case that stands for several. Its value does not matter when none of them holds.
fn merged(c: &mut Circuit, group: &[Case]) -> Case {
    let conditions: Operands = group.iter().map(|case| case.condition).collect();
    let (last, rest) = group.split_last().expect("a group has cases");
    Case { condition: c.apply(Op::Or, &conditions), value: select(c, rest, last.value) }
}

fn select(c: &mut Circuit, cases: &[Case], default: NodeId) -> NodeId {
    let values = || cases.iter().map(|case| case.value).chain([default]);
    if values().filter(|&value| c.constant(value).is_none()).count() < MIN_ARMS
        || c.width(default) < MIN_WIDTH
    {
        return c.priority_select(cases, default);
    }
    let conditions: Operands = cases.iter().rev().map(|case| case.condition).collect();
    let selector = c.concat(&conditions);
    let first =
        c.make(Op::OneHot { lsb_prio: true }, &[selector], Type::Bits(cases.len() as u32 + 1));
    let operands: Operands = [first].into_iter().chain(values()).collect();
    c.make(Op::OneHotSel, &operands, c[default].ty.clone())
}
