//! Runs procs, with queues of no bound between them.

use dslx_bits::FormatPreference;
use dslx_eval::ProcRuntime;
use dslx_frame::{Context, Error, Result};
use dslx_ir::{ChannelKind, ChannelOps, Direction, LinkId, ProcId};

use super::Setting;
use super::streams::{Stream, Streams};

/// After this many ticks in which nothing changed, every proc has had a whole activation of them.
const TICKS_UNTIL_IDLE: u32 = 2;

pub(super) fn run(setting: &Setting<'_>, top: ProcId) -> Result<Streams> {
    let mut runtime = ProcRuntime::new(setting.package, top).map_err(Error::input)?;
    setting
        .tiering
        .map(|tiering| runtime.use_compiler(tiering))
        .transpose()
        .context("the JIT failed")?;
    if setting.tracing.trace_channels {
        runtime.record_transfers();
    }
    let ports = runtime
        .network()
        .links
        .iter()
        .filter(|(_, channel)| channel.ops != ChannelOps::SendReceive);
    let (links, streams): (Vec<LinkId>, Vec<Stream>) = ports
        .map(|(link, channel)| {
            let direction = if channel.ops == ChannelOps::SendOnly {
                Direction::Send
            } else {
                Direction::Receive
            };
            (link, Stream::new(&channel.name, &channel.ty, direction, channel.kind))
        })
        .unzip();
    let mut streams = setting.streams.open(streams, setting.ticks)?;
    let (mut time, mut quiet) = (0, 0);
    while quiet < TICKS_UNTIL_IDLE
        && !(setting.ticks.is_none() && streams.are_complete())
        && setting.allows(time)?
    {
        for (&link, stream) in links
            .iter()
            .zip(&mut streams.0)
            .filter(|(_, stream)| stream.direction == Direction::Receive)
        {
            // A single-value channel holds one value, so it takes the next at each tick.
            let count = if stream.kind == ChannelKind::Streaming { usize::MAX } else { 1 };
            std::iter::from_fn(|| stream.values.pop_front())
                .take(count)
                .for_each(|value| runtime.push(link, value));
        }
        let activity = runtime.activity();
        let result = runtime.tick();
        let events = runtime.take_events();
        setting.tracing.print(time, &events);
        print_transfers(time, &mut runtime);
        for (&link, stream) in links
            .iter()
            .zip(&mut streams.0)
            .filter(|(_, stream)| stream.direction == Direction::Send)
        {
            std::iter::from_fn(|| runtime.pop(link)).for_each(|value| stream.push(value));
        }
        if let Err(failure) = result {
            setting.assertion_failed(time, &failure)?;
            break;
        }
        let is_active = runtime.activity() != activity
            || (setting.ticks.is_some() && !events.traces.is_empty());
        (time, quiet) = (time + 1, if is_active { 0 } else { quiet + 1 });
    }
    streams.check(|| {
        format!("the run ended after {time} ticks{}", describe_waits(setting, &runtime))
    })?;
    Ok(streams)
}

fn print_transfers(time: u64, runtime: &mut ProcRuntime<'_>) {
    for transfer in runtime.take_transfers() {
        let (network, verb) = (
            runtime.network(),
            if transfer.direction == Direction::Send { "sent on" } else { "received from" },
        );
        let (instance, channel) =
            (&network.instances[transfer.instance].path, &network.links[transfer.link].name);
        eprintln!(
            "[{time}] `{instance}` {verb} `{channel}`: {}",
            transfer.value.format(FormatPreference::Hex)
        );
    }
}

fn describe_waits(setting: &Setting<'_>, runtime: &ProcRuntime<'_>) -> String {
    let network = runtime.network();
    let describe = |blocked: dslx_eval::Blocked| {
        let place = blocked
            .pos
            .map_or(String::new(), |pos| format!(" at {}", setting.package.describe_pos(pos)));
        format!(
            "\n  `{}` waits for `{}`{place}",
            network.instances[blocked.instance].path, network.links[blocked.link].name
        )
    };
    runtime.blocked().into_iter().map(describe).collect()
}
