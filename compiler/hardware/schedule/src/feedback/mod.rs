//! Scheduling with delays that synthesis has measured.
//!
//! Each round schedules, synthesises every stage and a few parts of stages, and scales the delays of
//! their nodes to agree. The result is the round that measured best, so it is never worse than the first.

mod choice;
mod piece;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Arc;

use dslx_diag::{Message, catalogue};
use dslx_ir::{EntityRef, Function};
use dslx_timing::{DelayModel, TimingGraph, describe_path};

use self::choice::Chooser;
use self::piece::Piece;
use crate::design::TimedDesign;
use crate::explain::{mark_path, no_schedule, percent_of};
use crate::registers::Nets;
use crate::search::{choose_stages, may_trade, plan_for_rate};
use crate::thresholds::CAUTION_PER_MISS;
use crate::trade_off::boundary_bits;
use crate::{OnUnmetClock, Options, Schedule};

/// Measures real delays. The caller supplies it, since this crate runs no tools.
pub trait Synthesiser: Debug + Send + Sync {
    /// The slowest path through each function as gates, or a message for the user.
    fn delays_ps(&self, functions: &[Function]) -> Result<Vec<u64>, String>;
}

/// How synthesis corrects the delay model.
#[derive(Clone, Debug)]
pub struct Feedback {
    /// Called once in each round.
    pub synthesiser: Arc<dyn Synthesiser>,
    /// At least 1.
    pub rounds: u32,
    /// How many of the latest values to measure on their own in each round.
    pub delay_driven_paths: usize,
    /// How many of the values that drive the most logic.
    pub fanout_driven_paths: usize,
    /// Below 1, the values are drawn from a longer list of the best. Above 0.
    pub stochastic_ratio: f64,
    /// How much is measured with each of those values.
    pub extent: Extent,
}

/// How much of its stage is measured with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The slowest path to it.
    Path,
    /// All that it depends on.
    Cone,
    /// The cone, and all else that needs no other inputs.
    Window,
}

/// The options of each round. Only measurements can show that a clock is out of reach.
pub(crate) fn options_of_rounds(options: &Options) -> Options {
    let mut rounds = Options { on_unmet_clock: OnUnmetClock::UseShortestPeriod, ..options.clone() };
    if options.delay_model.is_unit() {
        // It cannot tell a wire from a multiplier, and no scaling would mend that.
        rounds.delay_model = DelayModel::built_in("sky130").expect("it is built in");
    }
    rounds
}

/// `design` has the `options_of_rounds`.
pub(crate) fn schedule(
    mut design: TimedDesign,
    feedback: &Feedback,
    on_unmet_clock: OnUnmetClock,
) -> Result<Schedule, Message> {
    let options = design.options;
    let kept = 100 - u64::from(options.clock_margin_percent);
    let clock = options.clock_period_ps.map(|period| percent_of(period, kept));
    let nets = Nets::new(design.graph, design.timing.wiring(), design.kind.result());
    let mut calibration = Calibration::new(&design, feedback);
    let mut chooser = Chooser::new(feedback);
    let (mut rounds, mut misses) = (Vec::<Schedule>::new(), 0);
    for _ in 0..feedback.rounds {
        let mut plan = plan_for_rate(&mut design)?;
        let stages = choose_stages(&design, &mut plan, &nets);
        let is_new = |piece: &Piece| !calibration.measured.contains_key(piece);
        let mut pieces = chooser.parts(&design, &nets, &stages, is_new);
        pieces.extend(Piece::of_each_stage(&design, &stages));
        calibration.measure(&design, &nets, &pieces)?;
        design.retime(calibration.timing(&design, 1.0));
        rounds.push(Schedule::new(&design, plan, &nets, &stages));
        if clock.is_some_and(|clock| rounds.iter().all(|round| period(round) > clock)) {
            design.retime(calibration.timing(&design, 1.0 + CAUTION_PER_MISS * f64::from(misses)));
            misses += 1;
        }
    }

    let history = Vec::from_iter(rounds.iter().map(summary)).join("; ");
    let (inputs, outputs) = boundary_bits(design.graph, design.kind.result());
    let rank = |round: &Schedule| {
        let weight = if may_trade(options) { inputs + outputs + round.register_bits() } else { 1 };
        let cost = u128::from(period(round).max(clock.unwrap_or(0))) * u128::from(weight);
        (cost, round.stage_count(), round.register_bits())
    };
    let numbered = (1..).zip(rounds);
    let (number, mut best) =
        numbered.min_by_key(|(_, round)| rank(round)).expect("there is a round");
    let (name, measured) = (design.name, period(&best));
    best.clock_period_ps = measured.max(clock.unwrap_or(1));
    best.min_clock_period_ps = clock.is_none_or(|clock| measured > clock).then_some(measured);
    let text = format!("synthesis of `{name}` measured {history}; using round {number}");
    best.messages.push(Message::new(catalogue::hardware::SYNTHESIS_MEASURED, text));
    if let Some(clock) = clock.filter(|&clock| measured > clock) {
        if on_unmet_clock != OnUnmetClock::UseShortestPeriod {
            return Err(unmet_clock(&design, &best, clock, &history));
        }
        let text = format!(
            "`{name}` cannot meet a clock period of {clock} ps; using {measured} ps, the shortest that was measured"
        );
        best.messages.push(Message::new(catalogue::hardware::CLOCK_NOT_MET, text));
    }
    Ok(best)
}

fn period(schedule: &Schedule) -> u64 {
    schedule.stages[schedule.slowest_stage()].delay_ps
}

fn summary(round: &Schedule) -> String {
    let (stages, bits) = (round.stage_count(), round.register_bits());
    format!("{} ps with {stages} stage(s) and {bits} register bits", period(round))
}

fn unmet_clock(design: &TimedDesign, best: &Schedule, clock: u64, history: &str) -> Message {
    let mut details = vec![
        format!("synthesis measured {history}"),
        format!(
            "- in the best of these, stage {} takes {} ps:",
            best.slowest_stage(),
            period(best)
        ),
    ];
    details.extend(describe_path(design.package, design.graph, best.critical_path()));
    let error = no_schedule(design, design.options.pipeline_stages, Some(clock))
        .note(details.join("\n"))
        .help("--recover_after_minimizing_clock accepts that schedule; a higher --fdo_iteration_number may find a faster one");
    mark_path(design, error, best.critical_path())
}

/// The model's delays, and how far synthesis has corrected each.
struct Calibration<'a> {
    synthesiser: &'a dyn Synthesiser,
    model: TimingGraph,
    factors: Vec<f64>,
    measured: BTreeMap<Piece, u64>,
}

impl<'a> Calibration<'a> {
    fn new(design: &TimedDesign, feedback: &'a Feedback) -> Calibration<'a> {
        Calibration {
            synthesiser: &*feedback.synthesiser,
            model: design.timing.clone(),
            factors: vec![1.0; design.graph.len()],
            measured: BTreeMap::new(),
        }
    }

    /// Where pieces overlap, the later one is matched exactly.
    fn measure(
        &mut self,
        design: &TimedDesign,
        nets: &Nets,
        pieces: &[Piece],
    ) -> Result<(), Message> {
        let mut new =
            Vec::from_iter(pieces.iter().filter(|piece| !self.measured.contains_key(piece)));
        new.sort();
        new.dedup();
        let functions = Vec::from_iter(new.iter().map(|piece| piece.to_function(design, nets)));
        let delays = self
            .synthesiser
            .delays_ps(&functions)
            .map_err(|text| Message::new(catalogue::hardware::SYNTHESIS_FAILED, text))?;
        // A piece is measured with no registers around it, but the model may charge each path for them.
        let registers = design.options.delay_model.stated_register_delay_ps();
        let delays = delays.into_iter().map(|delay| delay + registers);
        self.measured.extend(new.into_iter().cloned().zip(delays));
        for piece in pieces {
            let estimate = piece.delay_ps(&self.model, &self.factors);
            if estimate > 0.0 {
                // A factor of zero could never be corrected.
                let ratio = self.measured[piece].max(1) as f64 / estimate;
                piece.nodes().iter().for_each(|node| self.factors[node.index()] *= ratio);
            }
        }
        Ok(())
    }

    fn timing(&self, design: &TimedDesign, caution: f64) -> TimingGraph {
        self.model.scaled(|node| {
            if piece::is_gates(design, node) { self.factors[node.index()] * caution } else { 1.0 }
        })
    }
}
