//! A run in which a claim fails, for a person to read.

use dslx_bits::{FormatPreference, Value};

use crate::Side;
use crate::query::{Solution, Unknown};
use crate::unroll::Probe;

/// The most unknowns that are tried one by one, and then shown. Each try is a whole run.
const MOST_CIRCUMSTANCES: usize = 24;

/// A run that the interpreters have confirmed.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub(crate) fault: Fault,
    /// What it takes besides the arguments.
    pub(crate) circumstances: Vec<Circumstance>,
}

/// The side that a sentence is about, if not both, and the sentence.
type Circumstance = (Option<usize>, String);

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Results { arguments: Vec<Value>, ports: Vec<String>, results: [Vec<Value>; 2] },
    Control { side: usize, fault: String, witness: String },
}

pub(crate) fn show(value: &Value) -> String {
    value.format(FormatPreference::Hex)
}

impl Counterexample {
    /// Several lines, given what to call the two sides. The first continues a sentence.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let mut text = match &self.fault {
            Fault::Results { arguments, ports, results } => {
                let arguments = Vec::from_iter(arguments.iter().map(show)).join("; ");
                let line = |at: usize| {
                    let labelled = |(port, value)| match ports.len() {
                        1 => show(value),
                        _ => format!("{port} = {}", show(value)),
                    };
                    let values = Vec::from_iter(ports.iter().zip(&results[at]).map(labelled));
                    format!("  {}: {}\n", names[at], values.join("; "))
                };
                format!("results differ for input: {arguments}\n{}{}", line(0), line(1))
            }
            Fault::Control { side, fault, witness } => {
                format!("{fault}\n  {}: {witness}\n", names[*side])
            }
        };
        if !self.circumstances.is_empty() {
            text += "That is in a run where all other data is zero, but for this:\n";
        }
        for (side, sentence) in &self.circumstances {
            let side = side.map(|at| format!("{}: ", names[at])).unwrap_or_default();
            text += &format!("  {side}{sentence}\n");
        }
        text
    }
}

/// Sets to zero what a failure does not need, and describes what is left but the arguments. `failure` replays a
/// solution, and gives what went wrong if anything did.
pub(crate) fn circumstances<T: PartialEq>(
    sides: [Side; 2],
    mut solution: Solution,
    is_argument: impl Fn(&Unknown) -> bool,
    failure: impl Fn(&Solution) -> Option<T>,
) -> Option<(T, Vec<Circumstance>)> {
    let mut seen = failure(&solution)?;
    let others =
        Vec::from_iter((0..solution.0.len()).filter(|&at| !is_argument(&solution.0[at].0)));
    let one_by_one = others.chunks(1).take(MOST_CIRCUMSTANCES);
    for group in [&others[..]].into_iter().chain(one_by_one) {
        if group.iter().any(|&at| !solution.0[at].1.is_zero()) {
            let mut simpler = solution.clone();
            group
                .iter()
                .for_each(|&at| simpler.0[at].1 = dslx_bits::Bits::zero(simpler.0[at].1.width()));
            if let Some(still) = failure(&simpler) {
                (solution, seen) = (simpler, still);
            }
        }
    }
    // A zero is shown too if it matters: it may be the undefined bits that are at fault.
    let matters = |&(tried, &at): &(usize, &usize)| {
        let changes_outcome = || {
            let mut inverted = solution.clone();
            inverted.0[at].1 = inverted.0[at].1.not();
            failure(&inverted).as_ref() != Some(&seen)
        };
        !solution.0[at].1.is_zero() || (tried < MOST_CIRCUMSTANCES && changes_outcome())
    };
    let sentence = |(_, &at): (usize, &usize)| {
        let (unknown, bits) = &solution.0[at];
        let value = show(&Value::Bits(bits.clone()));
        let (side, probe) = match *unknown {
            Unknown::Shared(cycle, ref port) => {
                return Some((None, format!("in cycle {cycle}, `{port}` is {value}")));
            }
            Unknown::Own(side, probe) => (side, probe),
        };
        let pipeline = sides[side].as_pipeline()?;
        let sentence = match probe {
            Probe::Register(_, register) => {
                format!("`{}` starts as {value}", pipeline.register_name(register))
            }
            Probe::Input(cycle, port) | Probe::Output(cycle, port) => {
                format!(
                    "in cycle {cycle}, {} is undefined, and gives {value}",
                    pipeline.cause_of(port)?
                )
            }
        };
        Some((Some(side), sentence))
    };
    let circumstances = others.iter().enumerate().filter(matters).filter_map(sentence).collect();
    Some((seen, circumstances))
}
