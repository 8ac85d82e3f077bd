//! Lets operations that never matter at the same time use one unit.
//!
//! Before: `if p { a * b } else { c * d }`. After: `(if p { a } else { c }) * (if p { b } else { d })`.
//!
//! In a proc, operations share only if no effect has to wait for more because of it, and no loop takes in more logic.

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{EntityRef, NodeId, Op, Operands};
use rustc_hash::FxHashMap;

use crate::circuit::{Live, WordCircuit};
use crate::context::{Clue, Contexts, contradiction};
use crate::loops::Loops;
use crate::shorthand::Case;
use crate::tuning::gates;
use crate::tuning::share::{ADDER_AREA, MAX_MEMBERS, MAX_OPEN_GROUPS, MIN_ADDER_WIDTH};
use crate::waiting::Waiting;

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Multiplier,
    Quotient,
    Remainder,
    Shifter,
    Adder,
}

/// An operation, with its operands in the order that needs the fewest selects.
struct Member {
    op: Op,
    sides: [NodeId; 2],
    width: u32,
}

pub fn run(c: &mut WordCircuit) {
    share_by_context(c);
    share_under_selects(c);
}

/// Finds operations however far below their selects, but only those that no other such operation feeds.
fn share_by_context(c: &mut WordCircuit) {
    let mut analysis = None;
    for unit in [Unit::Multiplier, Unit::Quotient, Unit::Remainder, Unit::Shifter, Unit::Adder] {
        let (live, contexts) = &*analysis.get_or_insert_with(|| {
            let live = c.live();
            let contexts = Contexts::new(c, &live);
            (live, contexts)
        });
        let mut results = FxHashMap::default();
        for members in
            groups(c, live, contexts, unit).into_iter().filter(|members| members.len() > 1)
        {
            c.set_pos(c[members[0]].pos);
            let conditions: Vec<NodeId> =
                (0..members.len()).map(|at| condition(c, contexts, &members, at)).collect();
            results.extend(members.iter().copied().zip(build(c, unit, &members, &conditions)));
        }
        if !results.is_empty() {
            c.sweep(live, |_, id, _| results.get(&id).copied());
            analysis = None;
        }
    }
}

/// Finds the two arms of one select, at any depth of the design.
fn share_under_selects(c: &mut WordCircuit) {
    let live = c.live();
    let loops = c.loops(&live);
    c.sweep(&live, |c, id, replaced| {
        let mux =
            c.as_mux(id).filter(|mux| live.uses(mux.on_true) + live.uses(mux.on_false) == 2)?;
        // An arm that is feed-forward would join the loop of the condition, or that of the other arm.
        let is_inside = |part: NodeId| loops.feeds_back(part, id);
        if loops.of(id).is_some()
            && [mux.condition, mux.on_true, mux.on_false].into_iter().any(is_inside)
            && !(is_inside(mux.on_true) && is_inside(mux.on_false))
        {
            return None;
        }
        let [condition, arms @ ..] =
            [mux.condition, mux.on_true, mux.on_false].map(|node| replaced.get(node));
        // Adders of constants are worth joining too, since the select between the constants is free.
        let [unit, other] = arms.map(|arm| match c[arm].op {
            Op::Add => Some(Unit::Adder),
            _ => unit_of(c, arm),
        });
        let unit =
            unit.filter(|&unit| other == Some(unit) && is_in_time(c, unit, condition, arms))?;
        (area(c, unit, &arms) < area(c, unit, &arms[..1]) + area(c, unit, &arms[1..])).then(|| {
            let results = build(c, unit, &arms, &[condition, condition]);
            c.mux(condition, results[0], results[1])
        })
    });
}

/// Whether a select in front of the unit would hold it up by little.
fn is_in_time(c: &WordCircuit, unit: Unit, condition: NodeId, pair: [NodeId; 2]) -> bool {
    let operands = pair.iter().flat_map(|&member| &c[member].operands);
    let inputs_arrive = operands.map(|&operand| c.arrival(operand)).max().unwrap_or(0);
    let slack = c.gates(if unit == Unit::Adder { gates::SELECT } else { gates::SHORT_WAIT });
    c.arrival(condition) <= inputs_arrive.saturating_add(slack)
}

fn aligned(c: &WordCircuit, members: &[NodeId]) -> Vec<Member> {
    let commutes = |id: NodeId| matches!(c[id].op, Op::Add | Op::UMul | Op::SMul);
    let model =
        &c[members.iter().copied().find(|&id| !commutes(id)).unwrap_or(members[0])].operands;
    let member = |&id: &NodeId| {
        let [left, right] = [0, 1].map(|at| c[id].operands[at]);
        let is_crossed =
            commutes(id) && left != model[0] && (left == model[1] || right == model[0]);
        let sides = if is_crossed { [right, left] } else { [left, right] };
        Member { op: c[id].op.clone(), sides, width: c.width(id) }
    };
    members.iter().map(member).collect()
}

fn unit_of(c: &WordCircuit, id: NodeId) -> Option<Unit> {
    let is_variable = |at: usize| c.constant(c[id].operands[at]).is_none();
    match c[id].op {
        Op::UMul | Op::SMul if is_variable(1) => Some(Unit::Multiplier),
        Op::UDiv if is_variable(1) => Some(Unit::Quotient),
        Op::UMod if is_variable(1) => Some(Unit::Remainder),
        Op::Shll | Op::Shrl | Op::Shra if is_variable(0) => Some(Unit::Shifter),
        Op::Add | Op::Sub if c.width(id) < MIN_ADDER_WIDTH => None,
        Op::Add | Op::Sub if is_variable(0) && is_variable(1) => Some(Unit::Adder),
        _ => None,
    }
}

/// No member, and no clue that tells members apart, depends on a member. So sharing makes no cycle, and those
/// clues keep their values.
fn groups(c: &WordCircuit, live: &Live, contexts: &Contexts, unit: Unit) -> Vec<Vec<NodeId>> {
    let mut is_downstream = vec![false; c.graph().len()];
    let mut candidates = Vec::new();
    for &id in &live.order {
        is_downstream[id.index()] =
            c[id].operands.iter().any(|operand| is_downstream[operand.index()]);
        if !is_downstream[id.index()] && !contexts.of(id).is_empty() && unit_of(c, id) == Some(unit)
        {
            is_downstream[id.index()] = true;
            candidates.push(id);
        }
    }
    if candidates.len() < 2 {
        return Vec::new();
    }
    let (waiting, loops) = (Waiting::new(c, live), c.loops(live));
    candidates.sort_by_key(|&id| std::cmp::Reverse(area(c, unit, &[id])));
    let mut groups: Vec<Vec<NodeId>> = Vec::new();
    for id in candidates {
        let clue = |earlier: NodeId, later: NodeId| {
            contradiction(c, contexts.of(earlier), contexts.of(later))
        };
        let is_told_apart = |&member: &NodeId| {
            clue(member, id).is_some_and(|clue: Clue| {
                !is_downstream[clue.node.index()] && is_in_time(c, unit, clue.node, [member, id])
            })
        };
        let accepts = |members: &&mut Vec<NodeId>| {
            members.len() < MAX_MEMBERS
                && members.iter().all(is_told_apart)
                && may_join(&waiting, &loops, members, id, |earlier, later| {
                    clue(earlier, later).map(|clue| clue.node)
                })
                && 4 * area(c, unit, &[members, &[id][..]].concat())
                    < 4 * area(c, unit, members) + 3 * area(c, unit, &[id])
        };
        match groups.iter_mut().rev().take(MAX_OPEN_GROUPS).find(accepts) {
            Some(members) => members.push(id),
            None => groups.push(vec![id]),
        }
    }
    groups
}

/// Whether every member can afford all that the shared unit would read: the operands of each member, and the node that
/// tells each pair of them apart. They must also be in one loop, or in none.
fn may_join(
    waiting: &Waiting,
    loops: &Loops,
    members: &[NodeId],
    newcomer: NodeId,
    clue: impl Fn(NodeId, NodeId) -> Option<NodeId>,
) -> bool {
    let all = [members, &[newcomer]].concat();
    let pairs =
        all.iter().enumerate().flat_map(|(at, &a)| all[at + 1..].iter().map(move |&b| (a, b)));
    let mut inputs =
        pairs.filter_map(|(earlier, later)| clue(earlier, later)).chain(all.iter().copied());
    loops.of(newcomer) == loops.of(members[0])
        && inputs.all(|input| all.iter().all(|&member| waiting.is_free(member, input)))
}

/// The area of one unit for all of these, with the selects in front of it.
fn area(c: &WordCircuit, unit: Unit, members: &[NodeId]) -> u64 {
    let members = &aligned(c, members);
    let widths = [0, 1].map(|at| u64::from(operand_width(c, members, at)));
    let selects = [0, 1].map(|at| {
        let mut distinct: Operands = members.iter().map(|member| member.sides[at]).collect();
        distinct.sort_unstable();
        distinct.dedup();
        (distinct.len() as u64 - 1) * widths[at]
    });
    let has = |op: Op| members.iter().any(|member| member.op == op);
    let is_mixed = |op: Op| u64::from(members.iter().any(|member| member.op != op) && has(op));
    let core = match unit {
        Unit::Multiplier | Unit::Quotient | Unit::Remainder => ADDER_AREA * widths[0] * widths[1],
        Unit::Shifter => {
            widths[0] * (widths[1].min(ceil_log2(widths[0]).into()) + 2 * is_mixed(Op::Shll))
        }
        Unit::Adder => widths[0] * (ADDER_AREA + is_mixed(Op::Sub)),
    };
    core + selects[0] + selects[1]
}

fn operand_width(c: &WordCircuit, members: &[Member], at: usize) -> u32 {
    members.iter().map(|member| c.width(member.sides[at])).max().unwrap_or(0)
}

/// True when this member matters, and false when a later one does.
fn condition(c: &mut WordCircuit, contexts: &Contexts, members: &[NodeId], at: usize) -> NodeId {
    let mut tests = Operands::from_slice(&[c.bool(true)]);
    for &later in &members[at + 1..] {
        let clue = contradiction(c, contexts.of(members[at]), contexts.of(later))
            .expect("members are exclusive");
        tests.push(c.equals(clue.node, clue.value));
    }
    c.apply(Op::And, &tests)
}

/// The new value of each member.
fn build(
    c: &mut WordCircuit,
    unit: Unit,
    members: &[NodeId],
    conditions: &[NodeId],
) -> Vec<NodeId> {
    let members = &aligned(c, members);
    let choose = |c: &mut WordCircuit,
                  input: &dyn Fn(&mut WordCircuit, &Op, &[NodeId]) -> NodeId| {
        let case = |(member, &condition): (&Member, &NodeId)| Case {
            condition,
            value: input(c, &member.op, &member.sides),
        };
        let mut cases: Vec<Case> = members.iter().zip(conditions).map(case).collect();
        let last = cases.pop().expect("a group has members");
        c.priority_select(&cases, last.value)
    };
    let has = |op: Op| members.iter().any(|member| member.op == op);
    let widths = [0, 1].map(|at| operand_width(c, members, at));
    let is_mirrored = unit == Unit::Shifter && members.iter().any(|member| member.op != Op::Shll);
    let shared = match unit {
        Unit::Multiplier => {
            let signed = has(Op::SMul);
            let sign_room = u32::from(signed && has(Op::UMul));
            let factors = [0, 1].map(|at| {
                choose(c, &|c, op, operands| {
                    c.resize(operands[at], widths[at] + sign_room, *op == Op::SMul)
                })
            });
            let width = members.iter().map(|member| member.width).max().unwrap_or(0);
            c.make(if signed { Op::SMul } else { Op::UMul }, &factors, Type::Bits(width))
        }
        Unit::Quotient | Unit::Remainder => {
            let sides = [0, 1]
                .map(|at| choose(c, &|c, _, operands| c.resize(operands[at], widths[at], false)));
            c.apply(members[0].op.clone(), &sides)
        }
        // a - b = a + !b + 1
        Unit::Adder => {
            let left = choose(c, &|c, _, operands| c.resize(operands[0], widths[0], false));
            let right = choose(c, &|c, _, operands| c.resize(operands[1], widths[0], false));
            let subtracts = choose(c, &|c, op, _| c.bool(*op == Op::Sub));
            match c.constant(subtracts).map(|bit| bit.is_one()) {
                Some(always) => c.apply(if always { Op::Sub } else { Op::Add }, &[left, right]),
                None => {
                    let inversion = c.resize(subtracts, widths[0], true);
                    let right = c.xor(right, inversion);
                    c.add_with_carry(left, right, subtracts)
                }
            }
        }
        // Every shift is an arithmetic one to the right of a value with its fill bit on top; a left one is mirrored.
        Unit::Shifter => {
            let value = choose(c, &|c, op, operands| {
                let value = if *op == Op::Shll && is_mirrored {
                    c.apply(Op::Reverse, &operands[..1])
                } else {
                    operands[0]
                };
                c.resize(value, widths[0], *op == Op::Shra)
            });
            let fill = choose(c, &|c, op, operands| {
                if *op == Op::Shra { c.msb(operands[0]) } else { c.bool(false) }
            });
            let operands = [
                c.concat(&[fill, value]),
                choose(c, &|c, _, operands| c.resize(operands[1], widths[1], false)),
            ];
            c.apply(if is_mirrored { Op::Shra } else { Op::Shll }, &operands)
        }
    };
    let result = |member: &Member| {
        let low = c.slice(shared, 0, member.width);
        if is_mirrored && member.op == Op::Shll { c.apply(Op::Reverse, &[low]) } else { low }
    };
    members.iter().map(result).collect()
}
