//! Cuts long chains of vector operations, to keep compiling quick.
//!
//! At every node LLVM's instruction selector looks six levels back for known bits, again and again. In a deep
//! datapath that is most of the compile time, and finds nothing that our optimiser has not. It cannot look through a
//! fence, which costs no instruction.

use dslx_ir::{Graph, NodeId, NodeMap, Op};
use inkwell::intrinsics::Intrinsic;
use inkwell::module::Module;

use crate::error::Result;
use crate::tuning::LONGEST_CHAIN;
use crate::words::{Word, Words};

/// The narrowest vector that the CPU has, in bits.
const NARROWEST_VECTOR: u32 = 128;

pub(crate) struct Fences<'a, 'c> {
    graph: &'a Graph,
    module: &'a Module<'c>,
    words: Words<'a, 'c>,
    /// The longest chain with no fence that ends at each node.
    depths: NodeMap<u32>,
}

impl<'a, 'c> Fences<'a, 'c> {
    pub fn new(graph: &'a Graph, module: &'a Module<'c>, words: Words<'a, 'c>) -> Self {
        Fences { graph, module, words, depths: NodeMap::new() }
    }

    /// A node's value, behind a fence if it ends a long chain.
    pub fn guard<W: Word<'c>>(&mut self, id: NodeId, value: W) -> Result<W> {
        let (node, Words { context, builder, lanes }) = (&self.graph[id], self.words);
        let depth =
            node.operands.iter().map(|&operand| self.depths[operand] + 1).max().unwrap_or(0);
        // Slices and concatenations stay open, since LLVM finds rotations in them.
        let is_arithmetic =
            matches!(node.op, Op::Add | Op::Sub | Op::Xor | Op::Or | Op::Sel { .. });
        let (width, bits) = (node.width(), node.width() * lanes);
        if depth < LONGEST_CHAIN
            || !is_arithmetic
            || lanes == 1
            || !width.is_power_of_two()
            || bits < NARROWEST_VECTOR
        {
            self.depths[id] = depth;
            return Ok(value);
        }
        // LLVM only has fences for floats.
        let floats = context.f32_type().vec_type(bits / 32);
        let fence = Intrinsic::find("llvm.arithmetic.fence")
            .and_then(|fence| fence.get_declaration(self.module, &[floats.into()]));
        let fenced = builder.build_call(
            fence.ok_or("LLVM has no fence")?,
            &[builder.build_bit_cast(value, floats, "")?.into()],
            "",
        )?;
        Words::cast(builder.build_bit_cast(
            fenced.try_as_basic_value().unwrap_basic(),
            self.words.ty::<W>(width)?,
            "",
        )?)
    }
}
