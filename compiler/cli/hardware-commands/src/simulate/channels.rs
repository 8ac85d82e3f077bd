//! Simulation of a module with channels.

use dslx_eval::format_channel_values;
use dslx_frame::{Context, Error, Result, write_stdout};
use dslx_ir_commands::{parse_value, read_channel_values};
use dslx_protos::{ChannelInputProto, SampleInputsProto};
use dslx_simulator::{ChannelIndex, Holdoff, ModuleUnderTest, ProcBench, Simulator};

use super::{Flags, print_log};

/// A proc in which no value moves for this long, besides its latency, is taken to have finished.
const QUIET_CYCLES: u64 = 1000;

pub fn run(
    flags: &Flags,
    simulator: Simulator,
    design: &ModuleUnderTest,
    vectors: SampleInputsProto,
) -> Result {
    let inputs = match &flags.channel_values_file {
        Some(path) => read_channel_values(path)?,
        None => vectors.channel_inputs.unwrap_or_default().inputs,
    };
    let mut procs = ProcBench::start(simulator, design, flags.seed)?;
    procs.stall_percent = flags.stall_percent;
    inputs.iter().try_for_each(|input| push(&mut procs, input))?;
    let count = |entry: &String| -> Result<(ChannelIndex, usize)> {
        let parsed =
            entry.split_once('=').and_then(|(name, count)| Some((name, count.parse().ok()?)));
        let (name, count) = parsed.ok_or_else(|| {
            Error::usage(format!("--output_channel_counts has `{entry}`, not CHANNEL=N"))
        })?;
        Ok((procs.find(name, true)?, count))
    };
    let counts = flags
        .output_channel_counts
        .iter()
        .filter(|entry| !entry.is_empty())
        .map(count)
        .collect::<Result<Vec<_>>>()?;
    let latency =
        design.signature.pipeline.as_ref().map_or(0, |pipeline| pipeline.latency().unsigned_abs());
    let outcome =
        run_to_end(&mut procs, &counts, flags.max_cycles, latency.saturating_add(QUIET_CYCLES));
    print_log(&mut procs.bench);

    let mut outputs: Vec<(String, ChannelIndex)> =
        procs.channels().filter(|each| each.2).map(|(at, name, _)| (name.to_owned(), at)).collect();
    outputs.sort_by(|one, other| one.0.cmp(&other.0));
    let mut text = String::new();
    for (name, channel) in outputs {
        let wanted = counts
            .iter()
            .find(|(counted, _)| *counted == channel)
            .map_or(usize::MAX, |(_, count)| *count);
        text +=
            &format_channel_values(&name, std::iter::from_fn(|| procs.pop(channel)).take(wanted));
    }
    write_stdout(text)?;
    outcome
}

fn push(procs: &mut ProcBench, input: &ChannelInputProto) -> Result {
    let channel = procs.find(input.channel_name(), false)?;
    let ty = procs.channel_type(channel).clone();
    let parse = |text: &String| {
        parse_value(text, &ty).context(format!("channel `{}`", input.channel_name()))
    };
    for (at, text) in input.values.iter().enumerate() {
        let holdoff = input.valid_holdoffs.get(at).cloned().unwrap_or_default();
        let driven = holdoff.driven_values.iter().map(parse).collect::<Result<_>>()?;
        procs.push_after(
            channel,
            parse(text)?,
            Holdoff { cycles: holdoff.cycles().try_into().unwrap_or(0), driven },
        );
    }
    Ok(())
}

fn run_to_end(
    procs: &mut ProcBench,
    counts: &[(ChannelIndex, usize)],
    max_cycles: u64,
    quiet_cycles: u64,
) -> Result {
    let lacking = |procs: &ProcBench| {
        counts.iter().copied().find(|&(channel, count)| procs.waiting(channel) < count)
    };
    let mut quiet = 0;
    for _ in 0..max_cycles {
        quiet = if procs.cycle()? { 0 } else { quiet + 1 };
        if if counts.is_empty() { quiet >= quiet_cycles } else { lacking(procs).is_none() } {
            return Ok(());
        }
    }
    let problem = match lacking(procs) {
        Some((channel, count)) => {
            let name = procs.channels().find(|each| each.0 == channel).map_or("", |each| each.1);
            format!("channel `{name}` gave {} of its {count} values", procs.waiting(channel))
        }
        None => "values still move; say when to stop with --output_channel_counts".to_owned(),
    };
    Err(Error::input(format!("after {max_cycles} cycles (--max_cycles), {problem}")))
}
