//! A batch as gates. A *plane* holds one bit of every sample, so one pass over the gates runs them all.
//!
//! There is only one kind of gate, so the loop over them has no branch and needs no compiler. Slices, casts and shifts
//! by constants are mere wiring, however wide they are.

mod gates;
mod transpose;
mod words;

use dslx_eval::{BATCH_SIZE, with_widest_vectors};

use super::{Flattened, Place};
use crate::error::Result;
use gates::{Gates, Source, Wire};
use transpose::{Rows, load_word, store_word};

/// A bit of each sample, in an order that only `transpose` knows.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Plane([u64; BATCH_SIZE / 64]);

// SAFETY: it is only words, and its size is a multiple of its alignment, so it has no padding.
unsafe impl bytemuck::Zeroable for Plane {}
// SAFETY: likewise.
unsafe impl bytemuck::Pod for Plane {}

/// An index into the planes that a run works in. Slot 0 is always zero.
type Slot = u32;

/// A slot, or its complement.
#[derive(Clone, Copy)]
struct Read {
    slot: Slot,
    /// All ones for the complement.
    flip: u64,
}

const GATES_IN_GROUP: usize = 8;

/// Gates that run one after the other. All their targets are read first, since a load runs sooner when the CPU
/// knows where the stores before it go.
struct Group {
    to: [u32; GATES_IN_GROUP],
    gates: [Gate; GATES_IN_GROUP],
}

/// Its slots are given in words, which the CPU's addresses can scale. The default, with a target of 0, changes nothing.
#[derive(Clone, Copy, Default)]
struct Gate {
    select: u32,
    on_true: u32,
    on_false: u32,
    /// All ones if `on_true` is inverted.
    flip: u64,
}

impl Gate {
    /// # Safety
    /// `to` and the gate's own slots must be those of planes at `words`. Checking that would take as long as the gate.
    #[inline(always)]
    unsafe fn run(&self, words: *mut u64, to: u32) {
        // SAFETY: the planes exist, and those that are read are done with before one is written.
        unsafe {
            let plane = |start: u32| words.add(start as usize).cast::<Plane>();
            let (select, on_false) = (&(*plane(self.select)).0, &(*plane(self.on_false)).0);
            let mut result = (*plane(self.on_true)).flipped(self.flip);
            for (at, word) in result.0.iter_mut().enumerate() {
                *word = (*word & select[at]) | (on_false[at] & !select[at]);
            }
            *plane(to) = result;
        }
    }
}

impl Plane {
    pub const ZERO: Plane = Plane([0; BATCH_SIZE / 64]);
    const WORDS: u32 = BATCH_SIZE as u32 / 64;

    #[inline(always)]
    fn flipped(&self, flip: u64) -> Plane {
        let mut plane = Plane::ZERO;
        for at in 0..Plane::WORDS as usize {
            plane.0[at] = self.0[at] ^ flip;
        }
        plane
    }
}

pub(super) struct Program {
    /// Each bit's slot, or 0 if nothing reads it.
    inputs: Vec<(Place, Vec<Slot>)>,
    groups: Vec<Group>,
    outputs: Vec<(Place, Vec<Read>)>,
    slot_count: usize,
}

impl Program {
    pub fn new(function: &Flattened) -> Result<Program> {
        let mut gates = Gates::default();
        let (inputs, outputs) = words::lower(function, &mut gates)?;
        let mut slots = Slots::new(&gates, outputs.iter().flatten());
        let inputs = (function.input_places.iter().zip(inputs))
            .map(|(&place, wires)| (place, wires.iter().map(|&wire| slots.fill(wire)).collect()))
            .collect();
        let mut steps = Vec::new();
        for (wire, source) in gates.iter() {
            if let Source::Gate(operands) = source
                && slots.uses[wire.index()] > 0
            {
                let reads = operands.map(|operand| slots.read(operand));
                let [select, on_true, on_false] = reads.map(|read| read.slot * Plane::WORDS);
                let to = slots.fill(wire) * Plane::WORDS;
                steps.push((to, Gate { select, on_true, on_false, flip: reads[1].flip }));
            }
        }
        let group = |steps: &[(u32, Gate)]| {
            let steps: [_; GATES_IN_GROUP] =
                std::array::from_fn(|at| steps.get(at).copied().unwrap_or_default());
            Group { to: steps.map(|(to, _)| to), gates: steps.map(|(_, gate)| gate) }
        };
        let groups = steps.chunks(GATES_IN_GROUP).map(group).collect();
        let outputs = (function.root_places.iter().zip(outputs))
            .map(|(&place, wires)| (place, wires.iter().map(|&wire| slots.read(wire)).collect()))
            .collect();
        Ok(Program { inputs, groups, outputs, slot_count: slots.count as usize })
    }

    /// What a run works in.
    pub fn slots(&self) -> Vec<Plane> {
        vec![Plane::ZERO; self.slot_count]
    }

    pub fn run(&self, columns: &mut [u8], slots: &mut [Plane]) {
        with_widest_vectors(
            #[inline(always)]
            || self.load(columns, slots),
        );
        with_widest_vectors(
            #[inline(always)]
            || self.evaluate(slots),
        );
        with_widest_vectors(
            #[inline(always)]
            || self.store(columns, slots),
        );
    }

    #[inline(always)]
    fn load(&self, columns: &[u8], slots: &mut [Plane]) {
        let mut rows: Rows = [Plane::ZERO; 64];
        for (place, bits) in &self.inputs {
            for (word, bits) in bits.chunks(64).enumerate() {
                let Some(last) = bits.iter().rposition(|&slot| slot != 0) else { continue };
                load_word(
                    &columns[place.whole()],
                    word,
                    &mut rows[..(last + 1).next_multiple_of(8)],
                );
                for (&slot, row) in bits.iter().zip(&rows) {
                    if slot != 0 {
                        slots[slot as usize] = *row;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn evaluate(&self, slots: &mut [Plane]) {
        let words = slots[..self.slot_count].as_mut_ptr().cast::<u64>();
        for Group { to, gates } in &self.groups {
            // The compiler does not unroll a loop over these, and would then keep the targets in memory.
            let [t0, t1, t2, t3, t4, t5, t6, t7] = *to;
            // SAFETY: each slot of a gate is one of the `slot_count` that were handed out.
            unsafe {
                gates[0].run(words, t0);
                gates[1].run(words, t1);
                gates[2].run(words, t2);
                gates[3].run(words, t3);
                gates[4].run(words, t4);
                gates[5].run(words, t5);
                gates[6].run(words, t6);
                gates[7].run(words, t7);
            }
        }
    }

    #[inline(always)]
    fn store(&self, columns: &mut [u8], slots: &[Plane]) {
        let mut rows: Rows = [Plane::ZERO; 64];
        for (place, bits) in &self.outputs {
            for (word, bits) in bits.chunks(64).enumerate() {
                let rows = &mut rows[..bits.len().next_multiple_of(8)];
                rows[bits.len()..].fill(Plane::ZERO);
                for (read, row) in bits.iter().zip(rows.iter_mut()) {
                    *row = slots[read.slot as usize].flipped(read.flip);
                }
                store_word(&mut columns[place.whole()], word, rows);
            }
        }
    }
}

/// Gives each wire a slot from where it is made to its last use, so that the planes stay in the cache.
struct Slots {
    /// By wire: how many reads are still to come.
    uses: Vec<u32>,
    assigned: Vec<Slot>,
    free: Vec<Slot>,
    count: Slot,
}

impl Slots {
    fn new<'a>(gates: &Gates, outputs: impl Iterator<Item = &'a Wire>) -> Slots {
        let mut uses = vec![0; gates.len()];
        outputs.for_each(|wire| uses[wire.index()] += 1);
        for (wire, source) in gates.iter().rev() {
            if let Source::Gate(operands) = source
                && uses[wire.index()] > 0
            {
                operands.iter().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        Slots { assigned: vec![0; uses.len()], uses, free: Vec::new(), count: 1 }
    }

    /// 0 for a wire that is never read.
    fn fill(&mut self, wire: Wire) -> Slot {
        if self.uses[wire.index()] > 0 {
            self.assigned[wire.index()] = self.free.pop().unwrap_or_else(|| {
                self.count += 1;
                self.count - 1
            });
        }
        self.assigned[wire.index()]
    }

    fn read(&mut self, wire: Wire) -> Read {
        let slot = self.assigned[wire.index()];
        self.uses[wire.index()] -= 1;
        if self.uses[wire.index()] == 0 && slot != 0 {
            self.free.push(slot);
        }
        Read { slot, flip: if wire.is_inverted() { u64::MAX } else { 0 } }
    }
}
