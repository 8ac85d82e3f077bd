//! What a replay saw, for the user.

use std::fmt;

use dslx_bits::{FormatPreference, Value};
use dslx_ir::Direction;

use super::{History, Stimulus};
use crate::logic::unpack;
use crate::subject::Subject;
use crate::tuning::MOST_SHOWN;

/// Inputs for which two designs were seen to send different values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The values on each input, as far as they can matter.
    pub inputs: Vec<(String, Vec<Value>)>,
    /// Whether zeros follow those, rather than nothing.
    pub is_endless: bool,
    /// For each channel, the cycles after the reset in which the hardware's neighbour stalls.
    pub stalls: Vec<(String, Vec<usize>)>,
    /// The output on which they differ.
    pub channel: String,
    /// How many values they agree on before that.
    pub agreed: usize,
    /// What comes next.
    pub fault: Fault,
}

/// How two streams part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The values of the two designs, in the order in which those were given.
    Values([Value; 2]),
    /// One design sends a value, and the other is seen never to send again.
    Hangs {
        /// Which one is silent: 0 or 1.
        side: usize,
        /// What the other sends.
        value: Value,
    },
    /// Hardware sends a value, and no run of a proc that polls gets that far, whatever its polls find.
    Unexplained {
        /// Which design is the hardware: 0 or 1.
        side: usize,
        /// What it sends.
        value: Value,
    },
}

impl Counterexample {
    pub(super) fn new(
        subjects: [&Subject; 2],
        runs: &[Vec<History>; 2],
        stimulus: &Stimulus,
        channel: usize,
        agreed: usize,
    ) -> Counterexample {
        let boundary = &subjects[usize::from(subjects[0].is_hardware())].boundary;
        let sent = runs.each_ref().map(|run| run[channel].values.get(agreed));
        let fault =
            match sent.map(|sent| sent.map(|(_, value)| unpack(&boundary[channel].ty, value))) {
                [Some(one), Some(other)] => Fault::Values([one, other]),
                [None, Some(value)] => Fault::Hangs { side: 0, value },
                [value, _] => Fault::Hangs { side: 1, value: value.expect("one of the two sends") },
            };
        let ends = sent.map(|sent| sent.map_or(usize::MAX, |&(cycle, _)| cycle));
        let (mut inputs, mut stalls) = (Vec::new(), Vec::new());
        let timed = usize::from(subjects[1].is_hardware());
        for (at, each) in boundary.iter().enumerate() {
            let offered = |side: usize| {
                runs[side][at].values.iter().take_while(|value| value.0 <= ends[side]).count()
            };
            if each.direction == Direction::Receive {
                let values = stimulus.streams[at].iter().take(offered(0).max(offered(1)));
                inputs.push((
                    each.name.clone(),
                    values.map(|value| unpack(&each.ty, value)).collect(),
                ));
            }
            let cycles = Vec::from_iter(
                runs[timed][at].stalls.iter().copied().filter(|&cycle| cycle <= ends[timed]),
            );
            stalls.extend((!cycles.is_empty()).then(|| (each.name.clone(), cycles)));
        }
        let channel = boundary[channel].name.clone();
        Counterexample { inputs, is_endless: stimulus.is_endless, stalls, channel, agreed, fault }
    }
}

fn show(value: &Value) -> String {
    value.format_untyped(FormatPreference::Hex)
}

fn list(items: impl Iterator<Item = String>) -> String {
    let mut items = Vec::from_iter(items);
    if items.len() > MOST_SHOWN {
        let middle = MOST_SHOWN / 2..items.len() - MOST_SHOWN / 2;
        items.splice(middle.clone(), [format!("... {} more ...", middle.len())]);
    }
    items.join(", ")
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = if self.is_endless { "zeros" } else { "nothing" };
        for (name, values) in &self.inputs {
            match values.is_empty() {
                true => writeln!(out, "input `{name}`: {rest}")?,
                false => writeln!(
                    out,
                    "input `{name}`: {}, and then {rest}",
                    list(values.iter().map(show))
                )?,
            }
        }
        for (name, cycles) in &self.stalls {
            let run = |run: &[usize]| match run {
                [first, _, .., last] => format!("{first} to {last}"),
                _ => list(run.iter().map(usize::to_string)),
            };
            let runs = cycles.chunk_by(|one, next| one + 1 == *next).map(run);
            writeln!(out, "`{name}` stalls in cycles {}", list(runs))?;
        }
        write!(out, "value {} on `{}`: ", self.agreed + 1, self.channel)?;
        match &self.fault {
            Fault::Values([one, other]) => {
                write!(out, "the first sends {}, and the second {}", show(one), show(other))
            }
            Fault::Unexplained { side, value } => {
                let [one, other] =
                    if *side == 0 { ["first", "second"] } else { ["second", "first"] };
                write!(
                    out,
                    "the {one} sends {}, and the {other} cannot, whatever its polls find",
                    show(value)
                )
            }
            Fault::Hangs { side: 0, value } => {
                write!(out, "the second sends {}, and the first never sends one", show(value))
            }
            Fault::Hangs { value, .. } => {
                write!(out, "the first sends {}, and the second never sends one", show(value))
            }
        }
    }
}
