//! The netlist that Yosys's `write_json` gives.

use std::fmt;
use std::marker::PhantomData;

use dslx_bits::Bits;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};

/// One bit of a signal. A signal lists the least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bit {
    Zero,
    One,
    /// `x` or `z`.
    Undefined,
    Net(u32),
}

/// The members of a JSON object, in their order.
#[derive(Clone, Debug)]
pub struct Named<T>(pub Vec<(String, T)>);

#[derive(Deserialize)]
pub struct Netlist {
    pub ports: Named<Port>,
    #[serde(default)]
    pub cells: Named<Cell>,
    #[serde(default)]
    pub memories: Named<Memory>,
    #[serde(default, rename = "netnames")]
    pub wires: Named<Wire>,
    #[serde(default)]
    pub attributes: Attributes,
}

#[derive(Deserialize)]
pub struct Port {
    pub direction: String,
    pub bits: Vec<Bit>,
}

#[derive(Clone, Default, Deserialize)]
pub struct Cell {
    /// One of Yosys's own, such as `$add`, or else the name of a module.
    #[serde(rename = "type")]
    pub kind: String,
    /// A number is in binary.
    #[serde(default)]
    pub parameters: Named<String>,
    #[serde(default)]
    pub attributes: Attributes,
    pub connections: Named<Vec<Bit>>,
}

#[derive(Deserialize)]
pub struct Memory {
    pub width: u32,
    pub start_offset: i64,
    pub size: u32,
}

#[derive(Deserialize)]
pub struct Wire {
    /// Not zero if Yosys made the name up.
    pub hide_name: u8,
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub attributes: Attributes,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Attributes {
    pub src: String,
    pub init: Option<String>,
    pub blackbox: Option<String>,
}

impl Netlist {
    pub fn parse_all(json: &str) -> Result<Named<Netlist>, String> {
        #[derive(Deserialize)]
        struct Design {
            modules: Named<Netlist>,
        }
        let design: Design = serde_json::from_str(json)
            .map_err(|error| format!("the netlist that Yosys wrote is not understood: {error}"))?;
        Ok(design.modules)
    }
}

impl Cell {
    /// What a port is connected to, or nothing if the cell has no such port.
    pub fn port(&self, name: &str) -> &[Bit] {
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn text(&self, parameter: &str) -> &str {
        self.parameters.get(parameter).map_or("", String::as_str)
    }

    pub fn flag(&self, parameter: &str) -> bool {
        self.text(parameter).contains('1')
    }

    pub fn number(&self, parameter: &str) -> u64 {
        u64::from_str_radix(self.text(parameter), 2).unwrap_or(0)
    }

    /// The name of the one port that the cell drives.
    pub fn output_name(&self) -> &'static str {
        match &*self.kind {
            "$memrd" | "$memrd_v2" => "DATA",
            _ if self.connections.get("Q").is_some() => "Q",
            _ => "Y",
        }
    }

    pub fn output(&self) -> &[Bit] {
        self.port(self.output_name())
    }
}

/// The signal of a constant that is written with its most significant bit first.
pub fn parse_constant(digits: &str) -> Vec<Bit> {
    digits.bytes().rev().map(constant_bit).collect()
}

fn constant_bit(digit: u8) -> Bit {
    match digit {
        b'0' => Bit::Zero,
        b'1' => Bit::One,
        _ => Bit::Undefined,
    }
}

/// The value of a signal that has only zeros and ones.
pub fn as_constant(signal: &[Bit]) -> Option<Bits> {
    let is_constant = signal.iter().all(|bit| matches!(bit, Bit::Zero | Bit::One));
    is_constant.then(|| places_of(Bit::One, signal))
}

/// Sets each bit at which the signal has `wanted`.
pub fn places_of(wanted: Bit, signal: &[Bit]) -> Bits {
    Bits::from_bit_fn(signal.len() as u32, |at| signal[at as usize] == wanted)
}

impl<T> Named<T> {
    /// For the few members of a cell, which a search finds soonest.
    fn get(&self, name: &str) -> Option<&T> {
        self.0.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    }
}

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Named<T>, D::Error> {
        struct Members<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Members<T> {
            type Value = Named<T>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
                let members = std::iter::from_fn(|| map.next_entry().transpose());
                members.collect::<Result<_, _>>().map(Named)
            }
        }
        deserializer.deserialize_map(Members(PhantomData))
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bit, D::Error> {
        struct NetOrDigit;
        impl Visitor<'_> for NetOrDigit {
            type Value = Bit;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a net's number, or a constant bit")
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Bit, E> {
                u32::try_from(number).map(Bit::Net).map_err(E::custom)
            }

            fn visit_str<E: de::Error>(self, digit: &str) -> Result<Bit, E> {
                Ok(digit.bytes().next().map_or(Bit::Undefined, constant_bit))
            }
        }
        deserializer.deserialize_any(NetOrDigit)
    }
}
