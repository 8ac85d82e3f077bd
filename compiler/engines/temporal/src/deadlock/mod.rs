//! Whether generated hardware can deadlock. docs/proving-procs.md defines that.
//!
//! The code generator's probes say when each send and receive waits. Procs that have stopped, and wait only for each
//! other, show in one state, so ruling them out is a matter of safety (`conditions`). Waiting on a proc that keeps
//! running is harder (`starvation`). Either way, a last proof shows that the waits that are reported never end.

mod conditions;
mod contents;
mod control;
mod rig;
mod starvation;

use dslx_bits::Value;
use dslx_codegen::Output;
use dslx_ir::{NodeId, Pos, Top};

use self::rig::{Action, Choice, Operation, Rig};
use crate::design::{Design, Domains};
use crate::waveform::waveform;
use crate::{Limits, Run, Safety, check_safety, check_safety_by_any_run};

/// The hardware of a proc and all that it spawns.
#[derive(Clone, Copy)]
pub struct Hardware<'a> {
    /// It must have been generated with [`dslx_codegen::Options::has_probes`].
    pub output: &'a Output,
    /// The name of that input, if there is one. It is held high.
    pub clock_enable: Option<&'a str>,
    /// What the inputs can carry.
    pub domains: &'a Domains,
}

/// How a search for a deadlock ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Liveness {
    /// No procs can stop and wait for each other.
    Proved {
        /// The waits on a running proc that are neither shown to end nor to be endless.
        undecided: Vec<Wait>,
    },
    /// It is proved that these waits never end, whatever the neighbours do.
    Refuted(Deadlock),
    /// With the reason, and what has been covered.
    Unknown(String),
}

/// A state that the hardware can reach, and that some procs never leave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Deadlock {
    /// The sends first.
    pub waits: Vec<Wait>,
    /// How many cycles it takes from the reset, with the first in which all these wait.
    pub cycles: usize,
    /// Each value that the top takes until then: its cycle, from 0, and the name of its channel in the source.
    pub inputs: Vec<(usize, String, Value)>,
    /// All ports and registers as a VCD, if that was asked for.
    pub waveform: Option<String>,
}

/// A send or receive that cannot go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wait {
    /// The path of the instance, such as `Top.Decoder.Ram#1`.
    pub instance: String,
    /// The name of the channel, after the path of the instance that declares it.
    pub channel: String,
    /// Where the operation is.
    pub pos: Option<Pos>,
    /// What it waits for.
    pub need: Need,
    /// The path of the instance at the other end, and where that uses the channel. `None` if nothing does.
    pub peer: Option<(String, Option<Pos>)>,
}

/// What an operation waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// It sends, and the FIFO of this depth is full.
    Room(u32),
    /// It is a blocking receive.
    Value,
    /// It is a non-blocking receive, in a proc that does nothing else.
    PolledValue,
}

/// Whether the hardware can deadlock. One that is found is reached as soon as possible, and has its waveform.
///
/// The error is a message for the user.
pub fn prove_deadlock_free(hardware: Hardware, limits: &Limits) -> Result<Liveness, String> {
    decide(hardware, limits, true)
}

/// As [`prove_deadlock_free`], for a caller that needs only to know which procs wait.
pub fn prove_deadlock_free_quickly(
    hardware: Hardware,
    limits: &Limits,
) -> Result<Liveness, String> {
    decide(hardware, limits, false)
}

fn decide(hardware: Hardware, limits: &Limits, is_shown: bool) -> Result<Liveness, String> {
    let Top::Proc(top) = hardware.output.source else {
        return Err("only a proc can deadlock".to_owned());
    };
    let design = Design::new(&hardware.output.package, top)?;
    let search = Search { hardware, design: &design, limits: *limits, is_shown };
    Ok(search.run().unwrap_or_else(Liveness::Unknown))
}

struct Search<'a> {
    hardware: Hardware<'a>,
    design: &'a Design<'a>,
    limits: Limits<'a>,
    is_shown: bool,
}

/// The flags say, by operation, which wait.
enum Finding {
    Nothing,
    Deadlock(History, Vec<bool>),
    Undecided(Vec<bool>),
}

/// A run of the hardware, and the state that it leaves.
struct History {
    first_state: Vec<Value>,
    choices: Vec<Choice>,
    last_state: Vec<Value>,
}

impl History {
    /// A run, and which of these bits are set in its last cycle.
    fn of(rig: &Rig, run: &Run, bits: &[NodeId]) -> (History, Vec<bool>) {
        let next = Vec::from_iter(rig.state.iter().filter_map(|&own| rig.machine.next_of(own)));
        let steps = run.values(&rig.machine, &[&rig.choices, bits, &rig.state, &next].concat());
        let (choices, state) = (rig.choices.len(), rig.choices.len() + bits.len());
        let (last, next) = (&steps[steps.len() - 1], state + rig.state.len());
        let history = History {
            first_state: steps[0][state..next].to_vec(),
            choices: steps.iter().map(|step| step[..choices].to_vec()).collect(),
            last_state: last[next..].to_vec(),
        };
        (history, last[choices..state].iter().map(Value::is_true).collect())
    }
}

impl Search<'_> {
    /// The error is why it gave up.
    fn run(&self) -> Result<Liveness, String> {
        let mut rig = Rig::new(self.hardware, self.design, None)?;
        let waits = rig.waits_for_good(self.design);
        let bad = rig.has_fault(self.design, &waits);
        let check = if self.is_shown { check_safety } else { check_safety_by_any_run };
        let finding = match check(&rig.machine, bad, &[], &self.limits) {
            Safety::Proved => self.starvation(&mut rig)?,
            Safety::Unknown { safe_steps, reason } => {
                return Err(format!(
                    "{reason}; there is none within {safe_steps} cycle(s) of the reset"
                ));
            }
            Safety::Refuted(run) => {
                let (mut history, waits) = History::of(&rig, &run, &waits);
                match self.confirm(&mut rig, &mut history, waits, &self.limits) {
                    Some(waits) if self.is_fault(&mut rig, &waits) => {
                        Finding::Deadlock(history, waits)
                    }
                    _ => {
                        return Err(format!(
                            "procs stop in cycle {}, but it is not shown that they stay so",
                            run.len()
                        ));
                    }
                }
            }
        };
        Ok(match finding {
            Finding::Nothing => Liveness::Proved { undecided: Vec::new() },
            Finding::Undecided(waits) => {
                Liveness::Proved { undecided: self.describe(&mut rig, &waits, false) }
            }
            Finding::Deadlock(history, waits) => {
                Liveness::Refuted(self.deadlock(&mut rig, history, &waits))
            }
        })
    }

    fn is_fault(&self, rig: &mut Rig, waits: &[bool]) -> bool {
        let waits = Vec::from_iter(waits.iter().map(|&own| rig.machine.builder.bool(own)));
        let has_fault = rig.has_fault(self.design, &waits);
        rig.machine.builder.graph().as_literal(has_fault).is_some_and(Value::is_true)
    }

    /// Ends what it can of these waits, and adds that to the history, until those that are left are proved endless or
    /// are no fault. `None` if it gives up. The rig must have no script.
    fn confirm(
        &self,
        rig: &mut Rig,
        history: &mut History,
        mut waits: Vec<bool>,
        limits: &Limits,
    ) -> Option<Vec<bool>> {
        let ends = |at: usize| match rig.operations[at] {
            Operation { action: Action::Poll, instance, .. } => rig.moves(instance),
            Operation { waits, .. } => rig.machine.builder.not(waits),
        };
        let ends = Vec::from_iter((0..waits.len()).map(ends));
        while self.is_fault(rig, &waits) {
            rig.machine.start_from(&history.last_state);
            let bad =
                rig.machine.any(ends.iter().zip(&waits).filter(|own| *own.1).map(|own| *own.0));
            let run = match check_safety_by_any_run(&rig.machine, bad, &[], limits) {
                Safety::Proved => break,
                Safety::Unknown { .. } => return None,
                Safety::Refuted(run) => run,
            };
            let (escape, has_ended) = History::of(rig, &run, &ends);
            waits.iter_mut().zip(has_ended).for_each(|(waits, has_ended)| *waits &= !has_ended);
            history.choices.extend(escape.choices);
            history.last_state = escape.last_state;
        }
        Some(waits)
    }

    /// The waits that are faults, or that one of those is tied to. Procs that only rest somewhere else are left out.
    fn describe(&self, rig: &mut Rig, waits: &[bool], shows_all: bool) -> Vec<Wait> {
        let (design, mut shown) = (self.design, Vec::new());
        let mut left = Vec::from_iter((0..waits.len()).filter(|&at| waits[at]));
        while let Some(first) = left.pop() {
            let users = |at: usize| {
                [Some(rig.operations[at].instance), rig.operations[at].peer].into_iter().flatten()
            };
            let mut group = vec![first];
            while let Some(at) = left.iter().position(|&own| {
                users(own)
                    .any(|user| group.iter().flat_map(|&at| users(at)).any(|other| other == user))
            }) {
                group.push(left.remove(at));
            }
            if self.is_fault(rig, &Vec::from_iter((0..waits.len()).map(|at| group.contains(&at)))) {
                shown.extend(group);
            }
        }
        shown.sort_by_key(|&at| (rig.operations[at].action != Action::Send, at));
        let has_send = shown.first().is_some_and(|&at| rig.operations[at].action == Action::Send);
        shown.retain(|&at| shows_all || !has_send || rig.operations[at].action == Action::Send);
        let describe = |at: usize| {
            let Operation { instance, link, action, pos, peer, .. } = rig.operations[at];
            let is_other_end = |own: &&Operation| {
                own.link == link && (own.action == Action::Send) != (action == Action::Send)
            };
            let other_end = rig.operations.iter().find(is_other_end).and_then(|own| own.pos);
            Wait {
                instance: design.paths[instance].clone(),
                channel: design.channel_path(link),
                pos,
                need: match action {
                    Action::Send => Need::Room(rig.depths.get(&link).copied().unwrap_or(0)),
                    Action::Receive => Need::Value,
                    Action::Poll => Need::PolledValue,
                },
                peer: peer.map(|peer| (design.paths[peer].clone(), other_end)),
            }
        };
        let mut described = Vec::from_iter(shown.into_iter().map(describe));
        described.dedup();
        described
    }

    fn deadlock(&self, rig: &mut Rig, history: History, waits: &[bool]) -> Deadlock {
        let cycles = history.choices.len();
        let run = Run { start: history.first_state, inputs: history.choices, safe_steps: 0 };
        let mut inputs = Vec::new();
        for inlet in &rig.inlets {
            let steps =
                run.values(&rig.machine, &[inlet.value, inlet.is_taken.unwrap_or(inlet.value)]);
            let is_new = |&cycle: &usize| match inlet.is_taken {
                Some(_) => steps[cycle][1].is_true(),
                None => cycle == 0 || steps[cycle][0] != steps[cycle - 1][0],
            };
            inputs.extend(
                (0..cycles)
                    .filter(is_new)
                    .map(|cycle| (cycle, inlet.name.clone(), steps[cycle][0].clone())),
            );
        }
        inputs.sort_by_key(|input| input.0);
        let waveform = self.is_shown.then(|| waveform(&rig.machine, &run, rig.signals.clone()));
        Deadlock { waits: self.describe(rig, waits, true), cycles, inputs, waveform }
    }
}
