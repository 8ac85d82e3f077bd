//! The most cycles that a network may take when no neighbour stalls.

use dslx_codegen::{Options, Output};
use dslx_ir::{FifoConfig, FlopKind};

use crate::run::history::History;

fn buffer_latency(kind: FlopKind) -> u32 {
    match kind {
        FlopKind::None | FlopKind::ZeroLatency => 0,
        FlopKind::Flop | FlopKind::Skid => 1,
    }
}

/// The cycles that a value takes through an empty FIFO.
fn fifo_latency(fifo: &FifoConfig) -> u32 {
    u32::from(!fifo.bypass && fifo.depth > 0) + u32::from(fifo.register_pop_outputs)
}

/// A slot is free again once its value has come out and the news of that has gone back. Each register on that way
/// costs a cycle, and the slots take turns.
fn cycles_per_value(fifo: &FifoConfig) -> f64 {
    f64::from(fifo_latency(fifo) + u32::from(fifo.register_push_outputs))
        / f64::from(fifo.depth.max(1))
}

/// `cycles` is the time from the reset to the last output.
///
/// The slowest proc or FIFO sets the pace of a network with no round trip. Each further use of a channel in one
/// activation may hold everything up, and a proc that polls may have just missed each value.
pub fn check(
    hardware: &Output,
    options: &Options,
    history: &History,
    cycles: u64,
) -> Result<(), String> {
    // The latency below counts each proc once, however many instances it has.
    if history.has_cycle || hardware.schedules.len() < history.work.len() {
        return Ok(());
    }
    let schedules = || hardware.schedules.iter().map(|(_, schedule)| schedule);
    let fifo = history.fifos.iter().flatten().map(cycles_per_value).fold(1.0, f64::max);
    let slowest =
        schedules().map(|schedule| f64::from(schedule.worst_case_throughput)).fold(fifo, f64::max);
    let repeats: u64 = history.work.iter().map(|work| work.repeats).sum();
    let polls = history.work.iter().filter(|work| work.polls).count();
    let pace = (slowest + repeats as f64 * fifo.ceil()) * (1 + polls) as f64;

    let activations = history.work.iter().map(|work| work.activations).max().unwrap_or(0);
    let buffers = buffer_latency(options.input_flops) + buffer_latency(options.output_flops);
    let uses_channels =
        |proc| hardware.package.graph_of(proc).iter().any(|(_, node)| node.op.channel().is_some());
    let on_the_way = hardware.schedules.iter().filter(|(proc, _)| uses_channels(*proc));
    let procs = on_the_way.map(|(_, schedule)| schedule.stage_count() - 1 + buffers);
    let latency: u64 =
        procs.chain(history.fifos.iter().flatten().map(fifo_latency)).map(u64::from).sum();
    let allowed = latency + (activations as f64 * pace).ceil() as u64;
    if cycles <= allowed {
        return Ok(());
    }
    Err(format!(
        "the hardware is slower than its schedule\n{activations} activation(s) took {cycles} cycles; a pace of {pace} and a latency of {latency} allow {allowed}"
    ))
}
