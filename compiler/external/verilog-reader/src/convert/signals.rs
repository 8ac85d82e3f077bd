//! A signal is a list of bits. This finds the words in it again: slices, extensions and constants.

use dslx_ir::NodeId;

use super::{Converter, Driver};
use crate::netlist::{Bit, as_constant, places_of};

/// Truncates or extends.
pub fn resized(signal: &[Bit], width: usize, signed: bool) -> Vec<Bit> {
    let mut resized = signal[..width.min(signal.len())].to_vec();
    resized.resize(width, signal.last().copied().filter(|_| signed).unwrap_or(Bit::Zero));
    resized
}

/// The shortest signal, of at least one bit, that extends to this one.
pub fn significant(mut signal: &[Bit], signed: bool) -> &[Bit] {
    while let [.., below, top] = *signal
        && top != Bit::Undefined
        && top == (if signed { below } else { Bit::Zero })
    {
        signal = &signal[..signal.len() - 1];
    }
    signal
}

impl Converter<'_> {
    pub(super) fn driver(&self, bit: Bit) -> Option<Driver> {
        match bit {
            Bit::Net(net) => self.drivers.get(&net).copied(),
            _ => None,
        }
    }

    /// The value of a signal whose drivers have been built.
    pub(super) fn word(&mut self, signal: &[Bit]) -> NodeId {
        if let Some(bits) = as_constant(signal) {
            return self.builder.bits(bits);
        }
        let (mut rest, mut parts) = (significant(signal, false), Vec::new());
        while !rest.is_empty() {
            let part = self.first_part(rest);
            rest = &rest[self.builder.width(part) as usize..];
            parts.push(part);
        }
        parts.reverse();
        let joined = self.builder.concat(&parts);
        self.builder.resize(joined, signal.len() as u32, false)
    }

    /// As many of the lowest bits as one node can give.
    fn first_part(&mut self, signal: &[Bit]) -> NodeId {
        let is_constant = |bit: &Bit| matches!(bit, Bit::Zero | Bit::One);
        if is_constant(&signal[0]) {
            let length = signal.iter().take_while(|bit| is_constant(bit)).count();
            return self.builder.bits(places_of(Bit::One, &signal[..length]));
        }
        let Some(Driver { cell, offset }) = self.driver(signal[0]) else {
            let is_undefined = |bit: &&Bit| !is_constant(bit) && self.driver(**bit).is_none();
            let length = signal.iter().take_while(is_undefined).count();
            let cause = match signal[0] {
                Bit::Undefined => "an `x` or `z`".to_owned(),
                net => format!("{}, which nothing drives,", self.describe(net)),
            };
            let cause = if self.current.is_some() { &cause } else { cause.trim_end_matches(',') };
            return self.undefined(length as u32, cause);
        };
        let follows =
            |&(offset, &bit): &(u32, &Bit)| self.driver(bit) == Some(Driver { cell, offset });
        let length = (offset..).zip(signal).take_while(follows).count();
        let copies = signal[length..].iter().take_while(|&&bit| bit == signal[length - 1]).count();
        let whole = self.built[cell].expect("a cell is built before its readers");
        let slice = self.builder.slice(whole, offset, length as u32);
        self.builder.resize(slice, (length + copies) as u32, true)
    }
}
