//! Writes the AIGER format, which ABC, Yosys and model checkers read.

use crate::{Aig, Lit};

/// A named input or output, and its width.
pub struct Port<'a> {
    pub name: &'a str,
    pub width: u32,
}

/// The text form (`.aag`), or with `is_binary` the compact one (`.aig`). Bits are named `port[index]`.
pub fn write_aiger(
    aig: &Aig,
    outputs: &[Lit],
    input_ports: &[Port],
    output_ports: &[Port],
    is_binary: bool,
) -> Vec<u8> {
    let magic = if is_binary { "aig" } else { "aag" };
    let mut out = format!(
        "{magic} {} {} 0 {} {}\n",
        aig.node_count() - 1,
        aig.input_count(),
        outputs.len(),
        aig.gate_count()
    )
    .into_bytes();
    let listed_inputs = (0..if is_binary { 0 } else { aig.input_count() }).map(|at| aig.input(at));
    listed_inputs
        .chain(outputs.iter().copied())
        .for_each(|lit| out.extend(format!("{}\n", lit.code()).bytes()));
    for (node, [low, high]) in aig.gates() {
        let (gate, high, low) = (Lit::of(node).code(), high.code(), low.code());
        if is_binary {
            [gate - high, high - low].into_iter().for_each(|delta| push_varint(&mut out, delta));
        } else {
            out.extend(format!("{gate} {high} {low}\n").bytes());
        }
    }
    for (kind, ports) in [('i', input_ports), ('o', output_ports)] {
        let bits = ports
            .iter()
            .flat_map(|port| (0..port.width).map(|bit| (port.name.replace('\n', "_"), bit)));
        bits.enumerate().for_each(|(at, (name, bit))| {
            out.extend(format!("{kind}{at} {name}[{bit}]\n").bytes())
        });
    }
    out
}

fn push_varint(out: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}
