//! What registers, FIFOs and delay lines hold after the clock edge.

use std::sync::Arc;

use dslx_bits::Type;
use dslx_ir::{Assertion, Block, InstanceKind, Node, NodeId, Op, RegisterId, SecondaryMap};

use super::Flattener;
use crate::queue_model::shift_in;

impl Flattener<'_> {
    pub(super) fn next_registers(&mut self) -> Vec<NodeId> {
        let mut next = self.register_params.clone();
        for at in 0..self.scopes.len() {
            let block = self.scopes[at].block;
            let mut enables = SecondaryMap::<RegisterId, Option<NodeId>>::new();
            for (_, node) in block.graph.iter() {
                if let Op::RegisterWrite { register, .. } = node.op {
                    let slot = &mut next[self.scopes[at].registers[register]];
                    *slot = self.write(at, node, register, *slot, &mut enables[register]);
                }
            }
            for (id, instance) in block.instances.iter() {
                let first = self.scopes[at].children[id];
                match instance.kind {
                    InstanceKind::Fifo { config, .. } => {
                        let mut inputs = ["rst", "push_valid", "push_data", "pop_ready"]
                            .map(|port| self.input(at, id, port));
                        if block.reset.is_some_and(|reset| reset.active_low)
                            && self.scopes[at].drivers.contains_key(&(id, "rst"))
                        {
                            inputs[0] = self.builder.not(inputs[0]);
                        }
                        next[first..first + 3].copy_from_slice(
                            &self.fifo(first, config).next(&mut self.builder, inputs),
                        );
                    }
                    InstanceKind::DelayLine { latency: 1.., .. } => {
                        let input = self.input(at, id, "push_data");
                        next[first] = shift_in(&mut self.builder, next[first], input);
                    }
                    _ => {}
                }
            }
        }
        next
    }

    /// The register's value after this write. `earlier` is whether an earlier write to it fires.
    fn write(
        &mut self,
        at: usize,
        node: &Node,
        register: RegisterId,
        before: NodeId,
        earlier: &mut Option<NodeId>,
    ) -> NodeId {
        let block = self.scopes[at].block;
        let enable = match node.load_enable() {
            Some(enable) => self.built((at, enable)),
            None => self.builder.bool(true),
        };
        if let Some(earlier) = *earlier {
            let message = format!(
                "register `{}` is written twice in one cycle",
                block.registers[register].name
            );
            let (token, is_alone) =
                (self.builder.token(), self.builder.nary(Op::Nand, &[earlier, enable]));
            self.builder.node(
                Op::Assert(Arc::new(Assertion { message, label: None })),
                &[token, is_alone],
                Type::Token,
            );
        }
        *earlier = Some(earlier.map_or(enable, |earlier| self.builder.or(earlier, enable)));
        let written = self.builder.mux(enable, self.built((at, node.operands[0])), before);
        node.reset().map_or(written, |signal| {
            self.with_reset(block, register, self.built((at, signal)), written)
        })
    }

    pub(super) fn with_reset(
        &mut self,
        block: &Block,
        register: RegisterId,
        signal: NodeId,
        otherwise: NodeId,
    ) -> NodeId {
        let register = &block.registers[register];
        let (Some(reset), Some(value)) = (block.reset, &register.reset_value) else {
            return otherwise;
        };
        let value = self.builder.literal(value.clone(), register.ty.clone());
        if reset.active_low {
            self.builder.mux(signal, otherwise, value)
        } else {
            self.builder.mux(signal, value, otherwise)
        }
    }
}
