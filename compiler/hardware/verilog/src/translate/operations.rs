//! The pure operations, for results that have at least one bit.

use dslx_bits::Bits;
use dslx_diag::Message;
use dslx_ir::{Node, NodeId, Op};

use super::Translator;
use super::arithmetic::Shift;
use crate::layout;
use crate::signal::{Piece, Signal};
use crate::thresholds::LONGEST_RUN;

impl Translator<'_> {
    pub fn operation(&mut self, node: &Node) -> Result<Signal, Message> {
        if let Some(value) = self.wiring(node) {
            return Ok(value);
        }
        let formats = &self.options.formats;
        let custom = match node.op {
            Op::Gate => formats.gate.as_deref(),
            Op::UMulp => formats.umulp.as_deref(),
            Op::SMulp => formats.smulp.as_deref(),
            _ => None,
        };
        if let Some(format) = custom {
            return self.custom_operation(format, node);
        }
        Ok(match node.op {
            Op::ArrayIndex { assumed_in_bounds } => self.array_index(node, assumed_in_bounds),
            Op::ArrayUpdate { .. } => self.array_update(node),
            Op::ArraySlice => self.array_slice(node),
            _ => {
                let operands = node.operands.iter().map(|&operand| self.operand(operand)).collect();
                self.logic_of(node, operands)
            }
        })
    }

    /// The operations that only rearrange bits.
    fn wiring(&mut self, node: &Node) -> Option<Signal> {
        let width = node.width();
        let operands = node.operands.iter().copied();
        Some(match &node.op {
            Op::Literal(value) => layout::flatten(value).into(),
            Op::Identity => self.values[node.operands[0]].clone(),
            Op::BitSlice { start } => self.values[node.operands[0]].slice(*start, width),
            Op::TupleIndex(index) => {
                let start = layout::field_offset(self.block.graph.ty(node.operands[0]), *index);
                self.values[node.operands[0]].slice(start, width)
            }
            Op::ZeroExt | Op::SignExt => {
                self.part(node.operands[0]).resize(width, node.op == Op::SignExt)
            }
            Op::Reverse => self.values[node.operands[0]].reversed(),
            Op::Concat | Op::Tuple => self.join(operands.rev()),
            Op::Array | Op::ArrayConcat => self.join(operands),
            _ => return None,
        })
    }

    fn join(&mut self, parts: impl Iterator<Item = NodeId>) -> Signal {
        let parts: Vec<Signal> = parts.map(|part| self.part(part)).collect();
        Signal::join(&parts)
    }

    fn logic_of(&mut self, node: &Node, operands: Vec<Signal>) -> Signal {
        let width = node.width();
        let at = |index: usize| operands[index].clone();
        match node.op {
            Op::Not => self.not(at(0)),
            Op::Neg => self.negate(at(0)),
            Op::And => self.bitwise("&", operands),
            Op::Or => self.bitwise("|", operands),
            Op::Xor => self.bitwise("^", operands),
            Op::Nand | Op::Nor => {
                let positive = self.bitwise(if node.op == Op::Nand { "&" } else { "|" }, operands);
                self.not(positive)
            }
            Op::AndReduce => self.reduce("&", at(0)),
            Op::OrReduce => self.reduce("|", at(0)),
            Op::XorReduce => self.reduce("^", at(0)),
            Op::Add => self.infix("+", at(0), at(1)),
            Op::Sub => self.infix("-", at(0), at(1)),
            Op::UMul | Op::SMul => self.multiply(&at(0), &at(1), width, node.op == Op::SMul),
            Op::UMulp | Op::SMulp => {
                self.multiply(&at(0), &at(1), width / 2, node.op == Op::SMulp).resize(width, false)
            }
            Op::UDiv | Op::UMod => self.divide_unsigned(at(0), at(1), node.op == Op::UMod),
            Op::SDiv | Op::SMod => self.divide_signed(at(0), at(1), node.op == Op::SMod),
            Op::Shll => self.shift(Shift::Left, at(0), &at(1)),
            Op::Shrl => self.shift(Shift::Right, at(0), &at(1)),
            Op::Shra => self.shift(Shift::Arithmetic, at(0), &at(1)),
            Op::DynamicBitSlice => {
                let value = at(0).resize(width.max(operands[0].width()), false);
                self.shift(Shift::Right, value, &at(1)).slice(0, width)
            }
            Op::BitSliceUpdate => {
                // The wire of a named start would hide its low zeros.
                let copies = in_every_lane(&at(2), &self.values[node.operands[1]], width);
                self.bit_slice_update(at(0), &at(1), &at(2), copies)
            }
            Op::Decode => self.shift(Shift::Left, Signal::uint(width, 1), &at(0)),
            Op::Encode => self.encode(&at(0), width),
            Op::OneHot { lsb_prio } => self.one_hot(at(0), lsb_prio),
            Op::Sel { .. } => self.select(&operands[0], &operands[1..]),
            Op::OneHotSel => self.one_hot_select(&operands[0], &operands[1..], width),
            Op::PrioritySel => self.priority_select(&operands[0], &operands[1..]),
            Op::Gate => self.mask(&at(0), at(1)),
            Op::Eq | Op::Ne => self.compare(&node.op, at(0), at(1)),
            Op::ULt | Op::ULe | Op::UGt | Op::UGe => self.compare(&node.op, at(0), at(1)),
            Op::SLt | Op::SLe | Op::SGt | Op::SGe => self.compare(&node.op, at(0), at(1)),
            #[rustfmt::skip]
            Op::Literal(_) | Op::Identity | Op::Reverse | Op::ZeroExt | Op::SignExt
            | Op::BitSlice { .. } | Op::Concat | Op::Array | Op::ArrayIndex { .. }
            | Op::ArrayUpdate { .. } | Op::ArraySlice | Op::ArrayConcat | Op::Tuple
            | Op::TupleIndex(_) => unreachable!("wiring and arrays are translated before this"),
            #[rustfmt::skip]
            Op::Param | Op::Invoke(_) | Op::Map(_) | Op::CountedFor { .. }
            | Op::DynamicCountedFor { .. } | Op::AfterAll | Op::MinDelay(_) | Op::Send { .. }
            | Op::Receive { .. } | Op::StateRead { .. } | Op::NextValue { .. } | Op::Assert(_)
            | Op::Cover { .. } | Op::Trace(_) | Op::InputPort(_) | Op::OutputPort(_)
            | Op::RegisterRead(_) | Op::RegisterWrite { .. } | Op::InstantiationInput { .. }
            | Op::InstantiationOutput { .. } => unreachable!("this is no pure operation with bits"),
        }
    }

    /// With `copies` of the update, a mask picks one of them in place of a shifter.
    fn bit_slice_update(
        &mut self,
        value: Signal,
        start: &Signal,
        update: &Signal,
        copies: Option<Signal>,
    ) -> Signal {
        let width = value.width();
        if update.is_empty() {
            return value;
        }
        let hole = self.shift(
            Shift::Left,
            Signal::from(Bits::ones(update.width())).resize(width, false),
            start,
        );
        let rest = self.not(hole.clone());
        let kept = self.bitwise("&", vec![value, rest]);
        let placed = match copies {
            Some(copies) => {
                self.suggest_name(&hole, "lane_mask".into());
                self.bitwise("&", vec![copies, hole])
            }
            None => self.shift(Shift::Left, update.resize(width, false), start),
        };
        self.bitwise("|", vec![kept, placed])
    }

    /// Bit `k` of the result is set if any input bit is set whose index has bit `k`.
    fn encode(&mut self, value: &Signal, width: u32) -> Signal {
        let bits: Vec<Signal> = (0..width)
            .map(|place| {
                let mask = Bits::from_bit_fn(value.width(), |index| index >> place & 1 == 1);
                let chosen = self.bitwise("&", vec![value.clone(), mask.into()]);
                self.any(chosen)
            })
            .collect();
        Signal::join(&bits)
    }

    /// Smears each set bit over the bits that it beats, doubling the distance at each step.
    fn one_hot(&mut self, value: Signal, lsb_wins: bool) -> Signal {
        let width = value.width();
        if width == 0 {
            return Signal::uint(1, 1);
        }
        let moved = |signal: &Signal, by: u32| match lsb_wins {
            true => Signal::join([&Signal::zero(by), &signal.below(width - by)]),
            false => signal.above(by).resize(width, false),
        };
        let mut smeared = value.clone();
        for distance in (0..).map(|step| 1 << step).take_while(|&distance| distance < width) {
            let further = moved(&smeared, distance);
            smeared = self.bitwise("|", vec![smeared, further]);
        }
        let unbeaten = self.not(moved(&smeared, 1));
        let winner = self.bitwise("&", vec![value, unbeaten]);
        let none = self.not(smeared.bit(if lsb_wins { width - 1 } else { 0 }));
        Signal::join([&winner, &none])
    }
}

/// Copies of an update at each place where it can start, if those do not overlap.
fn in_every_lane(update: &Signal, start: &Signal, width: u32) -> Option<Signal> {
    let lane = update.width();
    if !lane.is_power_of_two() || start.as_constant().is_some() {
        return None;
    }
    if lane == 1 {
        return Some(update.repeat(width));
    }
    // Only then is the text a short replication.
    update.as_piece().filter(|piece| matches!(piece, Piece::Slice { .. }))?;
    let count = width / lane;
    (start.below(lane.ilog2()).is_zero() && width.is_multiple_of(lane) && count <= LONGEST_RUN)
        .then(|| Signal::join(std::iter::repeat_n(update, count as usize)))
}
