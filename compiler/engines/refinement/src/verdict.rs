//! The order of the steps of a comparison.

use dslx_bits::Bits;
use dslx_ir::Op;
use rustc_hash::FxHashSet;

use crate::hardware::check_progress;
use crate::lockstep::{self, Form, Outcome};
use crate::logic::Reason;
use crate::matching::{Matching, pair};
use crate::order::{first_broken, first_premature, sends_before_receives};
use crate::process::Network;
use crate::subject::Subject;
use crate::{Counterexample, Design, Options, replay};

/// How a comparison ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// For the same values on their inputs, the two send the same values, however their neighbours stall.
    Proved,
    /// The interpreters have seen them differ.
    Refuted(Counterexample),
    /// With the reason, and how far the two were seen to agree. It is never a pass.
    Unknown(String),
}

/// Why there is no proof.
struct Failure {
    reason: Reason,
    /// Values on the outer channels with which two procs may differ.
    streams: Option<Vec<Vec<Bits>>>,
}

impl From<Reason> for Failure {
    fn from(reason: Reason) -> Failure {
        Failure { reason, streams: None }
    }
}

/// The error says which channels of the two do not match.
pub fn compare(designs: [&Design; 2], options: &Options) -> Result<Verdict, String> {
    let (first, mut second) = match (Subject::new(designs[0]), Subject::new(designs[1])) {
        (Ok(first), Ok(second)) => (first, second),
        (Err(reason), _) | (_, Err(reason)) => return Ok(Verdict::Unknown(reason)),
    };
    second.align(&first.boundary)?;
    first.check_levels(&second)?;
    let (subjects, limits) = ([&first, &second], options.limits);
    let networks = subjects.map(|subject| subject.network(limits));
    let failure = match &networks {
        [Err(reason), _] | [_, Err(reason)] => Failure::from(reason.clone()),
        [Ok(one), Ok(other)] => {
            let swaps = first.is_hardware() && !second.is_hardware();
            match prove(
                if swaps { [other, one] } else { [one, other] },
                &hints(&first, options),
                options,
            ) {
                Ok(()) => return Ok(Verdict::Proved),
                Err(failure) => failure,
            }
        }
    };

    let mut members = networks.iter().flatten().flat_map(|network| &network.members);
    if !replay::can_judge(subjects, members.any(|member| member.process.polls())) {
        return Ok(Verdict::Unknown(format!(
            "{}; a receive that does not wait may give either design other values, so no run can refute them",
            failure.reason
        )));
    }
    limits.report("looking for a difference");
    if let Some(found) =
        failure.streams.and_then(|streams| replay::replay(subjects, streams, limits))
    {
        return Ok(Verdict::Refuted(found));
    }
    let runs = options.effort.map_or(usize::MAX, |effort| effort as usize);
    Ok(match replay::search(subjects, runs, constants(subjects), limits) {
        Ok(found) => Verdict::Refuted(found),
        Err(0) => Verdict::Unknown(failure.reason),
        Err(length) => Verdict::Unknown(format!(
            "{}; no difference was found in random runs of up to {length} values on each input",
            failure.reason
        )),
    })
}

/// The numbers that the designs compare something with.
fn constants(subjects: [&Subject; 2]) -> Vec<u64> {
    let mut found = Vec::new();
    for package in subjects.map(|subject| &subject.package) {
        let functions = package.functions.values().map(|each| &each.graph);
        let procs = package.procs.values().map(|each| &each.graph);
        for graph in functions.chain(procs).chain(package.blocks.values().map(|each| &each.graph)) {
            let comparisons = graph.iter().filter(|(_, node)| Op::is_comparison(&node.op));
            let operands = comparisons.flat_map(|(_, node)| &node.operands);
            found.extend(operands.filter_map(|&operand| graph.as_literal_bits(operand)?.to_u64()));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// The hints that have the channels of the two designs.
fn hints(like: &Subject, options: &Options) -> Vec<Network> {
    let network = |&(package, top): &_| {
        let design = Design::Procs(package, top);
        let mut subject = Subject::new(&design).ok()?;
        subject.align(&like.boundary).ok()?;
        subject.network(options.limits).ok()
    };
    options.hints.iter().filter_map(network).collect()
}

fn form<'a>(network: &'a Network, matching: &Matching, member: usize) -> Option<(usize, Form<'a>)> {
    let (partner, channels) = matching[member].clone()?;
    Some((partner, Form { process: &network.members[partner].process, channels }))
}

/// If only one of the two is hardware, it is the second.
fn prove(
    [first, last]: [&Network; 2],
    hints: &[Network],
    options: &Options,
) -> Result<(), Failure> {
    let matching = pair(last, first)?;
    let hints =
        Vec::from_iter(hints.iter().filter_map(|hint| Some((hint, pair(last, hint).ok()?))));
    let limits = dslx_temporal::Limits { clock: options.limits, effort: options.effort };
    let mut proved = FxHashSet::default();
    for (at, member) in last.members.iter().enumerate() {
        let Some((partner, source)) = form(first, &matching, at) else { continue };
        let name = &first.members[partner].name;
        let key = [source.process, &*member.process].map(std::ptr::from_ref);
        if !proved.insert((key, source.channels.clone())) {
            continue;
        }
        options.limits.report(&format!("comparing the activations of {name}"));

        let own = Form {
            process: &member.process,
            channels: (0..member.links.len()).map(Some).collect(),
        };
        let between = hints.iter().filter_map(|(hint, matching)| Some(form(hint, matching, at)?.1));
        let forms = Vec::from_iter([source].into_iter().chain(between).chain([own]));
        match lockstep::compare(&forms, &limits) {
            Outcome::Same => check_order(&forms).map_err(|channels| {
                let [send, receive] = channels.map(|at| &last.links[member.links[at]].names[0]);
                format!("the values are the same, but only one of the two is sure to send on `{send}` before it waits for `{receive}`")
            })?,
            Outcome::Unknown(reason) => return Err(format!("in `{name}`, {reason}").into()),
            Outcome::Differs(values) => {
                let mut streams =
                    vec![Vec::new(); last.links.iter().filter(|link| link.is_external).count()];
                for (&link, values) in member.links.iter().zip(values) {
                    if let Some(stream) = streams.get_mut(link) {
                        *stream = values;
                    }
                }
                let reason =
                    format!("the two versions of `{name}` can differ within an activation");
                return Err(Failure { reason, streams: Some(streams) });
            }
        }
    }
    for network in [first, last] {
        if network.members.iter().any(|member| member.process.is_hardware) {
            check_progress(network, &limits).map_err(|reason| {
                format!("every value that is sent is right, but a hang is not ruled out: {reason}")
            })?;
        }
    }
    Ok(())
}

/// Hardware must keep the order that the source's tokens ask for. With no source to say which order matters, and between
/// two sources, all of it must be the same. The error has two channels of the last form.
fn check_order(forms: &[Form]) -> Result<(), [usize; 2]> {
    let [first, last] = [&forms[0], &forms[forms.len() - 1]];
    let source =
        forms.iter().find(|form| !form.process.is_hardware).filter(|_| last.process.is_hardware);
    let broken = match source {
        Some(source) => [first, last].into_iter().find_map(|end| {
            first_broken(&source.process.requests, source, end)
                .or_else(|| first_premature(source, end))
        }),
        None => [[first, last], [last, first]]
            .into_iter()
            .find_map(|[from, to]| first_broken(&sends_before_receives(from.process), from, to)),
    };
    broken.map_or(Ok(()), Err)
}
