//! What flip-flops, latches and state tables do.

use dslx_protos::StateTableSignalProto as Signal;

use crate::Level;
use crate::flat::Net;

#[derive(Clone)]
pub(crate) enum Storage {
    Register(Register),
    Table(Table),
}

/// A flip-flop or a latch.
#[derive(Clone)]
pub(crate) struct Register {
    /// The state and its inverse.
    pub state: [Net; 2],
    /// What each of those becomes while `clear` and `preset` are both high.
    pub conflict: [Net; 2],
    pub is_edge_triggered: bool,
    pub clock: Net,
    pub data: Net,
    pub clear: Net,
    pub preset: Net,
}

#[derive(Clone)]
pub(crate) struct Table {
    pub state: Vec<Net>,
    /// The first that matches counts. `H/L` has been expanded.
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub(crate) struct Row {
    pub conditions: Vec<(Net, Signal)>,
    /// For each bit of the state, the net whose level it takes.
    pub next: Vec<Net>,
}

/// The levels of all nets, now and a moment ago.
pub(crate) struct Moment<'a> {
    pub before: &'a [Level],
    pub now: &'a [Level],
}

impl Moment<'_> {
    fn level(&self, net: Net) -> Level {
        self.now[net.index()].sensed()
    }

    fn shows(&self, net: Net, signal: Signal) -> Level {
        let (before, now) = (self.before[net.index()], self.level(net));
        match signal {
            Signal::Low => !now,
            Signal::High => now,
            Signal::Rising => !before & now,
            Signal::Falling => before & !now,
            Signal::NotRising => before | !now,
            Signal::NotFalling => !before | now,
            _ => Level::High,
        }
    }
}

impl Storage {
    pub fn state(&self) -> &[Net] {
        match self {
            Storage::Register(register) => &register.state,
            Storage::Table(table) => &table.state,
        }
    }

    pub fn renamed(&self, new: impl Fn(Net) -> Net + Copy) -> Storage {
        let all = |nets: &[Net]| nets.iter().copied().map(new).collect();
        match self {
            Storage::Register(register) => Storage::Register(Register {
                state: register.state.map(new),
                conflict: register.conflict.map(new),
                is_edge_triggered: register.is_edge_triggered,
                clock: new(register.clock),
                data: new(register.data),
                clear: new(register.clear),
                preset: new(register.preset),
            }),
            Storage::Table(table) => {
                let row = |row: &Row| Row {
                    conditions: row
                        .conditions
                        .iter()
                        .map(|&(net, signal)| (new(net), signal))
                        .collect(),
                    next: all(&row.next),
                };
                Storage::Table(Table {
                    state: all(&table.state),
                    rows: table.rows.iter().map(row).collect(),
                })
            }
        }
    }

    /// The level that bit `index` of [`Storage::state`] is to take.
    pub fn next(&self, index: usize, moment: &Moment) -> Level {
        match self {
            Storage::Register(register) => register.next(index, moment),
            Storage::Table(table) => table.rows.iter().rfold(Level::Unknown, |otherwise, row| {
                let conditions =
                    row.conditions.iter().map(|&(net, signal)| moment.shows(net, signal));
                let matches = conditions.fold(Level::High, |all, one| all & one);
                matches.choose(moment.level(row.next[index]), otherwise)
            }),
        }
    }
}

impl Register {
    fn next(&self, index: usize, moment: &Moment) -> Level {
        let oriented = |level: Level| level ^ Level::from(index == 1);
        // A flip-flop takes the data from before the edge, as if its hold time were always met.
        let (load, data) = match self.is_edge_triggered {
            true => (moment.shows(self.clock, Signal::Rising), moment.before[self.data.index()]),
            false => (moment.level(self.clock), moment.level(self.data)),
        };
        let clocked = load.choose(oriented(data), moment.level(self.state[index]));
        let preset = moment.level(self.preset);
        moment.level(self.clear).choose(
            preset.choose(moment.level(self.conflict[index]), oriented(Level::Low)),
            preset.choose(oriented(Level::High), clocked),
        )
    }
}
