//! What an engine was seen to do, and how two such records differ.

use std::collections::BTreeMap;

use dslx_bits::{FormatPreference, Value};

use crate::sample::{Inputs, spell_arguments};

#[derive(Clone, Debug, PartialEq)]
pub enum Behaviour {
    /// `None` where an assertion failed.
    Calls(Vec<Option<Returned>>),
    /// `None` if an assertion failed.
    Streams(Option<Streams>),
}

/// What was sent on each output.
pub type Streams = BTreeMap<String, Vec<Value>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Returned {
    pub value: Value,
    /// Sorted, since only tokens order them.
    traces: Vec<String>,
}

impl Returned {
    pub fn new(value: Value, traces: impl IntoIterator<Item = String>) -> Returned {
        let mut traces: Vec<String> = traces.into_iter().collect();
        traces.sort();
        Returned { value, traces }
    }
}

pub fn show(value: &Value) -> String {
    value.format(FormatPreference::Hex)
}

fn show_call(returned: &Option<Returned>) -> String {
    match returned {
        Some(Returned { value, traces }) if traces.is_empty() => show(value),
        Some(Returned { value, traces }) => format!("{}  // traces {traces:?}", show(value)),
        None => "// an assertion failed".to_owned(),
    }
}

/// How closely a stream must follow the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// The same values, and as many.
    Exact,
    /// The procs were still busy when the run ended, so one engine may have got further than another.
    Prefix,
}

impl Behaviour {
    pub fn text(&self) -> String {
        match self {
            Behaviour::Calls(calls) => calls.iter().map(|call| show_call(call) + "\n").collect(),
            Behaviour::Streams(Some(streams)) => {
                Inputs::Channels(streams.clone().into_iter().collect()).text()
            }
            Behaviour::Streams(None) => show_call(&None) + "\n",
        }
    }

    /// The error describes the first way in which `actual` differs from this reference.
    pub fn check(
        &self,
        actual: &Behaviour,
        inputs: &Inputs,
        agreement: Agreement,
    ) -> Result<(), String> {
        match (self, actual, inputs) {
            (Behaviour::Calls(expected), Behaviour::Calls(actual), Inputs::Calls(calls)) => {
                let Some(at) = (0..calls.len()).find(|&at| expected[at] != actual[at]) else {
                    return Ok(());
                };
                Err(format!(
                    "result miscompare\n    args: {}\nexpected: {}\n  actual: {}",
                    spell_arguments(&calls[at]),
                    show_call(&expected[at]),
                    show_call(&actual[at])
                ))
            }
            (Behaviour::Streams(Some(expected)), Behaviour::Streams(Some(actual)), _) => {
                expected.keys().chain(actual.keys()).try_for_each(|name| {
                    let [expected, actual] = [expected, actual]
                        .map(|streams| streams.get(name).map_or(&[][..], Vec::as_slice));
                    check_stream(name, expected, actual, agreement)
                })
            }
            _ if self == actual || agreement == Agreement::Prefix => Ok(()),
            _ => Err(format!(
                "result miscompare\nexpected: {}  actual: {}",
                self.text(),
                actual.text()
            )),
        }
    }
}

fn check_stream(
    name: &str,
    expected: &[Value],
    actual: &[Value],
    agreement: Agreement,
) -> Result<(), String> {
    let count = match agreement {
        Agreement::Exact => expected.len().max(actual.len()),
        Agreement::Prefix => expected.len().min(actual.len()),
    };
    let Some(at) = (0..count).find(|&at| expected.get(at) != actual.get(at)) else { return Ok(()) };
    let [expected, actual] =
        [expected, actual].map(|values| values.get(at).map_or("nothing".to_owned(), show));
    Err(format!(
        "result miscompare\n channel: {name}, value {at}\nexpected: {expected}\n  actual: {actual}"
    ))
}
