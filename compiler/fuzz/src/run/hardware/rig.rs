//! A block in the interpreter, with a record of its ports for a Verilog simulator to follow.

use std::convert::Infallible;

use dslx_bits::{Bits, Value};
use dslx_codegen::Output;
use dslx_codegen::verilog::layout::flatten;
use dslx_eval::{BlockSimulator, Failure, Pins};
use dslx_ir::{EntityRef, PortId, PortKind};
use dslx_ir_gen::Random;

/// Each port's bits in one cycle: `None` for an input that is unknown, or an output that nobody read.
pub type Cycle = Vec<Option<Bits>>;

pub struct Rig<'p> {
    simulator: BlockSimulator<'p>,
    pub random: Random,
    /// Whether a clock enable, if there is one, is sometimes low.
    pub pauses_clock: bool,
    clock_enable: Option<PortId>,
    inputs: Cycle,
    pub cycles: Vec<Cycle>,
}

impl<'p> Rig<'p> {
    /// Registers start with noise, and inputs unknown.
    pub fn new(hardware: &'p Output, seed: u64) -> Result<Rig<'p>, String> {
        let (mut simulator, mut random) =
            (BlockSimulator::new(&hardware.package, hardware.top)?, Random::new(seed));
        simulator
            .registers_mut()
            .iter_mut()
            .for_each(|register| *register = noise(register, &mut random));
        let inputs = vec![None; simulator.block().ports.len()];
        let clock_enable = hardware
            .signature
            .clock_enable_name
            .as_ref()
            .and_then(|name| simulator.block().port_named(name));
        Ok(Rig { simulator, random, pauses_clock: false, clock_enable, inputs, cycles: Vec::new() })
    }

    pub fn port(&self, name: &str) -> Result<PortId, String> {
        self.simulator
            .block()
            .port_named(name)
            .ok_or_else(|| format!("the block has no port `{name}`"))
    }

    pub fn inputs(&self) -> impl Iterator<Item = PortId> + use<'p> {
        let block = self.simulator.block();
        let controls = [block.reset.map(|reset| reset.port), self.clock_enable];
        block
            .ports
            .iter()
            .filter(move |(id, port)| {
                port.kind == PortKind::Input && !controls.contains(&Some(*id))
            })
            .map(|(id, _)| id)
    }

    pub fn set(&mut self, port: PortId, value: Value) {
        self.inputs[port.index()] = Some(flatten(&value));
        self.simulator.set(port, value);
    }

    pub fn set_all_bits(&mut self, port: PortId, bit: bool) {
        let ty = &self.simulator.block().ports[port].ty;
        self.set(port, if bit { ty.ones() } else { ty.zero() });
    }

    pub fn set_unknown(&mut self, port: PortId) {
        self.inputs[port.index()] = None;
        self.simulator.set(port, noise(self.simulator.get(port), &mut self.random));
    }

    /// Holds the reset for one cycle, if there is one.
    pub fn reset(&mut self) -> Result<(), String> {
        let Some(reset) = &self.simulator.block().reset else { return Ok(()) };
        self.set_all_bits(reset.port, !reset.active_low);
        let is_enabled = !self.pauses();
        self.clock(is_enabled).map_err(|failure| format!("during the reset, {failure}"))?;
        self.set_all_bits(reset.port, reset.active_low);
        Ok(())
    }

    /// Runs one cycle that counts, which may follow some in which the clock is not enabled.
    pub fn cycle(&mut self) -> Result<(), Failure> {
        while self.pauses() {
            self.clock(false)?;
        }
        self.clock(true)
    }

    fn pauses(&mut self) -> bool {
        self.pauses_clock && self.clock_enable.is_some() && self.random.one_in(5)
    }

    fn clock(&mut self, is_enabled: bool) -> Result<(), Failure> {
        self.clock_enable.into_iter().for_each(|port| self.set_all_bits(port, is_enabled));
        self.simulator.cycle()?;
        self.cycles.push(self.inputs.clone());
        Ok(())
    }

    /// An output in the last cycle. The Verilog must have the same value there.
    pub fn get(&mut self, port: PortId) -> Value {
        let value = self.simulator.get(port).clone();
        self.cycles.last_mut().expect("a cycle has run")[port.index()] = Some(flatten(&value));
        value
    }
}

impl Pins for Rig<'_> {
    type Port = PortId;
    type Error = Infallible;

    fn drive(&mut self, port: PortId, value: &Value) {
        self.set(port, value.clone());
    }

    fn release(&mut self, port: PortId) {
        self.set_unknown(port);
    }

    fn read(&mut self, port: PortId) -> Result<Value, Infallible> {
        Ok(self.get(port))
    }
}

fn noise(like: &Value, random: &mut Random) -> Value {
    match like {
        Value::Bits(bits) => random.bits(bits.width()).into(),
        Value::Tuple(fields) => Value::tuple(fields.iter().map(|field| noise(field, random))),
        Value::Array(items) => Value::array(items.iter().map(|item| noise(item, random))),
        Value::Token => Value::Token,
    }
}
