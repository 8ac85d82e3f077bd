//! The report of `--report_channels`: what moved on each channel of a test proc, and who had to wait.

use std::fmt;

use dslx_hir::Direction;
use dslx_interp::{ChannelId, InstanceId, Network};

/// One run of a network, in the interpreter or in a simulator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// What ran, and where: "in the DSLX interpreter".
    pub scene: String,
    /// What time is counted in: "tick" or "cycle".
    pub unit: &'static str,
    /// How long the run was.
    pub duration: u64,
    /// In the order of their declarations.
    pub channels: Vec<ChannelTraffic>,
    /// The path of each proc that uses a channel, and how many activations it ended.
    pub activations: Vec<(String, u64)>,
}

/// The figures of one channel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChannelTraffic {
    /// After the path of the proc that declares it.
    pub name: String,
    /// The limit that was in force, if any.
    pub depth: Option<u32>,
    /// The values that were received.
    pub transfers: u64,
    /// How long the sender waited for room.
    pub full: u64,
    /// How long the receiver waited for a value.
    pub empty: u64,
    /// The most values that it held at once.
    pub most_held: u64,
}

/// Lines of a table whose first column is text, and whose others are figures.
fn table(out: &mut fmt::Formatter, rows: &[Vec<String>]) -> fmt::Result {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        write!(out, "\n  {:1$}", row[0], widths[0])?;
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            write!(out, "  {cell:>width$}")?;
        }
    }
    Ok(())
}

impl fmt::Display for Traffic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Traffic { scene, unit, duration, .. } = self;
        let per_unit = format!("per {unit}");
        let rate = |count: u64| format!("{:.2}", count as f64 / (*duration).max(1) as f64);
        write!(out, "channels {scene}, over {duration} {unit}(s):")?;
        let heading = ["channel", "depth", "most held", "transfers", &per_unit, "full", "empty"];
        let mut rows = vec![heading.map(str::to_owned).to_vec()];
        rows.extend(self.channels.iter().map(|channel| {
            vec![
                channel.name.clone(),
                channel.depth.map_or("-".to_owned(), |depth| depth.to_string()),
                channel.most_held.to_string(),
                channel.transfers.to_string(),
                rate(channel.transfers),
                channel.full.to_string(),
                channel.empty.to_string(),
            ]
        }));
        table(out, &rows)?;
        if self.activations.is_empty() {
            return Ok(());
        }
        let mut rows = vec![["proc", "activations", &per_unit].map(str::to_owned).to_vec()];
        let row =
            |(name, count): &(String, u64)| vec![name.clone(), count.to_string(), rate(*count)];
        rows.extend(self.activations.iter().map(row));
        table(out, &rows)
    }
}

/// Counts the traffic of a network in the DSLX interpreter.
pub(crate) struct Meter {
    ticks: u64,
    /// By channel, each with the number of values that it holds now.
    channels: Vec<(ChannelTraffic, u64)>,
    /// By instance, each with whether it has moved a value.
    activations: Vec<(u64, bool)>,
}

impl Meter {
    pub fn new(network: &Network) -> Meter {
        let design = network.design();
        let channel = |id| {
            let (name, depth) = (design.channel_path(id), network.depth(id));
            (ChannelTraffic { name, depth, ..Default::default() }, 0)
        };
        let channels = (0..design.channels.len()).map(channel).collect();
        Meter { ticks: 0, channels, activations: vec![(0, false); design.instances.len()] }
    }

    pub fn transfer(&mut self, instance: InstanceId, channel: ChannelId, direction: Direction) {
        self.activations[instance].1 = true;
        let (figures, held) = &mut self.channels[channel];
        if direction == Direction::In {
            figures.transfers += 1;
            *held = held.saturating_sub(1);
        } else {
            *held += 1;
            // A value beyond the depth is still with its sender.
            let inside = figures.depth.map_or(*held, |depth| u64::from(depth).min(*held));
            figures.most_held = figures.most_held.max(inside);
        }
    }

    pub fn activated(&mut self, instance: InstanceId) {
        self.activations[instance].0 += 1;
    }

    pub fn end_tick(&mut self, network: &Network) {
        self.ticks += 1;
        for (channel, direction) in network.stalls() {
            let figures = &mut self.channels[channel].0;
            *(if direction == Direction::Out { &mut figures.full } else { &mut figures.empty }) +=
                1;
        }
    }

    /// Leaves out the terminator, and channels that hold a single value rather than a stream.
    pub fn finish(self, network: &Network) -> Traffic {
        let design = network.design();
        let channels = self.channels.into_iter().zip(&design.channels);
        let streams =
            channels.filter(|(_, channel)| channel.port.is_none() && !channel.single_value);
        let busy = self.activations.iter().enumerate().filter(|(_, (_, has_moved))| *has_moved);
        Traffic {
            scene: "in the DSLX interpreter".to_owned(),
            unit: "tick",
            duration: self.ticks,
            channels: streams.map(|((figures, _), _)| figures).collect(),
            activations: busy.map(|(id, &(count, _))| (design.path(id), count)).collect(),
        }
    }
}
