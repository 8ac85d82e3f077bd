//! A rough delay for each operation, enough to tell early signals from late ones. The unit is one simple gate.

use dslx_bits::{Type, ceil_log2};
use dslx_ir::{NodeId, Op};

use crate::circuit::WordCircuit;

pub const XOR: u32 = 2;
/// With the buffers that spread its select signal over a word.
pub const MUX: u32 = 4;

pub fn adder(width: u32) -> u32 {
    (XOR * width).min(XOR + 5 * ceil_log2(width.into()))
}

pub fn arrival(c: &WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> u32 {
    let latest = operands.iter().map(|&operand| c.arrival(operand)).max().unwrap_or(0);
    let width_of = |at: usize| c.width(operands[at]);
    let levels = |count: usize| ceil_log2(count as u64);
    let input_levels = || ceil_log2(width_of(0).into());
    latest.saturating_add(match op {
        Op::And | Op::Or => levels(operands.len()),
        Op::Xor => XOR * levels(operands.len()),
        Op::XorReduce => XOR * input_levels(),
        Op::Add | Op::Sub | Op::Neg => adder(width_of(0)),
        Op::UMul | Op::SMul | Op::UMulp | Op::SMulp => {
            8 * ceil_log2(width_of(0).min(width_of(1)).into()) + adder(ty.flat_width())
        }
        Op::UDiv | Op::SDiv | Op::UMod | Op::SMod => {
            width_of(0).saturating_mul(adder(width_of(0)) + MUX)
        }
        Op::Eq | Op::Encode | Op::Decode => 1 + input_levels(),
        Op::ULt | Op::SLt | Op::OneHot { .. } => 1 + 2 * input_levels(),
        Op::Shll | Op::Shrl | Op::Shra | Op::DynamicBitSlice | Op::BitSliceUpdate => {
            MUX * width_of(1).min(input_levels() + 1)
        }
        Op::Sel { .. } | Op::PrioritySel => {
            MUX + XOR * levels(operands.len() - 1).saturating_sub(1)
        }
        Op::OneHotSel => MUX + levels(operands.len() - 1),
        Op::ArrayIndex { .. } | Op::ArraySlice
            if c.constant(operands[operands.len() - 1]).is_none() =>
        {
            MUX + XOR * c[operands[0]].ty.as_array().map_or(0, |(_, size)| ceil_log2(size.into()))
        }
        Op::ArrayUpdate { .. } | Op::Gate => MUX,
        _ => 0,
    })
}
