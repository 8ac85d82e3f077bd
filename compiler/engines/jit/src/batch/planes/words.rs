//! The operations of a `Circuit` as gates. Those with the fewest gates are best, however deep they are.

use std::rc::Rc;

use dslx_ir::{Graph, Node, NodeMap, Op};

use super::super::Flattened;
use super::gates::{Gates, Wire};
use crate::error::Result;

type Wires = Vec<Wire>;

/// A bit vector: these wires from `start` up, and then zeros. Taking a part of a wide value copies nothing.
#[derive(Clone, Default)]
struct View {
    wires: Rc<[Wire]>,
    start: usize,
    end: usize,
}

impl View {
    fn bit(&self, at: usize) -> Wire {
        self.wires[self.start..self.end].get(at).copied().unwrap_or(Wire::FALSE)
    }

    fn slice(&self, start: usize, width: usize) -> View {
        let start = self.start.saturating_add(start).min(self.end);
        View { wires: self.wires.clone(), start, end: self.end.min(start + width) }
    }

    fn to_wires(&self, width: u32) -> Wires {
        (0..width as usize).map(|at| self.bit(at)).collect()
    }
}

impl From<Wires> for View {
    fn from(wires: Wires) -> View {
        View { start: 0, end: wires.len(), wires: wires.into() }
    }
}

/// The wires of the function's inputs and of its roots, least significant first.
pub(super) fn lower(function: &Flattened, gates: &mut Gates) -> Result<(Vec<Wires>, Vec<Wires>)> {
    let graph = function.circuit.graph();
    let (mut values, mut uses) = (NodeMap::<View>::new(), NodeMap::<u32>::new());
    let needed =
        || graph.iter().filter(|&(id, node)| function.is_needed[id] && node.op != Op::Param);
    let operands = needed().flat_map(|(_, node)| &node.operands);
    operands.chain(&function.roots).for_each(|&used| uses[used] += 1);
    let mut inputs = Vec::new();
    for &input in &function.inputs {
        let wires: Wires = (0..graph.width(input)).map(|_| gates.input()).collect();
        values[input] = wires.clone().into();
        inputs.push(wires);
    }
    for (id, node) in needed() {
        let (first, width) = (|| &values[node.operands[0]], node.width() as usize);
        values[id] = match node.op {
            Op::BitSlice { start } => first().slice(start as usize, width),
            Op::ZeroExt => first().clone(),
            Op::Shrl if let Some(amount) = graph.as_literal_bits(node.operands[1]) => {
                first().slice(amount.to_u64_saturating() as usize, width)
            }
            _ => {
                let widths = node.operands.iter().map(|&operand| graph.width(operand) as usize);
                gates.spend(widths.sum::<usize>() + width)?;
                operation(gates, graph, node, &values)?.into()
            }
        };
        for &operand in &node.operands {
            uses[operand] -= 1;
            if uses[operand] == 0 {
                values[operand] = View::default();
            }
        }
    }
    Ok((
        inputs,
        function.roots.iter().map(|&root| values[root].to_wires(graph.width(root))).collect(),
    ))
}

fn operation(
    gates: &mut Gates,
    graph: &Graph,
    node: &Node,
    values: &NodeMap<View>,
) -> Result<Wires> {
    let mut operands: Vec<Wires> = node
        .operands
        .iter()
        .map(|&operand| values[operand].to_wires(graph.width(operand)))
        .collect();
    let width = node.width() as usize;
    Ok(match (&node.op, operands.as_mut_slice()) {
        (Op::Literal(value), _) => value.bits().iter().map(Wire::constant).collect(),
        (Op::Not, [value]) => invert(value),
        (Op::And, [left, right]) => zip(left, right, |a, b| gates.and(a, b)),
        (Op::Or, [left, right]) => zip(left, right, |a, b| gates.or(a, b)),
        (Op::Xor, [left, right]) => zip(left, right, |a, b| gates.xor(a, b)),
        (Op::Sel { .. }, [select, on_false, on_true]) => {
            zip(on_true, on_false, |a, b| gates.mux(select[0], a, b))
        }
        (Op::Concat, parts) => parts.iter().rev().flatten().copied().collect(),
        (Op::SignExt, [value]) => resize(value, width, true),
        (Op::Add, [left, right]) => add(gates, left, right, Wire::FALSE).0,
        (Op::Sub, [left, right]) => add(gates, left, &invert(right), Wire::TRUE).0,
        (Op::UMul | Op::SMul, [left, right]) => {
            multiply(gates, left, right, width, node.op == Op::SMul)?
        }
        (Op::UDiv, [left, right]) => divide(gates, left, right)?.0,
        (Op::UMod, [left, right]) => {
            let (remainder, has_divisor) = (divide(gates, left, right)?.1, any(gates, right));
            remainder.iter().map(|&bit| gates.and(bit, has_divisor)).collect()
        }
        (Op::Eq, [left, right]) => {
            let differences = zip(left, right, |a, b| gates.xor(a, b));
            vec![!any(gates, &differences)]
        }
        (Op::ULt | Op::SLt, [left, right]) => {
            if node.op == Op::SLt {
                let top = left.len() - 1;
                std::mem::swap(&mut left[top], &mut right[top]);
            }
            // The gates of the sum are never used, and so never run.
            vec![!add(gates, left, &invert(right), Wire::TRUE).1]
        }
        (Op::Shll, [value, amount]) => {
            value.reverse();
            shift_right(gates, value, amount, Wire::FALSE)?.into_iter().rev().collect()
        }
        (Op::Shrl, [value, amount]) => shift_right(gates, value, amount, Wire::FALSE)?,
        (Op::Shra, [value, amount]) => shift_right(gates, value, amount, value[width - 1])?,
        (other, _) => unreachable!("a circuit has no `{}`", other.mnemonic()),
    })
}

fn invert(value: &[Wire]) -> Wires {
    value.iter().map(|&bit| !bit).collect()
}

fn zip(left: &[Wire], right: &[Wire], mut combine: impl FnMut(Wire, Wire) -> Wire) -> Wires {
    left.iter().zip(right).map(|(&left, &right)| combine(left, right)).collect()
}

fn resize(value: &[Wire], width: usize, signed: bool) -> Wires {
    let fill = value.last().copied().filter(|_| signed).unwrap_or(Wire::FALSE);
    (0..width).map(|at| value.get(at).copied().unwrap_or(fill)).collect()
}

/// A tree rather than a chain, so that the CPU can work on several of its gates at once.
fn any(gates: &mut Gates, bits: &[Wire]) -> Wire {
    match bits {
        [] => Wire::FALSE,
        [only] => *only,
        _ => {
            let (low, high) = bits.split_at(bits.len() / 2);
            let (low, high) = (any(gates, low), any(gates, high));
            gates.or(low, high)
        }
    }
}

/// The sum, and the carry out.
fn add(gates: &mut Gates, left: &[Wire], right: &[Wire], mut carry: Wire) -> (Wires, Wire) {
    let sum = zip(left, right, |left, right| {
        let differs = gates.xor(left, right);
        let sum = gates.xor(differs, carry);
        carry = gates.mux(differs, carry, left.min(right));
        sum
    });
    (sum, carry)
}

fn multiply(
    gates: &mut Gates,
    left: &[Wire],
    right: &[Wire],
    width: usize,
    signed: bool,
) -> Result<Wires> {
    let rows = |value: &[Wire]| value.iter().take(width).filter(|&&bit| bit != Wire::FALSE).count();
    let (long, short) = if rows(left) < rows(right) { (right, left) } else { (left, right) };
    let (long, mut product) = (resize(long, width, signed), vec![Wire::FALSE; width]);
    for (at, &bit) in short.iter().enumerate().take(width).filter(|&(_, &bit)| bit != Wire::FALSE) {
        gates.spend(width - at)?;
        let row: Wires = long[..width - at].iter().map(|&factor| gates.and(factor, bit)).collect();
        // A sign bit has a negative weight.
        let (sum, _) = match signed && at == short.len() - 1 {
            true => add(gates, &product[at..], &invert(&row), Wire::TRUE),
            false => add(gates, &product[at..], &row, Wire::FALSE),
        };
        product[at..].copy_from_slice(&sum);
    }
    Ok(product)
}

/// The quotient and the remainder. A divisor of zero always fits, which gives all ones.
fn divide(gates: &mut Gates, dividend: &[Wire], divisor: &[Wire]) -> Result<(Wires, Wires)> {
    let (mut quotient, mut remainder) = (vec![Wire::FALSE; dividend.len()], Wires::new());
    for (at, &bit) in dividend.iter().enumerate().rev() {
        gates.spend(dividend.len())?;
        remainder.insert(0, bit);
        let (low, high) = divisor.split_at(remainder.len());
        let (difference, is_enough) = add(gates, &remainder, &invert(low), Wire::TRUE);
        let is_too_wide = high.iter().rev().fold(Wire::FALSE, |any, &bit| gates.or(any, bit));
        quotient[at] = gates.and(is_enough, !is_too_wide);
        remainder = zip(&difference, &remainder, |a, b| gates.mux(quotient[at], a, b));
    }
    Ok((quotient, remainder))
}

fn shift_right(gates: &mut Gates, value: &[Wire], amount: &[Wire], fill: Wire) -> Result<Wires> {
    let (low, high) =
        amount.split_at(amount.len().min(dslx_bits::ceil_log2(value.len() as u64) as usize));
    let moved = |value: &[Wire], by: usize| -> Wires {
        (0..value.len()).map(|at| value.get(at + by).copied().unwrap_or(fill)).collect()
    };
    let known =
        low.iter().enumerate().filter(|&(_, &bit)| bit == Wire::TRUE).map(|(at, _)| 1 << at);
    let mut value = moved(value, known.sum());
    // With the long moves first, few bits of each stage matter to a narrow slice of the result.
    for (at, &bit) in low.iter().enumerate().rev().filter(|(_, bit)| !bit.is_constant()) {
        gates.spend(value.len())?;
        value = zip(&moved(&value, 1 << at), &value, |a, b| gates.mux(bit, a, b));
    }
    let is_past_end = any(gates, high);
    Ok(value.iter().map(|&bit| gates.mux(is_past_end, fill, bit)).collect())
}
