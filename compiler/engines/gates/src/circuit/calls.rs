//! Walks graphs: inlines calls, unrolls loops and collects assertions.

use dslx_bits::Bits;
use dslx_ir::{FuncId, Graph, Node, NodeId, NodeMap, Op, Package};

use super::{Check, Circuit, TooLarge, Tree};

const MAX_WORK: u64 = 1 << 24;
/// A loop whose trip count is an input is unrolled for every count that the input can hold.
const MAX_TRIP_COUNT_WIDTH: u32 = 12;

impl Circuit {
    /// A circuit that gives up after about this many operations.
    pub fn within(most_work: u64) -> Circuit {
        Circuit { most_work: Some(most_work), ..Circuit::default() }
    }

    /// The function's result for these arguments. Its assertions go to `take_checks`.
    pub fn call(
        &mut self,
        package: &Package,
        id: FuncId,
        arguments: &[Tree],
    ) -> Result<Tree, TooLarge> {
        let function = &package.functions[id];
        let mut values = NodeMap::with_capacity(function.graph.len());
        function
            .params
            .iter()
            .zip(arguments)
            .for_each(|(&param, argument)| values[param] = argument.clone());
        for (id, node) in function.graph.iter().filter(|(_, node)| node.op != Op::Param) {
            values[id] = self.lower(package, node, &values)?;
        }
        Ok(std::mem::take(&mut values[function.result]))
    }

    /// The values of some nodes of any graph. What comes from outside it, such as state or a received value, is free.
    pub fn cone(
        &mut self,
        package: &Package,
        graph: &Graph,
        roots: &[NodeId],
    ) -> Result<Vec<Tree>, TooLarge> {
        let is_free = |node: &Node| {
            let is_foreign = node
                .op
                .callee()
                .is_some_and(|callee| package.functions[callee].attributes.foreign.is_some());
            node.op.is_source() || node.op.has_side_effect() || is_foreign
        };
        let mut is_needed = NodeMap::<bool>::with_capacity(graph.len());
        roots.iter().for_each(|&root| is_needed[root] = true);
        for (id, node) in graph.iter().rev() {
            if is_needed[id] && !is_free(node) {
                node.operands.iter().for_each(|&operand| is_needed[operand] = true);
            }
        }
        let mut values = NodeMap::with_capacity(graph.len());
        for (id, node) in graph.iter().filter(|&(id, _)| is_needed[id]) {
            values[id] = if is_free(node) {
                self.input(id.to_string(), &node.ty)
            } else {
                self.lower(package, node, &values)?
            };
        }
        Ok(roots.iter().map(|&root| values[root].clone()).collect())
    }

    fn lower(
        &mut self,
        package: &Package,
        node: &Node,
        values: &NodeMap<Tree>,
    ) -> Result<Tree, TooLarge> {
        self.work += 1 + node.ty.leaf_count() / 16;
        let limit = self.most_work.unwrap_or(MAX_WORK);
        if self.work + self.graph().len() as u64 > limit {
            return Err(TooLarge(format!(
                "the design has more than {limit} operations once its loops are unrolled"
            )));
        }
        let operands: Vec<Tree> =
            node.operands.iter().map(|&operand| values[operand].clone()).collect();
        Ok(match &node.op {
            Op::Invoke(callee) => self.call(package, *callee, &operands)?,
            Op::Map(callee) => {
                let elements = operands[0].members().iter();
                elements
                    .map(|element| self.call(package, *callee, std::slice::from_ref(element)))
                    .collect::<Result<_, _>>()?
            }
            Op::CountedFor { body, trip_count, stride } => {
                let (trips, stride) = (
                    self.builder.uint(64, *trip_count),
                    self.builder.bits(Bits::from_i64(64, *stride)),
                );
                self.unroll(package, *body, &operands[0], [trips, stride], &operands[1..])?
            }
            Op::DynamicCountedFor { body } => self.unroll(
                package,
                *body,
                &operands[0],
                [operands[1].leaf(), operands[2].leaf()],
                &operands[3..],
            )?,
            Op::Assert(assertion) => {
                self.checks.push(Check {
                    holds: operands[1].leaf(),
                    assertion: assertion.clone(),
                    pos: node.pos,
                });
                Tree::default()
            }
            Op::Cover { .. } | Op::Trace(_) => Tree::default(),
            _ => self.lower_pure(node, &operands),
        })
    }

    fn unroll(
        &mut self,
        package: &Package,
        body: FuncId,
        init: &Tree,
        [trips, stride]: [NodeId; 2],
        invariants: &[Tree],
    ) -> Result<Tree, TooLarge> {
        let most_trips = match (self.graph().as_literal_bits(trips), self.builder.width(trips)) {
            (Some(count), _) => count.to_u64_saturating(),
            (None, width @ ..=MAX_TRIP_COUNT_WIDTH) => (1 << width) - 1,
            (None, _) => {
                return Err(TooLarge(format!(
                    "a loop's trip count is not constant, and has more than {MAX_TRIP_COUNT_WIDTH} bits"
                )));
            }
        };
        let function = &package.functions[body];
        let width = function.graph.width(function.params[0]);
        let stride = self.resize(stride, width, true);
        let mut arguments =
            [&[Tree::Leaf(self.builder.uint(width, 0)), init.clone()], invariants].concat();
        for trip in 0..most_trips {
            let trip = self.builder.uint(self.builder.width(trips), trip);
            let runs = self.builder.binary(Op::ULt, trip, trips);
            let (first_check, is_skipped) = (self.checks.len(), self.not(runs));
            let carry = self.call(package, body, &arguments)?;
            for check in &mut self.checks[first_check..] {
                check.holds = self.builder.or(check.holds, is_skipped);
            }
            arguments[1] = self.choose(runs, &carry, &arguments[1]);
            arguments[0] = Tree::Leaf(self.builder.binary(Op::Add, arguments[0].leaf(), stride));
            self.work += 1;
        }
        Ok(arguments.swap_remove(1))
    }
}
