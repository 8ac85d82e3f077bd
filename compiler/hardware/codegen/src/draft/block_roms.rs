//! Moves the register of a large table's address to behind the table, which is how an FPGA's block RAM is written.
//!
//! Synthesis would otherwise take the *next* register into the block RAM, whose long delay would then fall into the
//! next stage, where the scheduler has left no time for it.

use dslx_bits::Value;
use dslx_ir::{NodeId, Op, Operands, RegisterId};
use dslx_schedule::is_block_rom;
use rustc_hash::FxHashMap;

use super::BlockDraft;

/// What the registers of one address have in common.
#[derive(Clone, Copy, PartialEq)]
struct Timing {
    enable: Option<NodeId>,
    reset: Option<NodeId>,
}

/// An address as its registers will hold it.
struct Address {
    /// After their next load.
    next: NodeId,
    /// After a reset, which is a literal.
    initial: NodeId,
}

impl BlockDraft<'_> {
    /// Returns each read of a table, with the new register that has its value.
    pub(super) fn register_rom_words(&mut self) -> Vec<(NodeId, RegisterId)> {
        let graph = self.graph();
        let reads = graph.iter().filter_map(|(id, node)| match (&node.op, &node.operands[..]) {
            (Op::ArrayIndex { .. }, &[table, index])
                if is_block_rom(&graph[table], &self.options.target) =>
            {
                Some((id, index))
            }
            _ => None,
        });
        let mut moved = Vec::new();
        for (read, index) in Vec::from_iter(reads) {
            let mut timing = None;
            let address = self.address(index, &mut timing, &mut FxHashMap::default());
            let Some((address, Timing { enable, reset })) = address.zip(timing) else { continue };
            let node = self[read].clone();
            let outer = self.set_pos(node.pos);
            let [next, initial] = [address.next, address.initial].map(|index| {
                self.node(node.op.clone(), &[node.operands[0], index], node.ty.clone())
            });
            let initial = self.graph().as_literal(initial).cloned().filter(|_| reset.is_some());
            let flop = self.flop(node.name.as_deref().unwrap_or("rom_word"), &node.ty, initial);
            let op = Op::RegisterWrite {
                register: flop.id,
                has_load_enable: enable.is_some(),
                has_reset: reset.is_some(),
            };
            self.loads.push((op, [next].into_iter().chain(enable).chain(reset).collect()));
            self.set_pos(outer);
            moved.push((read, flop.id));
        }
        moved
    }

    /// `None` unless `id` is wiring of constants and of registers that all have one timing.
    fn address(
        &mut self,
        id: NodeId,
        timing: &mut Option<Timing>,
        known: &mut FxHashMap<NodeId, [NodeId; 2]>,
    ) -> Option<Address> {
        if let Some(&[next, initial]) = known.get(&id) {
            return Some(Address { next, initial });
        }
        let node = self[id].clone();
        let forms = match node.op {
            Op::Literal(_) => [id, id],
            Op::RegisterRead(wanted) => {
                let (enable, reset, next) =
                    self.loads.iter().find_map(|(op, operands)| match *op {
                        Op::RegisterWrite { register, has_load_enable, has_reset }
                            if register == wanted =>
                        {
                            Some((
                                has_load_enable.then(|| operands[1]),
                                has_reset.then(|| operands[operands.len() - 1]),
                                operands[0],
                            ))
                        }
                        _ => None,
                    })?;
                let own = Timing { enable, reset };
                if *timing.get_or_insert(own) != own {
                    return None;
                }
                let initial: Option<Value> = self.block.registers[wanted].reset_value.clone();
                [next, self.literal(initial.unwrap_or_else(|| node.ty.zero()), node.ty)]
            }
            _ if crate::liveness::is_wiring(self.graph(), &node) => {
                let (mut next, mut initial) = (Operands::new(), Operands::new());
                for &operand in &node.operands {
                    let address = self.address(operand, timing, known)?;
                    next.push(address.next);
                    initial.push(address.initial);
                }
                [next, initial]
                    .map(|operands| self.node(node.op.clone(), &operands, node.ty.clone()))
            }
            _ => return None,
        };
        known.insert(id, forms);
        Some(Address { next: forms[0], initial: forms[1] })
    }
}
