//! One clock cycle of a block, as terms.

use dslx_bits::Bits;
use dslx_eval::FlatBlock;
use dslx_ir::{BlockId, Direction, NodeId, Package};
use rustc_hash::FxHashMap;

use super::pinout::{Level, Terminal};
use crate::logic::{Image, Reason, Register, Terms};

/// A block with all that it instantiates, and with its reset as one more input.
pub struct Flat {
    pub terms: Terms,
    pub inputs: FxHashMap<String, NodeId>,
    pub outputs: FxHashMap<String, NodeId>,
    registers: Vec<Register>,
}

/// Logic between channels, after its reset. A variable that belongs to no register or port may have any value.
#[derive(Clone)]
pub struct Module {
    pub terms: Terms,
    pub registers: Vec<Register>,
    pub ports: Vec<Port>,
}

/// The signals that come from the other side are variables.
#[derive(Clone)]
pub struct Port {
    pub name: String,
    pub direction: Direction,
    pub data: NodeId,
    pub valid: NodeId,
    pub ready: NodeId,
    /// How many buffers have been taken off it.
    pub buffers: usize,
    /// Registers that a buffer which was taken off shows as its data. They must not change while the port is not ready.
    pub shown: Vec<NodeId>,
    /// Whether the other side may wait for an offer, and rely on it to stay as it is until it is taken.
    pub must_be_steady: bool,
}

impl Port {
    /// The signals that the module drives.
    pub fn outputs(&self) -> Vec<NodeId> {
        match self.direction {
            Direction::Send => vec![self.data, self.valid],
            Direction::Receive => vec![self.ready],
        }
    }

    pub fn outputs_mut(&mut self) -> Vec<&mut NodeId> {
        match self.direction {
            Direction::Send => vec![&mut self.data, &mut self.valid],
            Direction::Receive => vec![&mut self.ready],
        }
    }

    /// The signal by which the other side says that it is willing.
    pub fn invitation(&self) -> NodeId {
        match self.direction {
            Direction::Send => self.ready,
            Direction::Receive => self.valid,
        }
    }

    pub fn transfer(&self, terms: &mut Terms) -> NodeId {
        terms.and(self.valid, self.ready)
    }
}

impl Flat {
    /// The package gains a function.
    pub fn new(package: &mut Package, id: BlockId) -> Result<Flat, Reason> {
        let FlatBlock { function, inputs, outputs, registers, .. } = FlatBlock::new(package, id)?;
        let types = Vec::from_iter(function.param_types().cloned());
        let function = package.functions.push(function);
        let (block, register_types) = (&package.blocks[id], &types[inputs.len()..]);
        let (mut terms, mut arguments, mut words) = (Terms::default(), Vec::new(), Vec::new());
        let mut input_words = FxHashMap::default();
        for (&port, ty) in inputs.iter().zip(&types) {
            let word = terms.variable(ty.flat_width());
            arguments.push(terms.unpack(ty, word));
            input_words.insert(block.ports[port].name.clone(), word);
        }
        for ((name, _), ty) in registers.iter().zip(register_types) {
            arguments.push(terms.stored(name, ty, &mut words));
        }
        let result = terms.circuit.call(package, function, &arguments).map_err(|limit| limit.0)?;
        let (shown, stored) = result.members().split_at(outputs.len());
        let output = |(&port, value)| {
            let port: &dslx_ir::Port = &block.ports[port];
            (port.name.clone(), terms.pack(&port.ty, value))
        };
        let outputs = outputs.iter().zip(shown).map(output).collect();
        let mut nexts = Vec::new();
        register_types.iter().zip(stored).for_each(|(ty, next)| terms.store(ty, next, &mut nexts));
        let register = |((name, value), next)| Register { name, value, next, init: None };
        let registers = words.into_iter().zip(nexts).map(register).collect();
        Ok(Flat { terms, inputs: input_words, outputs, registers })
    }

    fn holding(&mut self, levels: &[Level], phase: fn(&Level) -> bool) -> Image {
        let pair =
            |level: &Level| Some((*self.inputs.get(&level.port)?, self.terms.bool(phase(level))));
        Image::of(levels.iter().filter_map(pair))
    }

    /// What one cycle of reset leaves in each register, whatever was there and whatever the other inputs are.
    pub fn reset_values(&mut self, levels: &[Level]) -> Vec<Option<Bits>> {
        let mut image = self.holding(levels, |level| level.in_reset);
        let value = |register: &Register| {
            let next = self.terms.rewrite(&mut image, register.next);
            self.terms.as_literal(next).cloned()
        };
        self.registers.iter().map(value).collect()
    }

    /// An output's value during the reset and after it, if those are constant.
    pub fn level_of(&mut self, output: &str, levels: &[Level]) -> Option<(bool, bool)> {
        let output = *self.outputs.get(output).filter(|&&word| self.terms.width(word) == 1)?;
        let mut value = |phase| {
            let mut image = self.holding(levels, phase);
            let value = self.terms.rewrite(&mut image, output);
            self.terms.as_literal(value).map(Bits::is_one)
        };
        Some((value(|level| level.in_reset)?, value(|level| level.running)?))
    }

    /// Whether an input has any effect.
    pub fn reads(&self, input: &str) -> bool {
        let roots =
            self.registers.iter().map(|each| each.next).chain(self.outputs.values().copied());
        self.inputs.get(input).is_some_and(|input| self.terms.support(roots).contains(input))
    }

    pub fn module(&mut self, levels: &[Level], terminals: &[Terminal]) -> Result<Module, Reason> {
        let inits = self.reset_values(levels);
        let (mut terms, mut image) = (Terms::default(), Image::default());
        for level in levels {
            if let Some(&input) = self.inputs.get(&level.port) {
                image.set(input, terms.bool(level.running));
            }
        }
        let mut ports = Vec::new();
        for terminal in terminals {
            // As in the interpreter, an input of an instance that nothing drives is zero.
            let mut signal = |name: Option<&String>, width, is_driven| {
                let known = if is_driven { &self.outputs } else { &self.inputs };
                match name.and_then(|name| known.get(name)) {
                    Some(&word) if self.terms.width(word) != width => {
                        Err(format!("a port of `{}` has the wrong width", terminal.name))
                    }
                    Some(&word) => Ok(terms.import(&self.terms, &mut image, word)),
                    None if is_driven => Ok(terms.literal(Bits::zero(width))),
                    None => Ok(terms.variable(width)),
                }
            };
            let sends = terminal.direction == Direction::Send;
            ports.push(Port {
                name: terminal.name.clone(),
                direction: terminal.direction,
                data: signal(terminal.data.as_ref(), terminal.width, sends)?,
                valid: signal(Some(&terminal.valid), 1, sends)?,
                ready: signal(Some(&terminal.ready), 1, !sends)?,
                buffers: 0,
                shown: Vec::new(),
                must_be_steady: false,
            });
        }
        let register = |(old, init): (&Register, _)| Register {
            name: old.name.clone(),
            value: terms.import(&self.terms, &mut image, old.value),
            next: terms.import(&self.terms, &mut image, old.next),
            init,
        };
        let registers = self.registers.iter().zip(inits).map(register).collect();
        Ok(Module { terms, registers, ports })
    }
}
