//! Judges hardware against a single proc that polls. Any poll may find nothing, so the proc has many runs, and the
//! hardware is wrong only if none of them sends what it has sent.

use dslx_bits::Value;
use dslx_eval::FunctionEvaluator;
use dslx_ir::{Op, Package};
use dslx_prove::Limits;
use rustc_hash::FxHashSet;

use super::{History, Stimulus};
use crate::logic::{pack, unpack};
use crate::source::activation;
use crate::subject::{Kind, Subject};
use crate::tuning::{MOST_POLLED_STATES, MOST_RUN_AHEAD};

/// The proc between two activations, and how many values have passed on each channel.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Point {
    state: Vec<Value>,
    places: Vec<usize>,
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    stimulus: &'a Stimulus,
    seen: &'a [History],
    evaluator: FunctionEvaluator<'a>,
    /// In program order: the channel of each operation, and for a receive whether it waits.
    operations: Vec<(usize, Option<bool>)>,
    state_count: usize,
    /// The latest value of the hardware's at which a run has failed: its cycle, its channel and its place.
    furthest: Option<(usize, usize, usize)>,
}

/// The channel and the place of the value that no run of the proc gets past, if there is one.
pub fn unexplained(
    subject: &Subject,
    stimulus: &Stimulus,
    seen: &[History],
    limits: Limits,
) -> Option<(usize, usize)> {
    let Kind::Procs { elaborated, links, .. } = &subject.kind else { return None };
    let [instance] = &*elaborated.instances else { return None };
    let proc = &subject.package.procs[instance.proc];
    let mut operations = Vec::new();
    for (_, node) in proc.graph.iter() {
        let Some(channel) = node.op.channel() else { continue };
        let waits = if let Op::Receive { blocking, .. } = node.op { Some(blocking) } else { None };
        operations.push((links.iter().position(|&link| link == instance.link(channel))?, waits));
    }
    let mut package: Package = subject.package.clone();
    let function = package.functions.push(activation(&subject.package, proc));
    let evaluator = FunctionEvaluator::new(&package, function);
    let mut search = Search {
        subject,
        stimulus,
        seen,
        evaluator,
        operations,
        state_count: proc.state.len(),
        furthest: None,
    };

    let first = Point {
        state: proc.state.values().map(|each| each.init.clone()).collect(),
        places: vec![0; links.len()],
    };
    let (mut known, mut pending) = (FxHashSet::from_iter([first.clone()]), vec![first]);
    while let Some(point) = pending.pop() {
        let is_past = |&(at, waits): &(usize, Option<bool>)| {
            waits.is_some() || point.places[at] >= seen[at].values.len()
        };
        if search.operations.iter().all(is_past)
            || known.len() > MOST_POLLED_STATES
            || limits.is_late()
        {
            return None;
        }
        let mut next = Vec::new();
        search.activate(0, point.state.clone(), point.places, &mut next)?;
        pending.extend(next.into_iter().filter(|point| known.insert(point.clone())));
    }
    search.furthest.map(|(_, channel, place)| (channel, place))
}

impl Search<'_> {
    /// The activation's results, if all the receives after those of `arguments` give zeros.
    fn evaluate(&mut self, arguments: &[Value]) -> Option<Value> {
        let mut blanks = Vec::new();
        for &(channel, waits) in &self.operations {
            blanks.extend(waits.map(|_| self.subject.boundary[channel].ty.zero()));
            blanks.extend((waits == Some(false)).then(|| Value::from_bool(false)));
        }
        let given = arguments.len() - self.state_count;
        let result = self.evaluator.run(&[arguments, &blanks[given..]].concat());
        self.evaluator.take_events();
        result.ok()
    }

    /// Goes on from one operation, in every way that agrees with the hardware.
    fn activate(
        &mut self,
        at: usize,
        arguments: Vec<Value>,
        mut places: Vec<usize>,
        ends: &mut Vec<Point>,
    ) -> Option<()> {
        let result = self.evaluate(&arguments)?;
        let (state, results) = result.elements().split_at(self.state_count);
        for (at, &(channel, waits)) in self.operations.clone().iter().enumerate().skip(at) {
            let (happens, place) = (results[2 * at].is_true(), places[channel]);
            let (ty, seen) = (&self.subject.boundary[channel].ty, &self.seen[channel].values);
            let Some(waits) = waits else {
                if let Some((cycle, value)) = seen.get(place).filter(|_| happens) {
                    if *value != pack(&results[2 * at + 1]) {
                        self.furthest = self.furthest.max(Some((*cycle, channel, place)));
                        return Some(());
                    }
                    places[channel] += 1;
                }
                continue;
            };
            let value = unpack(ty, &self.stimulus.value(channel, place, ty.flat_width())?);
            let with = |found: bool| {
                let found = (!waits).then(|| Value::from_bool(found));
                arguments.iter().cloned().chain([value.clone()]).chain(found).collect()
            };
            if !happens || !waits {
                self.activate(at + 1, with(false), places.clone(), ends)?;
            }
            if happens && place < seen.len() + MOST_RUN_AHEAD {
                places[channel] += 1;
                self.activate(at + 1, with(true), places, ends)?;
            }
            return Some(());
        }
        ends.push(Point { state: state.to_vec(), places });
        Some(())
    }
}
