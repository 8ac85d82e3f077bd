//! A run of a machine as a value change dump, with one unit of time for each step.

use std::io;

use dslx_bits::{Bits, Type, Value};
use dslx_ir::NodeId;
use vcd::{IdCode, TimescaleUnit, Writer};

use crate::{Machine, Run};

/// Only this many elements of an array are shown: a memory would swamp the rest.
const MOST_ELEMENTS: usize = 256;

/// A node to show, under the names of its scopes and then its own.
pub(crate) type Signal = (Vec<String>, NodeId);

pub(crate) fn waveform(machine: &Machine, run: &Run, mut signals: Vec<Signal>) -> String {
    signals.sort();
    signals.dedup_by(|left, right| left.0 == right.0);
    let mut text = Vec::new();
    write(&mut Writer::new(&mut text), machine, run, &signals).expect("a vector takes any text");
    String::from_utf8_lossy(&text).into_owned()
}

fn write(
    writer: &mut Writer<impl io::Write>,
    machine: &Machine,
    run: &Run,
    signals: &[Signal],
) -> io::Result<()> {
    writer.timescale(1, TimescaleUnit::NS)?;
    let (mut open, mut codes) = (&[][..], Vec::new());
    for (path, node) in signals {
        let (name, scopes) = path.split_last().expect("a signal has a name");
        let shared = open.iter().zip(scopes).take_while(|(left, right)| left == right).count();
        (shared..open.len()).try_for_each(|_| writer.upscope())?;
        scopes[shared..].iter().try_for_each(|scope| writer.add_module(&identifier(scope)))?;
        open = scopes;
        declare(writer, &identifier(name), machine.builder.ty(*node), &mut codes)?;
    }
    open.iter().try_for_each(|_| writer.upscope())?;
    writer.enddefinitions()?;

    let mut shown = vec![None; codes.len()];
    let steps = run.values(machine, &Vec::from_iter(signals.iter().map(|own| own.1)));
    for (time, values) in (0..).zip(&steps) {
        writer.timestamp(time)?;
        let mut leaves = Vec::new();
        values.iter().for_each(|value| add_leaves(value, &mut leaves));
        for ((&code, shown), bits) in codes.iter().zip(&mut shown).zip(leaves) {
            match bits.width() {
                _ if shown.replace(bits) == Some(bits) => {}
                1 => writer.change_scalar(code, bits.bit(0))?,
                _ => writer.change_vector(code, bits.iter().rev().map(vcd::Value::from))?,
            }
        }
    }
    writer.timestamp(steps.len() as u64)
}

/// A signal for each leaf that has bits, and a scope for each aggregate.
fn declare(
    writer: &mut Writer<impl io::Write>,
    name: &str,
    ty: &Type,
    codes: &mut Vec<IdCode>,
) -> io::Result<()> {
    let members: Vec<&Type> = match ty {
        _ if ty.flat_width() == 0 => return Ok(()),
        Type::Tuple(fields) => fields.iter().take(MOST_ELEMENTS).collect(),
        Type::Array(element, size) => vec![element; MOST_ELEMENTS.min(*size as usize)],
        _ => return writer.add_wire(ty.flat_width(), name).map(|code| codes.push(code)),
    };
    writer.add_module(name)?;
    for (at, member) in members.into_iter().enumerate() {
        declare(writer, &format!("_{at}"), member, codes)?;
    }
    writer.upscope()
}

/// In the order of [`declare`].
fn add_leaves<'a>(value: &'a Value, leaves: &mut Vec<&'a Bits>) {
    match value {
        Value::Bits(bits) => leaves.extend((bits.width() > 0).then_some(bits)),
        Value::Tuple(members) | Value::Array(members) => {
            members.iter().take(MOST_ELEMENTS).for_each(|member| add_leaves(member, leaves));
        }
        Value::Token => {}
    }
}

/// A channel's name can be any string, but a dump's names are single words.
fn identifier(name: &str) -> String {
    let word = name.chars().filter(|&each| each != ']');
    let word =
        String::from_iter(word.map(|each| if each.is_ascii_alphanumeric() { each } else { '_' }));
    if word.is_empty() { "_".to_owned() } else { word }
}
