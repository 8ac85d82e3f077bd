//! The area of logic and registers, in the unit of the library that was measured.

use std::ops::RangeInclusive;

use dslx_ir::{Graph, Node, NodeId, Op};
use rustc_hash::FxHashMap;

use crate::curve::Curves;
use crate::operation::is_decoder;
use crate::{Family, OperationShape, Wiring, table_gates};

/// A smaller table has little to share among its bits, and a larger one takes longer to examine than to compile.
const EXAMINED_WORDS: RangeInclusive<usize> = 64..=1 << 14;
/// The width and length of the array whose index gives the area of one select.
const TYPICAL_SIZE: u32 = 32;

/// The area of each family of operations, and of a register.
#[derive(Clone, Debug, PartialEq)]
pub struct Areas {
    pub(crate) curves: Curves,
    /// Of one bit.
    pub register: f64,
}

impl Areas {
    /// The sum over the operations, as if synthesis shared nothing among them.
    pub fn of_logic(&self, graph: &Graph) -> f64 {
        self.of_wired_logic(graph, &Wiring::new(graph))
    }

    /// The same, for a graph whose wiring is at hand.
    pub fn of_wired_logic(&self, graph: &Graph, wiring: &Wiring) -> f64 {
        let logic = graph.iter().filter(|&(id, _)| wiring.is_logic(id));
        let mut tables = FxHashMap::default();
        logic
            .filter_map(|(_, node)| self.of_node(graph, wiring, node, &mut tables))
            .fold(0.0, |a, b| a + b)
    }

    /// `tables` keeps what has been worked out for each, since one may have many reads.
    fn of_node(
        &self,
        graph: &Graph,
        wiring: &Wiring,
        node: &Node,
        tables: &mut FxHashMap<NodeId, u64>,
    ) -> Option<f64> {
        let is_bitwise = matches!(node.op, Op::And | Op::Or | Op::Nand | Op::Nor | Op::Xor);
        let operands =
            node.operands.iter().filter(|&&operand| !(is_bitwise && wiring.is_constant(operand)));
        let operand_widths: Vec<u32> = operands.map(|&operand| wiring.width(operand)).collect();
        let (mnemonic, result_width) = match node.op {
            Op::UMulp | Op::SMulp => ("umul", node.width() / 2),
            Op::Shll | Op::Shrl if is_decoder(graph, node.operands[0]) => ("decode", node.width()),
            Op::BitSliceUpdate => ("shll", node.width()),
            Op::ArraySlice => ("array_index", node.width()),
            Op::ArrayUpdate { .. } => ("array_update", operand_widths[1]),
            Op::Not
            | Op::Neg
            | Op::And
            | Op::Or
            | Op::Xor
            | Op::Nand
            | Op::Nor
            | Op::AndReduce
            | Op::OrReduce
            | Op::XorReduce
            | Op::Add
            | Op::Sub
            | Op::UMul
            | Op::SMul
            | Op::UDiv
            | Op::SDiv
            | Op::UMod
            | Op::SMod
            | Op::Eq
            | Op::Ne
            | Op::ULt
            | Op::ULe
            | Op::UGt
            | Op::UGe
            | Op::SLt
            | Op::SLe
            | Op::SGt
            | Op::SGe
            | Op::Shll
            | Op::Shrl
            | Op::Shra
            | Op::DynamicBitSlice
            | Op::Decode
            | Op::Encode
            | Op::OneHot { .. }
            | Op::Sel { .. }
            | Op::OneHotSel
            | Op::PrioritySel
            | Op::Gate
            | Op::ArrayIndex { .. } => (node.op.mnemonic(), node.width()),
            // Wires, calls, ports and checks have no cells of their own.
            Op::Literal(_)
            | Op::Identity
            | Op::Reverse
            | Op::ZeroExt
            | Op::SignExt
            | Op::BitSlice { .. }
            | Op::Concat
            | Op::Array
            | Op::ArrayConcat
            | Op::Tuple
            | Op::TupleIndex(_)
            | Op::AfterAll
            | Op::MinDelay(_)
            | Op::Invoke(_)
            | Op::Map(_)
            | Op::CountedFor { .. }
            | Op::DynamicCountedFor { .. }
            | Op::Param
            | Op::Send { .. }
            | Op::Receive { .. }
            | Op::StateRead { .. }
            | Op::NextValue { .. }
            | Op::Assert(_)
            | Op::Cover { .. }
            | Op::Trace(_)
            | Op::InputPort(_)
            | Op::OutputPort(_)
            | Op::RegisterRead(_)
            | Op::RegisterWrite { .. }
            | Op::InstantiationInput { .. }
            | Op::InstantiationOutput { .. } => return None,
        };
        let mut elements = operand_widths.first()?.checked_div(result_width)?;
        let mut most = f64::MAX;
        if mnemonic == "array_index" && wiring.is_constant(node.operands[0]) {
            elements = self.curves.table_choices(elements);
            most = self.of_contents(graph, node, tables).unwrap_or(most);
        }
        let size =
            OperationShape { mnemonic, result_width, operand_widths: &operand_widths, elements }
                .size()?;
        let copies = if is_bitwise { result_width } else { 1 };
        let one = self.curves.families[size.family as usize].at(size.width, size.count);
        Some(one.min(most).max(0.0) * f64::from(copies))
    }

    /// What the contents of the table that this node reads take, if they are examined.
    fn of_contents(
        &self,
        graph: &Graph,
        read: &Node,
        tables: &mut FxHashMap<NodeId, u64>,
    ) -> Option<f64> {
        let (words, width) = (graph.as_literal(read.operands[0])?.elements(), read.ty.as_bits()?);
        if read.operands.len() != 2 || !EXAMINED_WORDS.contains(&words.len()) {
            return None;
        }
        let examine = || table_gates(words.len(), width, |at, bit| words[at].bits().bit(bit));
        let gates = *tables.entry(read.operands[0]).or_insert_with(examine);
        let array =
            self.curves.families[Family::ArrayIndex as usize].at(TYPICAL_SIZE, TYPICAL_SIZE);
        Some(gates as f64 * array / f64::from(TYPICAL_SIZE * TYPICAL_SIZE))
    }
}
