//! Hands terms and registers to the search for invariants.

use dslx_bits::{Type, Value};
use dslx_ir::{NodeId, Op};
use dslx_temporal::Machine;
use rustc_hash::FxHashMap;

use super::{Register, Terms};

impl Terms {
    /// A machine in which every other variable is an input, and its node for each term under the roots.
    pub fn machine(
        &self,
        registers: &[Register],
        roots: &[NodeId],
    ) -> (Machine, FxHashMap<NodeId, NodeId>) {
        let (mut machine, mut copies) = (Machine::new(), FxHashMap::default());
        for register in registers {
            let (ty, init) =
                (Type::Bits(self.width(register.value)), register.init.clone().map(Value::Bits));
            copies.insert(register.value, machine.register(&*register.name, &ty, init));
        }
        let roots = registers.iter().map(|each| each.next).chain(roots.iter().copied());
        let mut cone = Vec::from_iter(self.cone_until(roots, |term| copies.contains_key(&term)));
        cone.sort_unstable();
        for term in cone {
            let node = &self[term];
            let operands = Vec::from_iter(node.operands.iter().map(|operand| copies[operand]));
            let copy = match node.op {
                Op::Param => machine.input("", &node.ty),
                _ => machine.builder.copy(node, &operands),
            };
            copies.insert(term, copy);
        }
        registers.iter().for_each(|each| machine.set_next(copies[&each.value], copies[&each.next]));
        (machine, copies)
    }
}
