//! The flags whose values have a syntax of their own.

use std::collections::BTreeMap;

use dslx_protos::{
    AdditionalChannelDelayPsEntry, ArcWorstCaseThroughputEntry, ReadToThroughputEntry,
    ReadToThroughputProto,
};
use dslx_schedule::{IoConstraint, IoDirection};

use crate::{Error, Result};

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

pub fn words(list: &str) -> Result<Vec<String>> {
    Ok(items(list).map(str::to_owned).collect())
}

/// An empty name is no guard, and unlike an empty list it survives a trip through the message.
pub fn macro_names(list: &str) -> Result<Vec<String>> {
    Ok(list.split(',').map(|name| name.trim().to_owned()).collect())
}

pub fn order_seed(list: &str) -> Result<Vec<i32>> {
    let wrong = "--randomize_order_seed takes 32-bit numbers, with commas between";
    items(list).map(|item| item.parse().map_err(|_| Error::options(wrong))).collect()
}

fn key_and_number(item: &str) -> Option<(&str, i64)> {
    let (key, number) = item.rsplit_once('=')?;
    Some((key.trim(), number.trim().parse().ok()?))
}

pub fn channel_delays(list: &str) -> Result<Vec<AdditionalChannelDelayPsEntry>> {
    let entry = |item| match key_and_number(item) {
        Some((key, delay)) => {
            Ok(AdditionalChannelDelayPsEntry { key: Some(key.to_owned()), value: Some(delay) })
        }
        None => Err(Error::Options(format!(
            "--additional_channel_delay_ps: `{item}` is not CHANNEL[:send|recv]=PS"
        ))),
    };
    items(list).map(entry).collect()
}

pub fn arc_throughputs(list: &str) -> Result<Vec<ArcWorstCaseThroughputEntry>> {
    let mut by_write = BTreeMap::<&str, Vec<ReadToThroughputEntry>>::new();
    for item in items(list) {
        let Some(((write, read), cycles)) = key_and_number(item)
            .and_then(|(labels, cycles)| Some((labels.split_once(':')?, cycles)))
        else {
            return Err(Error::Options(format!(
                "--arc_worst_case_throughput: `{item}` is not WRITE_LABEL:READ_LABEL=CYCLES"
            )));
        };
        by_write
            .entry(write)
            .or_default()
            .push(ReadToThroughputEntry { key: Some(read.to_owned()), value: Some(cycles) });
    }
    let entry = |(write, read_to_throughput): (&str, _)| ArcWorstCaseThroughputEntry {
        key: Some(write.to_owned()),
        value: Some(ReadToThroughputProto { read_to_throughput }),
    };
    Ok(by_write.into_iter().map(entry).collect())
}

pub fn direction(word: &str) -> Option<IoDirection> {
    match word {
        "send" => Some(IoDirection::Send),
        "recv" => Some(IoDirection::Receive),
        _ => None,
    }
}

pub fn io_constraint(text: &str) -> Result<IoConstraint> {
    let limit = |word: &str| if word == "none" { Some(None) } else { word.parse().ok().map(Some) };
    let parse = || {
        let [source, source_direction, target, target_direction, least, most] =
            text.split(':').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        Some(IoConstraint {
            source_channel: source.to_owned(),
            source_direction: direction(source_direction)?,
            target_channel: target.to_owned(),
            target_direction: direction(target_direction)?,
            min_latency: limit(least)?,
            max_latency: limit(most)?,
        })
    };
    parse().ok_or_else(|| Error::Options(format!("--io_constraints: `{text}` is not CHANNEL:send|recv:CHANNEL:send|recv:MIN|none:MAX|none")))
}
