//! Runs a circuit with no delays.

use crate::Level;
use crate::error::{Error, Result};
use crate::flat::{FlatNetlist, Net, Port};
use crate::storage::{Moment, Storage};

/// The level of every wire of a circuit. Nothing changes until it is told to settle.
pub struct Simulation<'c> {
    circuit: &'c FlatNetlist,
    levels: Vec<Level>,
    /// The levels that storage last saw. Empty at first, when there can be no edge.
    before: Vec<Level>,
}

impl<'c> Simulation<'c> {
    /// Every stored bit starts as `initial`, and every input as unknown.
    pub fn new(circuit: &'c FlatNetlist, initial: Level) -> Self {
        let mut levels = vec![Level::Unknown; circuit.net_count];
        for level in [Level::Low, Level::High, Level::Floating] {
            levels[Net::constant(level).index()] = level;
        }
        for storage in &circuit.storage {
            storage.state().iter().for_each(|net| levels[net.index()] = initial);
            if let Storage::Register(register) = storage {
                levels[register.state[1].index()] = !initial;
            }
        }
        Simulation { circuit, levels, before: Vec::new() }
    }

    /// Drives an input from its most significant bit. Takes no more levels than the port has bits.
    pub fn set(&mut self, input: &Port, levels: impl IntoIterator<Item = Level>) {
        for (net, level) in input.nets.iter().zip(levels) {
            self.levels[net.index()] = level;
        }
    }

    /// From the most significant bit.
    pub fn get(&self, port: &Port) -> impl Iterator<Item = Level> {
        port.nets.iter().map(|net| self.levels[net.index()])
    }

    /// Lets the inputs take effect, until no stored bit changes.
    pub fn settle(&mut self) -> Result {
        // A ripple counter needs a round for each bit.
        for _ in 0..2 * self.circuit.storage.len() + 2 {
            for &(net, gate) in &self.circuit.gates {
                self.levels[net.index()] = gate.evaluate(&self.levels);
            }
            if !self.update_storage() {
                return Ok(());
            }
        }
        Err(Error::new(
            "the circuit oscillates: a loop runs through open latches, clocks or resets",
        ))
    }

    /// Whether any bit changed. All change at once.
    fn update_storage(&mut self) -> bool {
        let before = if self.before.is_empty() { &self.levels } else { &self.before };
        let moment = Moment { before, now: &self.levels };
        let mut changes = Vec::new();
        for storage in &self.circuit.storage {
            for (index, net) in storage.state().iter().enumerate() {
                let next = storage.next(index, &moment);
                if next != self.levels[net.index()] {
                    changes.push((net, next));
                }
            }
        }
        self.before.clone_from(&self.levels);
        changes.iter().for_each(|&(net, level)| self.levels[net.index()] = level);
        !changes.is_empty()
    }

    /// A rising and then a falling edge.
    pub fn pulse(&mut self, clock: &Port) -> Result {
        [Level::High, Level::Low].into_iter().try_for_each(|level| {
            self.set(clock, [level]);
            self.settle()
        })
    }
}
