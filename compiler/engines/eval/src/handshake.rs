//! The neighbour's side of a ready/valid channel, for every test bench that drives ports.
//!
//! A value moves in a cycle in which both valid and ready are set. Whoever offers a value keeps it on offer,
//! unchanged, until then. When to stall is the bench's own choice.

use std::convert::Infallible;

use dslx_bits::{Type, Value};
use dslx_ir::{ChannelPorts, Direction, PortId};

use crate::BlockSimulator;

/// The ports of a design, in whichever simulator runs it.
pub trait Pins {
    /// Names one port.
    type Port: Copy;
    /// Why an output may have no value, such as unknown bits.
    type Error;

    /// Holds an input at this value.
    fn drive(&mut self, port: Self::Port, value: &Value);

    /// Says that an input carries nothing, so that the bench may fill it with noise or unknown bits.
    fn release(&mut self, port: Self::Port);

    /// An output as it was in the last cycle, just before the clock's edge.
    fn read(&mut self, port: Self::Port) -> Result<Value, Self::Error>;
}

impl Pins for BlockSimulator<'_> {
    type Port = PortId;
    type Error = Infallible;

    fn drive(&mut self, port: PortId, value: &Value) {
        self.set(port, value.clone());
    }

    fn release(&mut self, _: PortId) {}

    fn read(&mut self, port: PortId) -> Result<Value, Infallible> {
        Ok(self.get(port).clone())
    }
}

/// One channel of a design. In each cycle, call [`offer`](Self::offer) for an input or [`accept`](Self::accept) for
/// an output, then clock the design, then call [`sample`](Self::sample).
#[derive(Clone, Debug)]
pub struct Handshake<P> {
    /// The type of the channel's values.
    pub ty: Type,
    /// Whether the design sends on the channel.
    pub is_output: bool,
    /// Absent for values of no bits.
    pub data: Option<P>,
    /// Without it, an output has a value in every cycle.
    pub valid: Option<P>,
    /// Without it, every value that is offered moves at once.
    pub ready: Option<P>,
    waiting: Option<Value>,
    is_accepting: bool,
}

/// What one cycle did on a channel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exchange {
    /// The value that passed, if one did.
    pub moved: Option<Value>,
    /// Whether the design withdrew or changed an output that had not been taken.
    pub broke_offer: bool,
}

impl Handshake<PortId> {
    /// For a channel of a block.
    pub fn of_block(ports: &ChannelPorts) -> Handshake<PortId> {
        Handshake::new(ports.ty.clone(), ports.direction, [ports.data, ports.valid, ports.ready])
    }
}

impl<P: Copy> Handshake<P> {
    /// `direction` is as the design sees it.
    pub fn new(ty: Type, direction: Direction, [data, valid, ready]: [Option<P>; 3]) -> Self {
        let is_output = direction == Direction::Send;
        Handshake { ty, is_output, data, valid, ready, waiting: None, is_accepting: true }
    }

    /// The value that is on offer, from either side, and has not been taken.
    pub fn waiting(&self) -> Option<&Value> {
        self.waiting.as_ref()
    }

    /// Forgets any offer, and lowers the bench's own signal, as a reset requires.
    pub fn rest(&mut self, pins: &mut impl Pins<Port = P>) {
        self.waiting = None;
        if self.is_output { self.accept(pins, false) } else { self.offer(pins, None) }
    }

    /// Drives an input for the coming cycle. `next` goes on offer unless an earlier offer still stands.
    pub fn offer(&mut self, pins: &mut impl Pins<Port = P>, next: Option<&Value>) {
        self.waiting = self.waiting.take().or_else(|| next.cloned());
        if let Some(valid) = self.valid {
            pins.drive(valid, &Value::from_bool(self.waiting.is_some()));
        }
        match (self.data, &self.waiting) {
            (Some(data), Some(value)) => pins.drive(data, value),
            (Some(data), None) => pins.release(data),
            (None, _) => {}
        }
    }

    /// Drives an output's ready signal for the coming cycle. An output that has none cannot be refused.
    pub fn accept(&mut self, pins: &mut impl Pins<Port = P>, is_willing: bool) {
        self.is_accepting = is_willing || self.ready.is_none();
        if let Some(ready) = self.ready {
            pins.drive(ready, &Value::from_bool(is_willing));
        }
    }

    /// Reads the design's side after a cycle. Data is read only while it is valid, and ready only during an offer.
    pub fn sample<S: Pins<Port = P>>(&mut self, pins: &mut S) -> Result<Exchange, S::Error> {
        let mut is_set = |port: Option<P>| {
            port.map_or(Ok(true), |port| pins.read(port).map(|bit| bit.is_true()))
        };
        if !self.is_output {
            let is_taken = self.waiting.is_some() && is_set(self.ready)?;
            return Ok(Exchange { moved: self.waiting.take_if(|_| is_taken), broke_offer: false });
        }
        let offer = match (is_set(self.valid)?, self.data) {
            (false, _) => None,
            (true, Some(data)) => Some(pins.read(data)?),
            (true, None) => Some(self.ty.zero()),
        };
        let broke_offer = self.waiting.is_some() && self.waiting != offer;
        self.waiting = offer;
        Ok(Exchange { moved: self.waiting.take_if(|_| self.is_accepting), broke_offer })
    }
}
