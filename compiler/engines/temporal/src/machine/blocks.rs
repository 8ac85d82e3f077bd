//! Adds a block to a machine, with all that it instantiates. A step is a clock cycle.

use dslx_bits::Value;
use dslx_eval::{FlatBlock, FlatScope};
use dslx_ir::{BlockId, EntityRef, NodeId, Package, PortId, SecondaryMap};

use super::Machine;

/// What the registers that the reset leaves alone hold at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PowerOn {
    /// As in the interpreter of blocks.
    Zero,
    /// As in silicon.
    Any,
}

/// The nodes of a machine that stand for the parts of a block.
pub struct BlockWires {
    /// Every input and output. The clock has none.
    pub ports: SecondaryMap<PortId, Option<NodeId>>,
    /// The path of each register, as `instance::name`, and its present value.
    pub registers: Vec<(String, NodeId)>,
    /// The block and each instance of a block under it, with the machine's node for each of its own.
    pub scopes: Vec<FlatScope>,
}

impl Machine {
    /// Adds a block as it is just after a reset. `prefix` starts the names of its inputs and registers.
    ///
    /// Of the inputs that are not given, the reset is held inactive and the others are free. The block's assertions and
    /// covers go to [`Machine::take_checks`]. The error is a message for the user.
    pub fn add_block(
        &mut self,
        package: &Package,
        id: BlockId,
        prefix: &str,
        inputs: &[(PortId, NodeId)],
        power_on: PowerOn,
    ) -> Result<BlockWires, String> {
        let (block, flat) = (&package.blocks[id], FlatBlock::new(package, id)?);
        let (mut ports, mut arguments) = (SecondaryMap::new(), Vec::new());
        for &port in &flat.inputs {
            let given = inputs.iter().find(|(own, _)| *own == port);
            let value = match (given, block.reset.filter(|reset| reset.port == port)) {
                (Some(&(_, value)), _) => value,
                (None, Some(reset)) => self.builder.bool(reset.active_low),
                (None, None) => {
                    let port = &block.ports[port];
                    self.input(format!("{prefix}{}", port.name), &port.ty)
                }
            };
            ports[port] = Some(value);
            arguments.push(value);
        }
        let mut registers = Vec::new();
        let types = flat.function.param_types().skip(flat.inputs.len());
        for (((name, value), &is_reset), ty) in flat.registers.iter().zip(&flat.is_reset).zip(types)
        {
            let init: Option<Value> =
                (is_reset || power_on == PowerOn::Zero).then(|| value.clone());
            let register = self.register(format!("{prefix}{name}"), ty, init);
            registers.push((name.clone(), register));
            arguments.push(register);
        }

        let copies = self.inline(package, &flat.function, &arguments)?;
        let results = &flat.function.graph[flat.function.result].operands;
        let (outputs, next) = results.split_at(flat.outputs.len());
        for (&port, output) in flat.outputs.iter().zip(outputs) {
            ports[port] = Some(copies[output.index()]);
        }
        for (&(_, register), next) in registers.iter().zip(next) {
            self.set_next(register, copies[next.index()]);
        }
        let mut scopes = flat.scopes;
        for node in scopes.iter_mut().flat_map(|scope| scope.nodes.values_mut().flatten()) {
            *node = copies[node.index()];
        }
        Ok(BlockWires { ports, registers, scopes })
    }
}
