//! The registers of a proc's state.

use dslx_bits::Type;
use dslx_diag::Message;
use dslx_diag::catalogue::hardware;
use dslx_ir::{Assertion, NodeId, NodeMap, Op, Package, Proc, SecondaryMap, StateId, source_name};

use super::interlock::Interlock;
use crate::draft::{BlockDraft, Flop};

pub struct State {
    name: String,
    pub flop: Flop,
    pub read_stage: u32,
    /// The last stage in which the register surely still holds what the activation read. Earlier
    /// activations have done their writes by the time of the read, and later ones cannot overtake.
    pub held_until: u32,
    pub interlock: Interlock,
    /// The stage, predicate and value of each write.
    pub writes: Vec<(u32, NodeId, NodeId)>,
}

/// Moves all reads of an element to the first stage that touches it, where they see the same value.
pub fn add(
    draft: &mut BlockDraft,
    package: &Package,
    proc: &Proc,
    stages: &mut NodeMap<u32>,
) -> Result<Vec<State>, Message> {
    let mut accesses = SecondaryMap::<StateId, (Vec<NodeId>, Vec<NodeId>)>::new();
    for (id, node) in proc.graph.iter() {
        match node.op {
            Op::StateRead { state, .. } => accesses[state].0.push(id),
            Op::NextValue { state, .. } => accesses[state].1.push(id),
            _ => {}
        }
    }
    let mut states = Vec::new();
    for (id, element) in proc.state.iter() {
        let (reads, writes) = &accesses[id];
        // The read of a struct's field has the field's name, where the element has only its number.
        let name = reads.iter().find_map(|&read| proc.graph[read].name.as_deref());
        let name = name.unwrap_or(&element.name).trim_start_matches('_').to_owned();
        let has_bits = element.ty.flat_width() > 0;
        if has_bits && draft.block.reset.is_none() {
            let (code, need, help) = match draft.options.has_clock() {
                true => (hardware::NEEDS_RESET, "a reset", "name one with --reset"),
                false => (hardware::NEEDS_CLOCK, "a clock", "use --generator=pipeline"),
            };
            let pos = reads.iter().chain(writes).find_map(|&access| proc.graph[access].pos);
            let proc = source_name(&proc.name);
            let text = format!("proc `{proc}` has state (`{name}`), which needs {need}");
            return Err(Message::new(code, text).at(package.place(pos), "").help(help));
        }
        let read_stage =
            reads.iter().chain(writes).map(|&access| stages[access]).min().unwrap_or(0);
        reads.iter().for_each(|&read| stages[read] = read_stage);
        let first_write = writes.iter().map(|&write| stages[write]).min().unwrap_or(u32::MAX);
        let held_until = if draft.options.merge_registers { first_write } else { read_stage };
        // A token has no bits, but orders what depends on it.
        let is_shared = !reads.is_empty() && (has_bits || element.ty.contains_token());
        let writes = if is_shared { &writes[..] } else { &[] };
        let interlock =
            Interlock::new(draft, &name, (&proc.graph, stages), read_stage, writes, true);
        let flop = draft.control_flop(&name, &element.ty, element.init.clone());
        states.push(State { name, flop, read_stage, held_until, interlock, writes: Vec::new() });
    }
    Ok(states)
}

impl State {
    /// `is_done` is by stage.
    pub fn close(&self, draft: &mut BlockDraft, is_done: &[NodeId]) {
        let Some(&(first_stage, ..)) = self.writes.first() else {
            return draft.load(self.flop, self.flop.value, None);
        };
        let is_one_stage = self.writes.iter().all(|&(stage, ..)| stage == first_stage);
        let enable = |&(stage, predicate, _): &(u32, NodeId, NodeId)| {
            draft.and(is_done[stage as usize], predicate)
        };
        let enables: Vec<NodeId> = self.writes.iter().map(enable).collect();
        // A predicate is known long before its stage is known to be done.
        let case = |(&(_, predicate, value), &enable): (&(u32, NodeId, NodeId), &NodeId)| {
            (if is_one_stage { predicate } else { enable }, value)
        };
        let cases: Vec<(NodeId, NodeId)> = self.writes.iter().zip(&enables).map(case).collect();
        let (value, enable) = (draft.first_of(&cases), draft.any(enables.iter().copied()));
        draft.load(self.flop, value, Some(enable));
        if draft.options.invariant_assertions && enables.len() > 1 {
            let name = &self.name;
            let message = format!("State element `{name}` is written twice in one activation.");
            assert_at_most_one(
                draft,
                &enables,
                Assertion { message, label: Some(format!("{name}_has_one_write")) },
            );
        }
    }
}

fn assert_at_most_one(draft: &mut BlockDraft, conditions: &[NodeId], assertion: Assertion) {
    let (mut seen, mut clash) = (draft.bool(false), draft.bool(false));
    for &condition in conditions {
        let again = draft.and(seen, condition);
        (seen, clash) = (draft.or(seen, condition), draft.or(clash, again));
    }
    let never = draft.zero(&Type::BOOL);
    draft.assert(clash, never, assertion);
}
