//! Simulates a block, with all that it instantiates, one clock cycle at a time.

use std::borrow::Cow;

use dslx_bits::Value;
use dslx_ir::{Block, BlockId, Package, PortId, SecondaryMap};

use crate::{Events, Failure, FlatBlock, FunctionEvaluator, Tiering};

/// A block and all below it, flattened into one function that runs once for each clock cycle.
pub struct BlockSimulator<'p> {
    block: &'p Block,
    evaluator: FunctionEvaluator<'p>,
    inputs: Vec<PortId>,
    outputs: Vec<PortId>,
    ports: SecondaryMap<PortId, Value>,
    register_names: Vec<String>,
    /// The inputs, then the registers.
    arguments: Vec<Value>,
}

impl<'p> BlockSimulator<'p> {
    /// Inputs start at zero, and registers at their reset values or zero. The error is a message for the user.
    pub fn new(package: &'p Package, top: BlockId) -> Result<BlockSimulator<'p>, String> {
        let (block, FlatBlock { function, inputs, outputs, registers, .. }) =
            (&package.blocks[top], FlatBlock::new(package, top)?);
        let mut ports = SecondaryMap::new();
        block.ports.iter().for_each(|(id, port)| ports[id] = port.ty.zero());
        let (register_names, registers): (Vec<String>, Vec<Value>) = registers.into_iter().unzip();
        let arguments = inputs.iter().map(|_| Value::Token).chain(registers).collect();
        let evaluator = FunctionEvaluator::of(package, Cow::Owned(function));
        Ok(BlockSimulator { block, evaluator, inputs, outputs, ports, register_names, arguments })
    }

    /// Lets later cycles run as native code.
    pub fn use_compiler(&mut self, tiering: Tiering<'p>) -> Result<(), String> {
        self.evaluator.use_compiler(tiering)
    }

    /// The top block, whose ports these are.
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
        self.arguments
            .iter_mut()
            .zip(&self.inputs)
            .for_each(|(argument, &port)| *argument = self.ports[port].clone());
        let results = self.evaluator.run(&self.arguments)?;
        let (outputs, registers) = results.elements().split_at(self.outputs.len());
        self.outputs
            .iter()
            .zip(outputs)
            .for_each(|(&port, value)| self.ports[port] = value.clone());
        self.registers_mut().clone_from_slice(registers);
        Ok(())
    }

    /// Each register's path, as `instance::name`, and its value.
    pub fn registers(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.register_names.iter().map(String::as_str).zip(&self.arguments[self.inputs.len()..])
    }

    /// For testing that a design does not depend on what its registers hold at power-on.
    pub fn registers_mut(&mut self) -> &mut [Value] {
        &mut self.arguments[self.inputs.len()..]
    }

    /// What has been traced and covered since the last call of this.
    pub fn take_events(&mut self) -> Events {
        self.evaluator.take_events()
    }
}
