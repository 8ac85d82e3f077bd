//! Where an operation starts before the one that feeds it has finished.

use dslx_ir::Op;

use crate::curve::Curves;
use crate::{Family, Segment};

/// Some bits of one node, on their way into another.
pub(crate) struct Connection<'a> {
    pub producer: &'a Op,
    pub producer_width: u32,
    /// How many operands of logic the producer drives.
    pub producer_uses: u32,
    /// The lowest of its bits that anything reads.
    pub producer_lowest_bit: u32,
    pub segment: Segment,
    pub consumer: &'a Op,
    pub consumer_width: u32,
    /// Whether both are gates, and have few enough inputs to merge.
    pub joins_gates: bool,
}

impl Connection<'_> {
    /// What the consumer adds to the producer's arrival time, given its delay when fed from a register.
    pub fn delay(&self, curves: &Curves, alone: u64) -> u64 {
        if self.joins_gates && !self.segment.is_repeated {
            return alone * curves.paths.merged_gate_percent / 100;
        }
        let producer_adds = matches!(self.producer, Op::Add | Op::Sub | Op::Neg);
        if !producer_adds && !matches!(self.producer, Op::UMul | Op::SMul) {
            return alone;
        }
        let adds = matches!(self.consumer, Op::Add | Op::Sub);
        let (start, at) = (self.segment.start, self.segment.at);
        if let Some(chained) = curves.paths.chained_adder_ps {
            // A hard multiplier gives all its bits at once.
            if !(producer_adds && adds && at >= start) {
                return alone;
            }
            // The second chain goes on where the first one ends.
            let carry = |width| curves.delay(Family::Add, width, 1);
            let longer = carry(self.consumer_width).saturating_sub(carry(self.producer_width));
            return alone.min(chained + longer);
        }
        let is_carry_out = start + 1 == self.producer_width && self.producer_lowest_bit < start;
        if producer_adds && is_carry_out && curves.paths.register_ps > 0 {
            // A carry out is a comparison, and does not wait for the sum. XLS's models know only the sum.
            let [sum, carry] =
                [Family::Add, Family::Compare].map(|family| curves.delay(family, start, 1));
            return alone.saturating_sub(sum.saturating_sub(carry));
        }
        if adds && self.producer_uses == 1 && start == 0 && at == 0 {
            // Synthesis makes one carry-save tree of the two, with a single carry chain at its end.
            return alone.min(3 * curves.xor(2));
        }
        let compares = self.consumer.is_comparison() && !matches!(self.consumer, Op::Eq | Op::Ne);
        // Low bits are ready first, and are the ones that the next carry chain needs first.
        let chained = (adds || compares) && at >= start;
        let alone = if chained { alone - alone / 5 } else { alone };
        let carry = |width| curves.delay(Family::Add, width, 1);
        alone.saturating_sub(
            carry(self.producer_width).saturating_sub(carry(start + self.segment.source_bits())),
        )
    }
}
