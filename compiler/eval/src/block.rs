//! Simulates a block, with all that it instantiates, one clock cycle at a time.

use dslx_bits::Value;
use dslx_ir::{Block, BlockId, Package, PortId, SecondaryMap};

use crate::frame::Frame;
use crate::function::Machine;
use crate::{Events, Failure, FlatBlock};

pub struct BlockSimulator<'p> {
    block: &'p Block,
    flat: FlatBlock,
    machine: Machine<'p>,
    frame: Frame,
    ports: SecondaryMap<PortId, Value>,
    registers: Vec<Value>,
}

impl<'p> BlockSimulator<'p> {
    /// Inputs start at zero, and registers at their reset values or zero. The error is a message for the user.
    pub fn new(package: &'p Package, top: BlockId) -> Result<BlockSimulator<'p>, String> {
        let (block, flat) = (&package.blocks[top], FlatBlock::new(package, top)?);
        let mut ports = SecondaryMap::new();
        block.ports.iter().for_each(|(id, port)| ports[id] = port.ty.zero());
        let frame = Frame::new(&flat.function.graph, Some(flat.function.result));
        let registers = flat.registers.iter().map(|(_, value)| value.clone()).collect();
        Ok(BlockSimulator { block, flat, machine: Machine::new(package), frame, ports, registers })
    }

    pub fn block(&self) -> &'p Block {
        self.block
    }

    /// Drives an input, with a value of its type, until it is set again.
    pub fn set(&mut self, port: PortId, value: Value) {
        debug_assert!(value.has_type(&self.block.ports[port].ty));
        self.ports[port] = value;
    }

    /// An input as it was set, or an output as it was in the last cycle, just before the clock's edge.
    pub fn get(&self, port: PortId) -> &Value {
        &self.ports[port]
    }

    /// Settles the outputs, then clocks the registers.
    pub fn cycle(&mut self) -> Result<(), Failure> {
        let inputs = self.flat.inputs.iter().map(|&port| &self.ports[port]);
        let results = self.machine.run(
            &self.flat.function,
            &mut self.frame,
            inputs.chain(&self.registers).cloned(),
        )?;
        let (outputs, registers) = results.elements().split_at(self.flat.outputs.len());
        self.flat
            .outputs
            .iter()
            .zip(outputs)
            .for_each(|(&port, value)| self.ports[port] = value.clone());
        self.registers.clone_from_slice(registers);
        Ok(())
    }

    /// Each register's path, as `instance::name`, and its value.
    pub fn registers(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.flat.registers.iter().map(|(name, _)| name.as_str()).zip(&self.registers)
    }

    /// For testing that a design does not depend on what its registers hold at power-on.
    pub fn registers_mut(&mut self) -> &mut [Value] {
        &mut self.registers
    }

    pub fn take_events(&mut self) -> Events {
        std::mem::take(&mut self.machine.events)
    }
}
