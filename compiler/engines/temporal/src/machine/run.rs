//! One run of a machine, and its replay.

use dslx_bits::Value;
use dslx_ir::{EntityRef, NodeId, Op, evaluate};

use super::Machine;

/// The first state of a machine, and its inputs in each step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// By register.
    pub(crate) start: Vec<Value>,
    /// By step, and then by input.
    pub(crate) inputs: Vec<Vec<Value>>,
    /// It is proved that no run of this many steps fails. That is one less than its length if it is the shortest.
    pub safe_steps: usize,
}

impl Run {
    /// The number of steps, of which the last is the bad one.
    #[expect(clippy::len_without_is_empty, reason = "a run has at least its bad step")]
    pub fn len(&self) -> usize {
        self.inputs.len()
    }

    /// Whether it is proved that no shorter run fails.
    pub fn is_shortest(&self) -> bool {
        self.safe_steps + 1 == self.len()
    }

    /// The values of any nodes of the machine that made this run: by step, and then in the order of `nodes`.
    pub fn values(&self, machine: &Machine, nodes: &[NodeId]) -> Vec<Vec<Value>> {
        let (graph, is_needed) = (machine.builder.graph(), machine.cone(nodes.iter().copied()));
        let mut values = vec![Value::Token; graph.len()];
        let mut logic = Vec::new();
        for (id, node) in graph.iter().filter(|&(id, _)| is_needed[id]) {
            match &node.op {
                // One that was added after the search is zero.
                Op::Param => values[id.index()] = node.ty.zero(),
                Op::Literal(value) => values[id.index()] = value.clone(),
                _ => logic.push((id, node)),
            }
        }
        for (at, register) in machine.registers.iter().enumerate() {
            if let Some(start) = self.start.get(at).or(register.init.as_ref()) {
                values[register.now.index()] = start.clone();
            }
        }
        let registers = Vec::from_iter(machine.registers.iter().filter(|own| is_needed[own.now]));
        let step = |inputs: &Vec<Value>| {
            for (input, value) in machine.inputs.iter().zip(inputs) {
                values[input.index()] = value.clone();
            }
            for &(id, node) in &logic {
                let operands = Vec::from_iter(node.operands.iter().map(|own| &values[own.index()]));
                values[id.index()] = evaluate(&node.op, &operands, &node.ty);
            }
            let wanted = nodes.iter().map(|node| values[node.index()].clone()).collect();
            let next = Vec::from_iter(registers.iter().map(|own| values[own.next.index()].clone()));
            for (register, value) in registers.iter().zip(next) {
                values[register.now.index()] = value;
            }
            wanted
        };
        self.inputs.iter().map(step).collect()
    }

    /// Whether the assumptions hold throughout, and `bad` in the last step.
    pub(crate) fn reaches(&self, machine: &Machine, bad: NodeId) -> bool {
        let steps = self.values(machine, &[&[bad], &machine.assumptions[..]].concat());
        steps.iter().all(|step| step[1..].iter().all(Value::is_true))
            && steps.last().is_some_and(|last| last[0].is_true())
    }
}
