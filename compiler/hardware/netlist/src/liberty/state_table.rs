//! The rows of a `statetable`: `inputs : state : next state`, with commas between rows.

use dslx_protos::{
    StateTableEntry, StateTableProto, StateTableRow, StateTableSignalProto as Signal,
};

pub(super) fn read_rows(table: &mut StateTableProto, text: &str) -> Result<(), String> {
    for row in text.split(',').map(str::trim).filter(|row| !row.is_empty()) {
        let fault = || format!("the row `{row}` does not fit its state table");
        let [inputs, state, next] = row.split(':').collect::<Vec<_>>()[..] else {
            return Err(fault());
        };
        table.rows.push(StateTableRow {
            input_signals: entries(&table.input_names, inputs).ok_or_else(fault)?,
            internal_signals: entries(&table.internal_names, state).ok_or_else(fault)?,
            next_internal_signals: entries(&table.internal_names, next).ok_or_else(fault)?,
        });
    }
    Ok(())
}

fn entries(names: &[String], text: &str) -> Option<Vec<StateTableEntry>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    if words.len() != names.len() {
        return None;
    }
    let entry = |(name, word): (&String, &str)| {
        Some(StateTableEntry { key: Some(name.clone()), value: Some(signal(word)?.into()) })
    };
    names.iter().zip(words).map(entry).collect()
}

fn signal(word: &str) -> Option<Signal> {
    Some(match word {
        "L" => Signal::Low,
        "H" => Signal::High,
        "-" => Signal::Dontcare,
        "H/L" => Signal::HighOrLow,
        "L/H" => Signal::LowOrHigh,
        "R" => Signal::Rising,
        "F" => Signal::Falling,
        "~R" => Signal::NotRising,
        "~F" => Signal::NotFalling,
        "N" => Signal::Nochange,
        "X" => Signal::X,
        _ => return None,
    })
}
