//! Registers, free inputs and the logic between them, as IR.

mod blocks;
mod calls;
mod domains;
mod run;

use std::collections::BTreeSet;
use std::sync::Arc;

use dslx_bits::{Type, Value};
use dslx_ir::{Assertion, Builder, Name, NodeId, NodeMap, Op, Pos};
use rustc_hash::FxHashMap;

pub use self::blocks::{BlockWires, PowerOn};
pub use self::run::Run;

/// A system that moves in steps. In each, its inputs take any values, and then every register takes its next one.
#[derive(Default)]
pub struct Machine {
    /// For the logic. It must get only pure operations: inputs and registers come from the methods here.
    pub builder: Builder,
    pub(crate) inputs: Vec<NodeId>,
    pub(crate) registers: Vec<Register>,
    register_numbers: FxHashMap<NodeId, usize>,
    pub(crate) assumptions: Vec<NodeId>,
    /// Bits of the state, each with a register whose value counts only while it is set. They only guide the guessing.
    pub(crate) holders: Vec<(NodeId, NodeId)>,
    checks: Vec<Check>,
    /// Counts the nodes copied, since a loop that folds away still takes time.
    copied: usize,
}

pub(crate) struct Register {
    pub now: NodeId,
    pub next: NodeId,
    /// With none, it starts with any value.
    pub init: Option<Value>,
}

/// An assertion or a cover in code that was copied into a machine.
#[derive(Clone, Debug)]
pub struct Check {
    /// Which of the two it is.
    pub kind: CheckKind,
    /// One bit, which is set when the assertion fails or the cover is hit.
    pub fires: NodeId,
    /// In the package that it was copied from.
    pub pos: Option<Pos>,
}

/// What the IR says of a [`Check`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CheckKind {
    /// With its message and label.
    Assert(Arc<Assertion>),
    /// With its label.
    Cover(Name),
}

impl Machine {
    /// A machine with no inputs and no registers.
    pub fn new() -> Machine {
        Machine::default()
    }

    /// A value that is free in each step.
    pub fn input(&mut self, name: impl Into<Name>, ty: &Type) -> NodeId {
        let input = self.builder.param(name, ty.clone());
        self.inputs.push(input);
        input
    }

    /// The present value of a new register, which holds that until [`Machine::set_next`] is called. With no `init`, it
    /// starts with any value.
    pub fn register(&mut self, name: impl Into<Name>, ty: &Type, init: Option<Value>) -> NodeId {
        let now = self.builder.param(name, ty.clone());
        self.register_numbers.insert(now, self.registers.len());
        self.registers.push(Register { now, next: now, init });
        now
    }

    /// A register of one bit that starts clear.
    pub fn flag(&mut self, name: impl Into<Name>) -> NodeId {
        self.register(name, &Type::BOOL, Some(Value::from_bool(false)))
    }

    /// Says what a register, which must be one, holds in the next step.
    pub fn set_next(&mut self, register: NodeId, next: NodeId) {
        debug_assert_eq!(self.builder.ty(register), self.builder.ty(next));
        self.registers[self.register_numbers[&register]].next = next;
    }

    /// What a register holds in the next step, or `None` for any other node.
    pub fn next_of(&self, register: NodeId) -> Option<NodeId> {
        self.register_numbers.get(&register).map(|&number| self.registers[number].next)
    }

    /// Counts only the runs in which this bit is set in every step.
    pub fn assume(&mut self, bit: NodeId) {
        self.assumptions.push(bit);
    }

    /// Those of all that was copied since the last call of this, in order.
    pub fn take_checks(&mut self) -> Vec<Check> {
        std::mem::take(&mut self.checks)
    }

    /// Whether all of these bits are set.
    pub fn all(&mut self, bits: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.builder.bool(true);
        bits.into_iter().fold(start, |all, bit| self.builder.and(all, bit))
    }

    /// Whether any of these bits is set.
    pub fn any(&mut self, bits: impl IntoIterator<Item = NodeId>) -> NodeId {
        let start = self.builder.bool(false);
        bits.into_iter().fold(start, |any, bit| self.builder.or(any, bit))
    }

    /// `left & !right`
    pub fn but_not(&mut self, left: NodeId, right: NodeId) -> NodeId {
        let not_right = self.builder.not(right);
        self.builder.and(left, not_right)
    }

    /// `!premise | conclusion`
    pub fn implies(&mut self, premise: NodeId, conclusion: NodeId) -> NodeId {
        let not_premise = self.builder.not(premise);
        self.builder.or(not_premise, conclusion)
    }

    /// For each of `count` points, whether one can go on from it for ever along edges whose bits are set.
    pub(crate) fn leads_to_circle(
        &mut self,
        count: usize,
        edges: &[(usize, usize, NodeId)],
    ) -> Vec<NodeId> {
        let (always, never) = (self.builder.bool(true), self.builder.bool(false));
        let mut goes_on = vec![always; count];
        // A path with as many edges as there are points to leave from has met one twice, if it can go on.
        for _ in 0..=BTreeSet::from_iter(edges.iter().map(|edge| edge.0)).len() {
            let mut further = vec![never; count];
            for &(from, to, is_open) in edges {
                let is_way = self.builder.and(is_open, goes_on[to]);
                further[from] = self.builder.or(further[from], is_way);
            }
            goes_on = further;
        }
        goes_on
    }

    /// Gives each register, in order, another first value.
    pub(crate) fn start_from(&mut self, state: &[Value]) {
        debug_assert_eq!(state.len(), self.registers.len());
        for (register, value) in self.registers.iter_mut().zip(state) {
            register.init = Some(value.clone());
        }
    }

    /// Marks all that these nodes depend on, in this step or in earlier ones.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = NodeId>) -> NodeMap<bool> {
        let graph = self.builder.graph();
        let mut is_needed = NodeMap::<bool>::with_capacity(graph.len());
        let mut pending = Vec::from_iter(roots);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_needed[id], true) {
                pending.extend(&graph[id].operands);
                if graph[id].op == Op::Param {
                    pending.extend(self.next_of(id));
                }
            }
        }
        is_needed
    }
}
