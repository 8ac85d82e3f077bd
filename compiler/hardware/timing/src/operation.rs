//! The delay of one operation, from each of its operands.

use std::ops::Range;

use dslx_bits::{Bits, ceil_log2};
use dslx_ir::{Graph, NodeId, Op};

use crate::curve::Curves;
use crate::{DelayModel, Family};

/// A small operation takes as long as an XOR of this many bits.
const SMALL_GATE_INPUTS: u32 = 3;

/// What a model asks about the operands of a node. The scheduler answers from the wiring, and the optimiser from its
/// analysis of ranges.
pub trait OperandBits {
    /// The graph that holds the operands.
    fn graph(&self) -> &Graph;
    /// Whether the value is the same in every cycle.
    fn is_constant(&self, value: NodeId) -> bool;
    /// The number of bits that are neither constant nor a repeated sign.
    fn varying_bits(&self, value: NodeId) -> u32;
    /// The number of constant bits at the low end, or 0 for a constant.
    fn constant_low_bits(&self, value: NodeId) -> u32;
}

impl DelayModel {
    /// The delays of a pure operation with a result of `width` bits, whatever its neighbours. `unit` gives none.
    pub fn operand_delays(
        &self,
        bits: &impl OperandBits,
        op: &Op,
        operands: &[NodeId],
        width: u32,
    ) -> OperandDelays {
        self.curves.as_deref().map_or(OperandDelays::uniform(0), |curves| {
            Operation { curves, bits, op, operands, width, only_top_bit: false }.delays()
        })
    }
}

/// The delay of an operation from each operand. Those in `control` steer the others, and have far more gates to drive.
pub struct OperandDelays {
    control: Range<usize>,
    from_control: u64,
    from_data: u64,
}

impl OperandDelays {
    fn uniform(delay: u64) -> OperandDelays {
        OperandDelays { control: 0..0, from_control: delay, from_data: delay }
    }

    /// In picoseconds, from the operand at this position.
    pub fn of_operand(&self, position: usize) -> u64 {
        if self.control.contains(&position) { self.from_control } else { self.from_data }
    }
}

/// One node of logic, with at least one operand that is not constant.
pub(crate) struct Operation<'a, B> {
    pub curves: &'a Curves,
    pub bits: &'a B,
    pub op: &'a Op,
    pub operands: &'a [NodeId],
    pub width: u32,
    /// Nothing reads the bits below the highest.
    pub only_top_bit: bool,
}

impl<B: OperandBits> Operation<'_, B> {
    pub fn delays(&self) -> OperandDelays {
        let delays = self.delays_in_family();
        if !self.is_small() {
            return delays;
        }
        let most = self.curves.xor(self.curves.paths.gate_inputs.min(SMALL_GATE_INPUTS));
        OperandDelays {
            from_control: delays.from_control.min(most),
            from_data: delays.from_data.min(most),
            ..delays
        }
    }

    /// Whether synthesis merges it with the gates next to it.
    pub fn is_gate(&self) -> bool {
        matches!(
            self.op,
            Op::Not | Op::And | Op::Or | Op::Xor | Op::Nand | Op::Nor | Op::Sel { .. }
        ) || self.is_small()
    }

    /// The bits that one bit of a gate depends on.
    pub fn gate_inputs(&self) -> u32 {
        let varying = self.operands.iter().filter(|&&operand| !self.bits.is_constant(operand));
        varying.count() as u32
    }

    /// Synthesis builds a function of a few bits from its truth table, and not as the operation that it was written as.
    fn is_small(&self) -> bool {
        let most = self.curves.paths.gate_inputs;
        let bits = || {
            self.operands
                .iter()
                .map(|&operand| u64::from(self.bits.varying_bits(operand)))
                .sum::<u64>()
        };
        let is_chain = matches!(self.op, Op::Add | Op::Sub | Op::Neg) && self.width > 2;
        if is_chain && self.curves.paths.has_bare_carries {
            return false;
        }
        most > 0 && self.op.is_pure() && self.width <= most && bits() <= u64::from(most)
    }

    fn delays_in_family(&self) -> OperandDelays {
        let (curves, width, operands) = (self.curves, self.width, self.operands.len());
        let cases = operands.saturating_sub(1) as u32;
        let select =
            |family, from_data| self.steered(0..1, curves.logic(family, width, cases), from_data);
        let inverter = || curves.delay(Family::Not, width, 1);
        let varying = || {
            self.operands.iter().filter(|&&operand| !self.bits.is_constant(operand)).count() as u32
        };
        OperandDelays::uniform(match self.op {
            // XLS's models time logic alone.
            Op::NextValue { .. } | Op::Receive { .. } | Op::Send { .. }
                if curves.paths.register_ps > 0 =>
            {
                return self.handshake();
            }
            _ if width == 0 => 0,
            Op::Sel { .. } => return select(Family::Select, curves.mux_data(cases)),
            Op::OneHotSel => return select(Family::OneHotSelect, curves.and_or(2 * cases)),
            Op::PrioritySel => return select(Family::PrioritySelect, curves.and_or(2 * cases)),
            Op::Gate => return select(Family::Gate, curves.and_or(2)),
            Op::Shll | Op::Shrl if is_decoder(self.bits.graph(), self.operands[0]) => {
                curves.logic(Family::Decode, width, 1)
            }
            Op::Shll | Op::Shrl | Op::Shra | Op::DynamicBitSlice => return self.shift(0),
            Op::BitSliceUpdate => return self.shift(curves.mux_data(2)),
            Op::ArrayIndex { .. } | Op::ArraySlice => {
                let mut choices = self.elements_reached(1);
                if self.bits.is_constant(self.operands[0]) {
                    choices = curves.table_choices(choices);
                }
                let from_index = curves.logic(Family::ArrayIndex, width, choices);
                return self.steered(1..operands, from_index, curves.mux_data(choices));
            }
            Op::ArrayUpdate { .. } => {
                let choices = self.elements_reached(2);
                let from_index = curves.logic(Family::ArrayUpdate, self.operand_width(1), choices);
                let from_data = curves.mux_data(2) + curves.fan_out(choices) / 2;
                return self.steered(2..operands, from_index, from_data);
            }

            Op::Not => inverter(),
            Op::Nand | Op::Nor | Op::Xor if varying() == 1 => inverter(),
            Op::And | Op::Or | Op::Nand | Op::Nor => curves.and_or(varying()),
            Op::Xor => curves.xor(varying()),
            Op::AndReduce | Op::OrReduce => curves.and_or(self.varying_bits(0)),
            Op::XorReduce => curves.xor(self.varying_bits(0)),
            // The borrow of a subtraction is a comparison.
            Op::Neg | Op::Sub if self.only_top_bit && width > 1 => self.compare(),
            Op::Neg => self.carry_chain(Family::Increment),
            Op::Add | Op::Sub if self.varying_bits(0).min(self.varying_bits(1)) <= 1 => {
                self.carry_chain(Family::Increment)
            }
            Op::Sub if curves.paths.has_bare_carries => {
                let chain = self.carry_chain(Family::Add);
                return self.steered(1..2, chain + curves.and_or(2), chain);
            }
            Op::Add | Op::Sub => self.carry_chain(Family::Add),
            Op::UMul | Op::SMul => self.multiply(width),
            Op::UMulp | Op::SMulp => self.multiply(width / 2),
            Op::UDiv | Op::SDiv | Op::UMod | Op::SMod => self.divide(),
            Op::Eq | Op::Ne if varying() == 1 => {
                curves.and_or(self.widest_varying()).max(inverter())
            }
            Op::Eq | Op::Ne => curves.logic(Family::Equal, self.widest_varying(), 1),
            Op::ULt | Op::ULe | Op::UGt | Op::UGe | Op::SLt | Op::SLe | Op::SGt | Op::SGe => {
                self.compare()
            }
            Op::Decode => curves.logic(Family::Decode, width, 1),
            Op::Encode => curves.logic(Family::Encode, self.operand_width(0), 1),
            Op::OneHot { .. } => curves.logic(Family::OneHot, self.operand_width(0), 1),

            // These are only wires.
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
            | Op::MinDelay(_) => 0,
            // The caller knows the delays of calls and of ports, and checks make no hardware.
            Op::Invoke(_)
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
            | Op::InstantiationOutput { .. } => 0,
        })
    }

    /// The predicate of a write decides whether its register loads. That of a send or receive decides whether its stage
    /// is done, and so whether all the registers before it load.
    fn handshake(&self) -> OperandDelays {
        let curves = self.curves;
        let (predicate, delay) = match self.op {
            Op::NextValue { .. } => {
                let gate = curves.logic(Family::Gate, self.operand_width(0), 1);
                (1, gate + curves.paths.enable_network_ps)
            }
            Op::Receive { .. } => (1, curves.handshake()),
            _ => (2, curves.handshake()),
        };
        OperandDelays { control: predicate..predicate + 1, from_control: delay, from_data: 0 }
    }

    /// With constant control the operation is only wires.
    fn steered(&self, control: Range<usize>, from_control: u64, from_data: u64) -> OperandDelays {
        if self.operands[control.clone()].iter().all(|&operand| self.bits.is_constant(operand)) {
            return OperandDelays::uniform(0);
        }
        OperandDelays { control, from_control, from_data: from_data.min(from_control) }
    }

    /// A barrel shifter has a level for each bit of the amount that can matter.
    fn shift(&self, after: u64) -> OperandDelays {
        let (curves, width) = (self.curves, self.operand_width(0));
        let all_levels = ceil_log2(width.into());
        let levels = self.varying_bits(1).min(all_levels);
        let unneeded = u64::from(all_levels - levels) * curves.mux_data(2);
        let from_amount = curves
            .delay(Family::Shift, width, 1)
            .saturating_sub(unneeded)
            .max(curves.logic(Family::Gate, width, 1));
        self.steered(
            1..2,
            from_amount + after,
            u64::from(levels.max(1)) * curves.mux_data(2) + after,
        )
    }

    /// The number of array elements among which the indices choose.
    fn elements_reached(&self, first_index: usize) -> u32 {
        let mut ty = self.bits.graph().ty(self.operands[0]);
        let mut choices = 1u32;
        for position in first_index..self.operands.len() {
            let Some((element, size)) = ty.as_array() else { break };
            choices =
                choices.saturating_mul(size.min(2u32.saturating_pow(self.varying_bits(position))));
            ty = element;
        }
        choices
    }

    /// Where only one operand has bits, they just pass through a tree of gates.
    fn compare(&self) -> u64 {
        let (curves, widest) = (self.curves, self.widest_varying());
        let one_sided = curves.and_or(widest.saturating_mul(2));
        match self.varying_bits(0).min(self.varying_bits(1)) {
            0 if curves.paths.has_bare_carries => curves.logic(Family::Compare, widest, 1),
            0 => one_sided,
            both => one_sided.max(
                curves
                    .logic(Family::Compare, widest, 1)
                    .min(curves.logic(Family::Compare, both, 1) + curves.and_or(2)),
            ),
        }
    }

    /// Carries start at the lowest bit that varies in every operand that varies at all.
    fn carry_chain(&self, family: Family) -> u64 {
        let lowest = |&operand: &NodeId| self.bits.constant_low_bits(operand);
        let skipped = if *self.op == Op::Add {
            self.operands.iter().map(lowest).max().unwrap_or(0)
        } else {
            0
        };
        self.curves.delay(family, self.width.saturating_sub(skipped), 1).max(self.curves.xor(2))
    }

    fn multiply(&self, width: u32) -> u64 {
        let curves = self.curves;
        let general = |rows| curves.logic(Family::Multiply, width, rows);
        let rows = match self
            .operands
            .iter()
            .find_map(|&operand| self.bits.graph().as_literal_bits(operand))
        {
            Some(factor) => match signed_digits(factor) {
                0 | 1 if !factor.msb() => return 0,
                digits => digits,
            },
            None => match self.varying_bits(0).min(self.varying_bits(1)).min(width) {
                0 | 1 => return curves.logic(Family::Gate, width, 1),
                rows => rows,
            },
        };
        general(rows).max(curves.logic(Family::Add, width, 1))
    }

    fn divide(&self) -> u64 {
        let general = self.curves.logic(Family::Divide, self.width, 1);
        match self.bits.graph().as_literal_bits(self.operands[1]) {
            Some(divisor)
                if divisor.is_power_of_two() && matches!(*self.op, Op::UDiv | Op::UMod) =>
            {
                0
            }
            // Each row subtracts a constant, and only across the divisor's own bits.
            Some(divisor) => general.min(
                u64::from(self.width)
                    * self.curves.logic(Family::Increment, divisor.significant_bits() + 1, 1),
            ),
            None => general,
        }
    }

    fn operand_width(&self, position: usize) -> u32 {
        self.bits.graph().width(self.operands[position])
    }

    /// 0 for an operand that is not there.
    fn varying_bits(&self, position: usize) -> u32 {
        self.operands.get(position).map_or(0, |&operand| self.bits.varying_bits(operand))
    }

    fn widest_varying(&self) -> u32 {
        self.varying_bits(0).max(self.varying_bits(1))
    }
}

/// Whether a shift of this value only decodes its amount, as in `1 << n` or a mask of ones.
pub(crate) fn is_decoder(graph: &Graph, shifted: NodeId) -> bool {
    graph.as_literal_bits(shifted).is_some_and(|bits| bits.is_power_of_two() || bits.is_all_ones())
}

/// The fewest powers of two, added or subtracted, that make the factor.
fn signed_digits(factor: &Bits) -> u32 {
    let (mut digits, mut carry) = (0, false);
    for position in 0..factor.width() {
        if factor.bit(position) != carry {
            digits += 1;
            carry = position + 1 < factor.width() && factor.bit(position + 1);
        }
    }
    digits + u32::from(carry)
}
