//! Builds a select among many words as AND-OR logic, which is smaller and shallower than two-way selects.
//!
//! Before: `priority_sel(s, cases, default)`. After: `one_hot_sel(one_hot(s), cases and default)`, in groups. Arms
//! that are ready early are joined first, so that they share one register while a slow arm is still at work.

use dslx_bits::Type;
use dslx_ir::{NodeId, Op, Operands};

use crate::circuit::WordCircuit;
use crate::shorthand::Case;
use crate::tuning::gates;
use crate::tuning::one_hot::{GROUP, MAX_ARMS, MIN_ARMS, MIN_WIDTH};

pub fn run(c: &mut WordCircuit) {
    c.sweep(&c.live(), |c, id, replaced| {
        if c[id].as_select().is_none() || !c[id].ty.is_bits() {
            return None;
        }
        let operands = replaced.all(&c[id].operands);
        match c[id].op {
            Op::PrioritySel => {
                let (mut cases, default) = (c.cases(&operands), operands[operands.len() - 1]);
                while cases.len() > GROUP {
                    cases = cases.chunks(GROUP).map(|group| merged(c, group)).collect();
                }
                Some(select(c, &cases, default))
            }
            Op::OneHotSel => {
                let cases = c.cases(&operands);
                (!cases.is_empty()).then(|| by_arrival(c, cases))
            }
            _ => decoded(c, operands[0], &operands[1..]),
        }
    });
}

fn pays(c: &WordCircuit, arms: &[NodeId]) -> bool {
    arms.iter().filter(|&&arm| c.constant(arm).is_none()).count() >= MIN_ARMS
        && c.width(arms[0]) >= MIN_WIDTH
}

/// The last arm also takes every number beyond its own.
fn decoded(c: &mut WordCircuit, selector: NodeId, arms: &[NodeId]) -> Option<NodeId> {
    if arms.len() > MAX_ARMS || !pays(c, arms) || c.width(arms[0]) < 2 * MIN_WIDTH {
        return None;
    }
    let (&last, others) = arms.split_last()?;
    let case = |(number, &value)| Case { condition: c.equals(selector, number), value };
    let mut cases: Vec<Case> = (0..).zip(others).map(case).collect();
    let number = c.uint(c.width(selector), others.len() as u64);
    cases.push(Case { condition: c.compare(Op::UGe, selector, number), value: last });
    Some(by_arrival(c, cases))
}

/// The OR of the cases whose conditions hold. There is at least one case.
fn by_arrival(c: &mut WordCircuit, cases: Vec<Case>) -> NodeId {
    let latest = cases.iter().map(|case| c.arrival(case.value)).max().unwrap_or(0);
    let (early, late): (Vec<Case>, Vec<Case>) =
        cases.iter().partition(|case| latest - c.arrival(case.value) > c.gates(gates::SHORT_WAIT));
    if early.len() < 2 {
        return in_groups(c, &cases);
    }
    let halves = [early, late].map(|half| in_groups(c, &half));
    c.apply(Op::Or, &halves)
}

fn in_groups(c: &mut WordCircuit, cases: &[Case]) -> NodeId {
    let groups: Operands = cases.chunks(MAX_ARMS).map(|group| c.one_hot_select(group)).collect();
    c.balanced(&Op::Or, &groups)
}

/// One case that stands for several. Its value does not matter when none of them holds.
fn merged(c: &mut WordCircuit, group: &[Case]) -> Case {
    let conditions: Operands = group.iter().map(|case| case.condition).collect();
    let (last, rest) = group.split_last().expect("a group has cases");
    Case { condition: c.apply(Op::Or, &conditions), value: select(c, rest, last.value) }
}

fn select(c: &mut WordCircuit, cases: &[Case], default: NodeId) -> NodeId {
    let arms: Operands = cases.iter().map(|case| case.value).chain([default]).collect();
    if !pays(c, &arms) {
        return c.priority_select(cases, default);
    }
    let conditions: Operands = cases.iter().rev().map(|case| case.condition).collect();
    let selector = c.concat(&conditions);
    let first = c.make(Op::OneHot { lsb_prio: true }, &[selector], Type::Bits(arms.len() as u32));
    let exclusive = c.cases(&[&[first], &arms[..]].concat());
    by_arrival(c, exclusive)
}
