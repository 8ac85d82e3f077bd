//! What is known about the value of a node, worked out once as the node is built.
//!
//! Known bits need no table: the rules move them out of operations into constant parts of a concatenation.

use dslx_bits::{Bits, Type, Value};
use dslx_ir::{Graph, NodeId, Op};
use dslx_timing::OperandBits;

use crate::circuit::WordCircuit;
use crate::range::Range;
use crate::shorthand::MUX;
use crate::tuning::rules::MAX_ELEMENTS;

#[derive(Clone, Copy)]
pub struct Facts {
    unsigned: Option<Range>,
    signed: Option<Range>,
    /// The value is the zero extension of this many low bits.
    pub unsigned_width: u32,
    /// The value is the sign extension of this many low bits.
    pub signed_width: u32,
    /// The estimated delay from the inputs, in picoseconds of the delay model.
    pub arrival: u32,
}

/// Bounds on one reading of a value: as an unsigned number, or as a signed one.
#[derive(Clone, Copy)]
struct Bound {
    /// The value is congruent to a number in here, modulo two to the power of its width.
    range: Option<Range>,
    width: u32,
}

const UNKNOWN: Bound = Bound { range: None, width: u32::MAX };

impl Facts {
    pub fn range(&self, signed: bool) -> Option<Range> {
        if signed { self.signed } else { self.unsigned }
    }

    pub fn width(&self, signed: bool) -> u32 {
        if signed { self.signed_width } else { self.unsigned_width }
    }

    /// An upper bound on the unsigned value, or `u64::MAX` if it may be that or more.
    pub fn max(&self) -> u64 {
        self.unsigned.map_or(u64::MAX, |range| range.max as u64)
    }

    pub fn min(&self) -> u64 {
        self.unsigned.map_or(0, |range| range.min as u64)
    }

    pub fn infer(c: &WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> Facts {
        let arrival = arrival(c, op, operands, ty);
        let Type::Bits(width) = *ty else {
            return Facts {
                unsigned: None,
                signed: None,
                unsigned_width: 0,
                signed_width: 0,
                arrival,
            };
        };
        let bounds = [false, true].map(|signed| bound(c, op, operands, width, signed));
        let reading = |signed: bool, significant: u32| {
            let wrapped = bounds.iter().filter_map(|bound| bound.range?.wrap(width, signed));
            Range::full(significant, signed)
                .into_iter()
                .chain(wrapped)
                .reduce(|a, b| a.intersect(b).unwrap_or(a))
        };
        let unsigned_width = bounds[0].width.min(width);
        let unsigned = reading(false, unsigned_width);
        let unsigned_width =
            unsigned.map_or(unsigned_width, Range::unsigned_width).min(unsigned_width);
        let signed_width = bounds[1].width.max(1).min(unsigned_width.saturating_add(1)).min(width);
        let signed = reading(true, signed_width);
        let signed_width = signed.map_or(signed_width, Range::signed_width).min(signed_width);
        Facts { unsigned, signed, unsigned_width, signed_width, arrival }
    }
}

impl WordCircuit {
    /// Whether a sum, difference, negation or product never wraps when everything is read as signed, or as unsigned.
    pub fn is_exact(&self, id: NodeId, signed: bool) -> bool {
        let (node, width) = (&self[id], self.width(id));
        let bound = bound(self, &node.op, &node.operands, width, signed);
        bound.width <= width || bound.range.is_some_and(|range| range.fits(width, signed))
    }
}

fn arrival(c: &WordCircuit, op: &Op, operands: &[NodeId], ty: &Type) -> u32 {
    let delays = c.delay_model.operand_delays(c, op, operands, ty.flat_width());
    let through = |(at, &operand): (usize, &NodeId)| match c.graph().as_literal(operand) {
        Some(_) => 0,
        None => u64::from(c.arrival(operand)) + delays.of_operand(at),
    };
    // Sums of two arrivals must not overflow.
    operands.iter().enumerate().map(through).max().unwrap_or(0).min(u64::from(u32::MAX / 4)) as u32
}

impl OperandBits for WordCircuit {
    fn graph(&self) -> &Graph {
        WordCircuit::graph(self)
    }

    fn is_constant(&self, value: NodeId) -> bool {
        self.graph().as_literal(value).is_some()
    }

    fn varying_bits(&self, value: NodeId) -> u32 {
        let facts = self.facts(value);
        match self[value].ty {
            _ if self.is_constant(value) => 0,
            Type::Bits(_) => facts
                .unsigned_width
                .min(facts.signed_width)
                .saturating_sub(self.trailing_zeros(value)),
            _ => self.width(value),
        }
    }

    fn constant_low_bits(&self, value: NodeId) -> u32 {
        if self.is_constant(value) { 0 } else { self.trailing_zeros(value) }
    }
}

impl Bound {
    fn of(c: &WordCircuit, id: NodeId, signed: bool) -> Bound {
        Bound { range: c.facts(id).range(signed), width: c.facts(id).width(signed) }
    }

    fn of_constant(bits: &Bits, signed: bool) -> Bound {
        let value = if signed {
            bits.to_i64()
        } else {
            bits.to_u64().and_then(|value| value.try_into().ok())
        };
        Bound {
            range: value.map(Range::point),
            width: if signed { bits.significant_signed_bits() } else { bits.significant_bits() },
        }
    }

    fn combine(
        self,
        other: Bound,
        range: impl Fn(Range, Range) -> Option<Range>,
        width: u32,
    ) -> Bound {
        Bound { range: self.range.zip(other.range).and_then(|(a, b)| range(a, b)), width }
    }

    fn hull(self, other: Bound) -> Bound {
        self.combine(other, |a, b| Some(a.hull(b)), self.width.max(other.width))
    }

    fn at_most(max: u64) -> Bound {
        Bound { range: Range::new(0, max.into()), ..UNKNOWN }
    }
}

fn bound(c: &WordCircuit, op: &Op, operands: &[NodeId], width: u32, signed: bool) -> Bound {
    let of = |at: usize| Bound::of(c, operands[at], signed);
    let all_from = |first: usize| (first..operands.len()).map(of);
    let widest_from = |first: usize| Bound {
        range: None,
        width: all_from(first).map(|part| part.width).max().unwrap_or(0),
    };
    let grown = || widest_from(0).width.saturating_add(1);
    match op {
        Op::Literal(Value::Bits(bits)) => Bound::of_constant(bits, signed),
        Op::Concat => concat(c, operands, signed),
        Op::SignExt if signed => of(0),
        Op::BitSlice { start } => {
            let Bound { range, width: significant } = of(0);
            Bound {
                range: range.map(|range| range.shift_right((*start).into())),
                width: significant.saturating_sub(*start),
            }
        }
        Op::Not if signed => Bound {
            range: of(0).range.map(|range| Range { min: !range.max, max: !range.min }),
            ..of(0)
        },
        Op::And if !signed => Bound {
            width: all_from(0).map(|part| part.width).min().unwrap_or(width),
            ..Bound::at_most(
                operands.iter().map(|&part| c.facts(part).max()).min().unwrap_or(u64::MAX),
            )
        },
        Op::And | Op::Or | Op::Xor => widest_from(0),
        Op::Add => of(0).combine(of(1), Range::add, grown()),
        Op::Sub => of(0).combine(of(1), Range::sub, if signed { grown() } else { u32::MAX }),
        Op::Neg if signed => Bound {
            range: of(0).range.and_then(|range| Range::point(0).sub(range)),
            width: grown(),
        },
        Op::UMul | Op::SMul if signed == (*op == Op::SMul) => {
            of(0).combine(of(1), Range::mul, of(0).width.saturating_add(of(1).width))
        }
        Op::UDiv if !signed && c.facts(operands[1]).min() > 0 => of(0).combine(
            of(1),
            |a, b| Some(Range { min: a.min / b.max, max: a.max / b.min }),
            of(0).width,
        ),
        Op::UMod if !signed => {
            let below_divisor = c
                .facts(operands[1])
                .range(false)
                .map_or(u64::MAX, |range| (range.max as u64).saturating_sub(1));
            Bound {
                width: of(0).width.min(of(1).width),
                ..Bound::at_most(c.facts(operands[0]).max().min(below_divisor))
            }
        }
        Op::Shll => {
            let (value, amount) = (of(0), c.facts(operands[1]));
            let range = value.range.and_then(|range| {
                Some(range.shift_left(amount.min())?.hull(range.shift_left(amount.max())?))
            });
            Bound {
                range,
                width: value.width.saturating_add(amount.max().try_into().unwrap_or(u32::MAX)),
            }
        }
        Op::Shrl | Op::Shra | Op::DynamicBitSlice if signed == (*op == Op::Shra) => {
            let (value, amount) = (of(0), c.facts(operands[1]));
            Bound {
                range: value.range.map(|range| {
                    range.shift_right(amount.min()).hull(range.shift_right(amount.max()))
                }),
                ..value
            }
        }
        Op::Encode if !signed && matches!(c[operands[0]].op, Op::OneHot { .. }) => {
            Bound::at_most((c.width(operands[0]) - 1).into())
        }
        &MUX if operands.len() == 3 => arm(c, operands[0], false, operands[1], signed).hull(arm(
            c,
            operands[0],
            true,
            operands[2],
            signed,
        )),
        Op::Sel { .. } | Op::PrioritySel => all_from(1).reduce(Bound::hull).unwrap_or(UNKNOWN),
        Op::OneHotSel => widest_from(1),
        Op::ArrayIndex { .. } if operands.len() == 2 => {
            any_element(c, operands[0], operands[1], signed)
        }
        _ => UNKNOWN,
    }
}

fn concat(c: &WordCircuit, parts: &[NodeId], signed: bool) -> Bound {
    let Some((&first, rest)) = parts.split_first() else { return UNKNOWN };
    rest.iter().fold(Bound::of(c, first, signed), |high, &part| {
        let (low, shift) = (Bound::of(c, part, false), c.width(part));
        let width = if high.width == 0 && !signed {
            low.width
        } else {
            high.width.max(1).saturating_add(shift)
        };
        high.combine(low, |high, low| high.shift_left(shift.into())?.add(low), width)
    })
}

/// An arm of a two-way select, which is only chosen on one side of a comparison that it takes part in.
fn arm(c: &WordCircuit, condition: NodeId, holds: bool, value: NodeId, signed: bool) -> Bound {
    let whole = Bound::of(c, value, signed);
    if c[condition].op != if signed { Op::SLt } else { Op::ULt } {
        return whole;
    }
    let (left, right) = (c[condition].operands[0], c[condition].operands[1]);
    let (low, high) = if holds { (left, right) } else { (right, left) };
    let gap = i64::from(holds);
    let limit = if value == low {
        c.facts(high)
            .range(signed)
            .map(|high| Range { min: i64::MIN, max: high.max.saturating_sub(gap) })
    } else if value == high {
        c.facts(low)
            .range(signed)
            .map(|low| Range { min: low.min.saturating_add(gap), max: i64::MAX })
    } else {
        None
    };
    let range = match (whole.range, limit) {
        (Some(range), Some(limit)) => range.intersect(limit),
        (None, Some(limit)) if value == low && !signed => {
            Range { min: 0, max: i64::MAX }.intersect(limit)
        }
        _ => None,
    };
    Bound { range: range.or(whole.range), ..whole }
}

fn any_element(c: &WordCircuit, array: NodeId, index: NodeId, signed: bool) -> Bound {
    if c.constant(index).is_some()
        || c[array].ty.as_array().is_none_or(|(_, size)| size > MAX_ELEMENTS)
    {
        return UNKNOWN;
    }
    let all = match &c[array].op {
        Op::Literal(table) => table
            .elements()
            .iter()
            .map(|element| Bound::of_constant(element.bits(), signed))
            .reduce(Bound::hull),
        Op::Array => c[array]
            .operands
            .iter()
            .map(|&element| Bound::of(c, element, signed))
            .reduce(Bound::hull),
        _ => None,
    };
    all.unwrap_or(UNKNOWN)
}
