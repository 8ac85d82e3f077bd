//! The values of one run of a graph.
//!
//! An aggregate is moved out at its last use, so that an array which nothing else holds is updated in place.

use dslx_bits::Value;
use dslx_ir::{EntityRef, Graph, Node, NodeId, Op, evaluate};
use smallvec::SmallVec;

#[derive(Clone)]
pub(crate) struct Frame {
    values: Vec<Value>,
    uses: Vec<u32>,
    uses_left: Vec<u32>,
}

impl Frame {
    /// `result` counts as one more use.
    pub fn new(graph: &Graph, result: Option<NodeId>) -> Frame {
        let counts = graph.use_counts();
        let uses: Vec<u32> =
            graph.ids().map(|id| counts[id] + u32::from(Some(id) == result)).collect();
        Frame { values: vec![Value::Token; graph.len()], uses_left: uses.clone(), uses }
    }

    pub fn restart(&mut self) {
        self.uses_left.copy_from_slice(&self.uses);
    }

    pub fn get(&self, id: NodeId) -> &Value {
        &self.values[id.index()]
    }

    pub fn set(&mut self, id: NodeId, value: Value) {
        if self.uses[id.index()] > 0 {
            self.values[id.index()] = value;
        }
    }

    /// The value, for a user that keeps it. `release` must still follow.
    pub fn take(&mut self, id: NodeId) -> Value {
        let value = &mut self.values[id.index()];
        if self.uses_left[id.index()] == 1 { std::mem::take(value) } else { value.clone() }
    }

    /// Ends a node's use of its operands.
    pub fn release(&mut self, node: &Node) {
        for operand in &node.operands {
            let left = &mut self.uses_left[operand.index()];
            *left -= 1;
            if *left == 0 && !matches!(self.values[operand.index()], Value::Bits(_)) {
                self.values[operand.index()] = Value::Token;
            }
        }
    }

    /// Whether the node has no predicate, or a true one.
    pub fn is_enabled(&self, node: &Node) -> bool {
        node.predicate().is_none_or(|predicate| self.get(predicate).is_true())
    }

    pub fn evaluate_pure(&mut self, node: &Node) -> Value {
        if let Op::ArrayUpdate { .. } = node.op {
            let (mut array, element) = (self.take(node.operands[0]), self.take(node.operands[1]));
            array.array_update(
                node.operands[2..].iter().map(|&index| self.get(index).bits()),
                element,
            );
            return array;
        }
        let operands: SmallVec<[&Value; 8]> =
            node.operands.iter().map(|&operand| self.get(operand)).collect();
        evaluate(&node.op, &operands, &node.ty)
    }
}
