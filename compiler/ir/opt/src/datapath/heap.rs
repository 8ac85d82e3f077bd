//! Columns of bits that are to be added up, and their reduction by full and half adders.
//!
//! Adders are chosen bit by bit, so that none is wasted, but neighbours draw on the same rows wherever they can,
//! so that a run of them is written as a few operations on words.

use std::ops::Range;

use dslx_bits::Bits;
use dslx_ir::{NodeId, Op, Operands};
use smallvec::SmallVec;

use super::terms::Number;
use crate::circuit::WordCircuit;
use crate::tuning::gates;

/// An unsigned value whose lowest bit is in column `start`.
#[derive(Clone, Copy)]
struct Row {
    node: NodeId,
    start: u32,
    arrival: u32,
}

/// An index into the rows.
type RowId = usize;

pub struct Heap {
    constant: Bits,
    /// The columns in which even a clear bit of the constant takes part, so that rows of adders stay whole.
    dense: Range<u32>,
    rows: Vec<Row>,
    /// For each column, the rows whose bit there has not been used yet.
    columns: Vec<Vec<RowId>>,
}

/// Takes one bit from each of some consecutive columns, into each of its lanes.
struct Run {
    start: u32,
    lanes: SmallVec<[Vec<RowId>; 3]>,
}

/// Rules would cut a row wherever an input is constant. That gains nothing here, as synthesis does the same.
pub fn gate(c: &mut WordCircuit, op: Op, operands: &[NodeId]) -> NodeId {
    let is_trivial = |&operand: &NodeId| c.is_zero(operand) || c.is_ones(operand);
    let is_variable = |&operand: &NodeId| c.constant(operand).is_none();
    if operands.iter().any(is_variable) && !operands.iter().any(is_trivial) {
        c.verbatim(op, operands, c[operands[0]].ty.clone())
    } else {
        c.apply(op, operands)
    }
}

/// The sum and the carry of two or three words that are ready at these times, each with its own time. An AND or OR
/// takes less than half as long as an XOR.
fn adder(c: &mut WordCircuit, inputs: &[NodeId], times: &[u32]) -> [(NodeId, u32); 2] {
    let (odd, both) = (gate(c, Op::Xor, &inputs[..2]), gate(c, Op::And, &inputs[..2]));
    let (xor, first_two) = (c.gates(1), times[0].max(times[1]));
    let Some((&third, &last)) = inputs.get(2).zip(times.get(2)) else {
        return [(odd, first_two.saturating_add(xor)), (both, first_two.saturating_add(xor / 2))];
    };
    let either = gate(c, Op::Or, &inputs[..2]);
    let passed = gate(c, Op::And, &[either, third]);
    let after =
        |first_gate: u32| first_two.saturating_add(first_gate).max(last).saturating_add(xor);
    [
        (gate(c, Op::Xor, &[odd, third]), after(xor)),
        (gate(c, Op::Or, &[both, passed]), after(xor / 3)),
    ]
}

impl Heap {
    pub fn new(constant: Bits) -> Heap {
        let span = constant.trailing_zeros()..constant.significant_bits();
        let ones = constant.set_bits().count();
        let dense = if ones >= 4 && 4 * ones >= span.len() { span } else { 0..0 };
        let columns = vec![Vec::new(); constant.width() as usize];
        Heap { columns, constant, dense, rows: Vec::new() }
    }

    /// Adds or subtracts `number << place`.
    pub fn add(&mut self, c: &mut WordCircuit, number: Number, place: u32, negative: bool) {
        let room = self.constant.width().saturating_sub(place);
        let signed = number.signed && c.facts(number.node).unsigned_width == c.width(number.node);
        let width = c.facts(number.node).width(signed);
        if !signed || width >= room {
            let low = c.resize(number.node, width.min(room), signed);
            return self.add_unsigned(c, low, place, negative);
        }
        // The top bit of a signed number has a negative weight.
        let (low, top) = (c.slice(number.node, 0, width - 1), c.slice(number.node, width - 1, 1));
        self.add_unsigned(c, low, place, negative);
        self.add_unsigned(c, top, place + width - 1, !negative);
    }

    fn add_unsigned(&mut self, c: &mut WordCircuit, value: NodeId, mut place: u32, negative: bool) {
        for part in Operands::from_slice(c.parts(&value)).into_iter().rev() {
            // -x = !x - ones
            let node = if negative { c.not(part) } else { part };
            if negative {
                self.constant = self.constant.sub(&self.placed(&Bits::ones(c.width(part)), place));
            }
            match c.constant(node) {
                Some(bits) => self.constant = self.constant.add(&self.placed(bits, place)),
                None => self.push(c, (node, c.arrival(node)), place),
            }
            place += c.width(part);
        }
    }

    /// The rows so far come from an earlier stage, so they are ready from the start.
    pub fn register_rows(&mut self) {
        self.rows.iter_mut().for_each(|row| row.arrival = 0);
    }

    fn placed(&self, bits: &Bits, place: u32) -> Bits {
        bits.resize(self.constant.width(), false).shll_by(place.into())
    }

    fn push(&mut self, c: &WordCircuit, (node, arrival): (NodeId, u32), start: u32) {
        for column in self.columns.iter_mut().skip(start as usize).take(c.width(node) as usize) {
            column.push(self.rows.len());
        }
        self.rows.push(Row { node, start, arrival });
    }

    pub fn total(mut self, c: &mut WordCircuit) -> NodeId {
        for (at, column) in (0..).zip(&mut self.columns) {
            if self.constant.bit(at) || self.dense.contains(&at) {
                column.push(self.rows.len());
            }
        }
        self.rows.push(Row { node: c.bits(self.constant.clone()), start: 0, arrival: 0 });
        while let Some(deadline) = self.next_deadline(c) {
            self.reduce(c, deadline);
        }
        self.add_last_rows(c)
    }

    /// The lowest column that needs an adder. It may hold a third bit, which goes in as the carry.
    fn carry_column(&self) -> Option<usize> {
        self.columns.iter().position(|column| column.len() > 1)
    }

    /// If the heap is too tall for one adder: when the next level starts. Later bits sit that level out.
    fn next_deadline(&mut self, c: &WordCircuit) -> Option<u32> {
        let carry_column = self.carry_column()?;
        if self
            .columns
            .iter()
            .enumerate()
            .all(|(at, column)| column.len() <= 2 + usize::from(at == carry_column))
        {
            return None;
        }
        self.columns
            .iter_mut()
            .for_each(|column| column.sort_by_key(|&row| self.rows[row].arrival));
        let earliest = self
            .columns
            .iter()
            .filter_map(|column| Some(self.rows[*column.get(2)?].arrival))
            .min()?;
        Some(earliest.saturating_add(c.gates(gates::FULL_ADDER)))
    }

    /// One level: every full adder that fits, and a half adder where a column would stay too tall without it.
    fn reduce(&mut self, c: &mut WordCircuit, deadline: u32) {
        let ready: Vec<usize> = self
            .columns
            .iter()
            .map(|column| column.partition_point(|&row| self.rows[row].arrival <= deadline))
            .collect();
        let tallest = ready.iter().copied().max().unwrap_or(0);
        let target = std::iter::successors(Some(2), |height| Some(height * 3 / 2))
            .take_while(|&height| height < tallest)
            .last()
            .unwrap_or(2);
        let (mut full, mut half) = (Runs::new(3, self.rows.len()), Runs::new(2, self.rows.len()));
        let mut carries = 0;
        for (at, (column, ready)) in (0..).zip(self.columns.iter_mut().zip(ready)) {
            let mut bits: Vec<RowId> = column.drain(..ready).collect();
            let adders = ready / 3;
            let needs_half = ready % 3 == 2 && ready - 2 * adders + carries > target;
            full.extend(at, adders, &mut bits);
            half.extend(at, usize::from(needs_half), &mut bits);
            column.extend(bits);
            carries = adders + usize::from(needs_half);
        }
        for Run { start, mut lanes } in full.finish().chain(half.finish()) {
            // The last input of a full adder is the quickest.
            let ready =
                |lane: &[RowId]| lane.iter().map(|&row| self.rows[row].arrival).max().unwrap_or(0);
            lanes.sort_by_cached_key(|lane| ready(lane));
            let times = SmallVec::<[u32; 3]>::from_iter(lanes.iter().map(|lane| ready(lane)));
            let inputs: Operands = lanes.iter().map(|lane| self.gather(c, start, lane)).collect();
            let [sum, carry] = adder(c, &inputs, &times);
            self.push(c, sum, start);
            self.push(c, carry, start + 1);
        }
    }

    /// The bits of one lane as a word.
    fn gather(&self, c: &mut WordCircuit, start: u32, lane: &[RowId]) -> NodeId {
        let (mut parts, mut column) = (Operands::new(), start);
        for stretch in lane.chunk_by(|a, b| a == b) {
            let (row, width) = (self.rows[stretch[0]], stretch.len() as u32);
            parts.push(c.slice(row.node, column - row.start, width));
            column += width;
        }
        parts.reverse();
        c.concat(&parts)
    }

    fn add_last_rows(mut self, c: &mut WordCircuit) -> NodeId {
        let width = self.constant.width();
        let split = self.carry_column().unwrap_or(self.columns.len());
        let carry =
            self.columns.get_mut(split).filter(|column| column.len() == 3).and_then(Vec::pop);
        let zeros = self.rows.len();
        self.rows.push(Row { node: c.zero(width), start: 0, arrival: 0 });
        let mut lanes = Runs::new(2, self.rows.len());
        let mut low = Vec::new();
        for (at, column) in self.columns.iter_mut().enumerate() {
            if at < split {
                low.push(column.pop().unwrap_or(zeros));
            } else {
                column.resize(2, zeros);
                lanes.extend(at as u32, 1, column);
            }
        }
        let mut parts = vec![self.gather(c, 0, &low)];
        for Run { start, lanes } in lanes.finish() {
            let [left, right] = [0, 1].map(|at| self.gather(c, start, &lanes[at]));
            let carry = carry.map(|row| self.gather(c, start, &[row]));
            parts.insert(
                0,
                if let Some(carry) = carry {
                    c.add_with_carry(left, right, carry)
                } else {
                    c.apply(Op::Add, &[left, right])
                },
            );
        }
        c.concat(&parts)
    }
}

/// The runs of one kind of adder, as they are laid from the lowest column up.
struct Runs {
    lanes: usize,
    open: Vec<Run>,
    closed: Vec<Run>,
    /// How many bits of each row the current column still offers.
    offered: Vec<u8>,
}

impl Runs {
    fn new(lanes: usize, rows: usize) -> Runs {
        Runs { lanes, open: Vec::new(), closed: Vec::new(), offered: vec![0; rows] }
    }

    /// Lays `count` adders on a column, and takes their inputs out of `bits`.
    fn extend(&mut self, column: u32, count: usize, bits: &mut Vec<RowId>) {
        bits.iter().for_each(|&row| self.offered[row] += 1);
        if count < self.open.len() {
            // The runs that end are those with the fewest rows to go on with.
            self.open.sort_by_key(|run| {
                run.lanes.iter().filter(|lane| self.offered[lane[lane.len() - 1]] == 0).count()
            });
            self.closed.extend(self.open.drain(count..));
        }
        self.open.resize_with(count, || Run {
            start: column,
            lanes: (0..self.lanes).map(|_| Vec::new()).collect(),
        });
        let mut take = |row: RowId| {
            self.offered[row].checked_sub(1).map(|left| self.offered[row] = left).is_some()
        };
        let mut starved = Vec::new();
        for lane in self.open.iter_mut().flat_map(|run| &mut run.lanes) {
            match lane.last().copied().filter(|&row| take(row)) {
                Some(row) => lane.push(row),
                None => starved.push(lane),
            }
        }
        bits.retain(|&row| take(row));
        for (row, lane) in bits.drain(..starved.len()).zip(starved) {
            lane.push(row);
        }
    }

    fn finish(self) -> impl Iterator<Item = Run> {
        self.closed.into_iter().chain(self.open)
    }
}
