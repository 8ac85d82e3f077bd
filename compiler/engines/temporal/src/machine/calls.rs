//! Copies IR into a machine: inlines calls, unrolls loops, and collects assertions and covers.

use dslx_bits::Bits;
use dslx_ir::{EntityRef, Function, Node, NodeId, Op, Operands, Package};

use super::{Check, CheckKind, Machine};
use crate::tuning::{MOST_OPERATIONS, WIDEST_TRIP_COUNT};

impl Machine {
    /// The result of a function, which may call those of the package. The error names a limit.
    pub fn call(
        &mut self,
        package: &Package,
        function: &Function,
        arguments: &[NodeId],
    ) -> Result<NodeId, String> {
        Ok(self.inline(package, function, arguments)?[function.result.index()])
    }

    /// The copy of each of the function's nodes.
    pub(super) fn inline(
        &mut self,
        package: &Package,
        function: &Function,
        arguments: &[NodeId],
    ) -> Result<Vec<NodeId>, String> {
        let mut copies = vec![NodeId::new(0); function.graph.len()];
        for (param, &argument) in function.params.iter().zip(arguments) {
            copies[param.index()] = argument;
        }
        for (id, node) in function.graph.iter().filter(|(_, node)| node.op != Op::Param) {
            let operands: Operands = node.operands.iter().map(|own| copies[own.index()]).collect();
            copies[id.index()] = self.copy_node(package, node, &operands)?;
        }
        Ok(copies)
    }

    /// Copies a pure node, a call, a loop, an assertion, a cover or a trace. The error names a limit.
    pub fn copy_node(
        &mut self,
        package: &Package,
        node: &Node,
        operands: &[NodeId],
    ) -> Result<NodeId, String> {
        self.copied += 1;
        if self.copied > MOST_OPERATIONS {
            return Err(format!(
                "the design has more than {MOST_OPERATIONS} operations once its loops are unrolled"
            ));
        }
        let (kind, fires) = match &node.op {
            Op::Invoke(callee) => return self.call(package, &package.functions[*callee], operands),
            Op::Map(callee) => {
                return self.map(package, &package.functions[*callee], node, operands[0]);
            }
            Op::CountedFor { body, trip_count, stride } => {
                let trips = self.builder.uint(64, *trip_count);
                let stride = self.builder.bits(Bits::from_i64(64, *stride));
                let body = &package.functions[*body];
                return self.unroll(package, body, [operands[0], trips, stride], &operands[1..]);
            }
            Op::DynamicCountedFor { body } => {
                let header = [operands[0], operands[1], operands[2]];
                return self.unroll(package, &package.functions[*body], header, &operands[3..]);
            }
            Op::Assert(assertion) => {
                (CheckKind::Assert(assertion.clone()), self.builder.not(operands[1]))
            }
            Op::Cover { label } => (CheckKind::Cover(label.clone()), operands[0]),
            Op::Trace(_) | Op::AfterAll | Op::MinDelay(_) => return Ok(self.builder.token()),
            op => {
                assert!(op.is_pure(), "a machine has no `{}`", op.mnemonic());
                return Ok(self.builder.node(op.clone(), operands, node.ty.clone()));
            }
        };
        self.checks.push(Check { kind, fires, pos: node.pos });
        Ok(self.builder.zero(&node.ty))
    }

    fn map(
        &mut self,
        package: &Package,
        function: &Function,
        node: &Node,
        array: NodeId,
    ) -> Result<NodeId, String> {
        let mut results = Vec::new();
        for at in 0..node.ty.as_array().map_or(0, |(_, size)| size) {
            let at = self.builder.uint(32, at.into());
            let element = self.builder.array_index(array, &[at]);
            results.push(self.call(package, function, &[element])?);
        }
        Ok(self.builder.node(Op::Array, &results, node.ty.clone()))
    }

    fn unroll(
        &mut self,
        package: &Package,
        body: &Function,
        [init, trips, stride]: [NodeId; 3],
        invariants: &[NodeId],
    ) -> Result<NodeId, String> {
        let trips_width = self.builder.width(trips);
        let most_trips = match self.builder.graph().as_literal_bits(trips) {
            Some(count) => count.to_u64_saturating(),
            None if trips_width <= WIDEST_TRIP_COUNT => (1 << trips_width) - 1,
            None => {
                return Err(format!(
                    "a loop's trip count is not constant, and has more than {WIDEST_TRIP_COUNT} bits"
                ));
            }
        };
        let width = body.graph.width(body.params[0]);
        let stride = self.builder.resize(stride, width, true);
        let mut arguments = [&[self.builder.uint(width, 0), init], invariants].concat();
        for trip in 0..most_trips {
            let trip = self.builder.uint(trips_width, trip);
            let (runs, first_check) =
                (self.builder.binary(Op::ULt, trip, trips), self.checks.len());
            let carry = self.call(package, body, &arguments)?;
            for check in &mut self.checks[first_check..] {
                check.fires = self.builder.and(check.fires, runs);
            }
            arguments[1] = self.builder.mux(runs, carry, arguments[1]);
            arguments[0] = self.builder.binary(Op::Add, arguments[0], stride);
            self.copied += 1;
            if self.copied > MOST_OPERATIONS {
                return Err(format!("a loop has more than {MOST_OPERATIONS} trips"));
            }
        }
        Ok(arguments[1])
    }
}
