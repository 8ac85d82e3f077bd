//! Chooses the form in which each function and proc is scheduled.
//!
//! The target's own form is the first choice. Shaping and optimising can lengthen a path, and whole operators cannot
//! be cut between stages, so another form takes its place if that meets the request better. The others are built only
//! when the first leaves something to be gained.

use std::cell::OnceCell;

use dslx_diag::{Message, catalogue::hardware};
use dslx_ir::{Function, Package, Proc, Top, source_name};
use dslx_opt::Pass;
use dslx_schedule::{Explanation, OnUnmetClock, Schedule, advised_period_ps};
use dslx_timing::{Target, Trades};

use crate::thresholds::TRADED_AREA_SHARE;
use crate::{Generator, Options};

/// The level whose clock and rate the default level must match.
const PLAIN_LEVEL: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// Small operations, which a pipeline can be cut between.
    Gates,
    /// The same, with each sum as one tree even where part of it is in a state loop.
    FlatGates,
    /// With tables as sums, and dividers that do two rows at once.
    Traded,
    /// As the optimiser left it, with no shaping.
    Words,
    /// Optimised only as far as `PLAIN_LEVEL`.
    Plain,
}

/// What it takes to build the other forms of a package.
pub struct Forms<'a> {
    options: &'a Options,
    words: Option<Package>,
    unoptimised: Option<Package>,
    gates: OnceCell<Option<Package>>,
    flat_gates: OnceCell<Option<Package>>,
    traded: OnceCell<Option<Package>>,
    plain: OnceCell<Option<Package>>,
}

/// One form of a function or proc.
enum Member {
    Function(Function),
    Proc(Proc),
}

impl Member {
    fn of(package: &Package, member: Top) -> Member {
        match member {
            Top::Function(id) => Member::Function(package.functions[id].clone()),
            Top::Proc(id) => Member::Proc(package.procs[id].clone()),
            Top::Block(_) => unreachable!("a block is not scheduled"),
        }
    }

    fn swap_with(&mut self, package: &mut Package, member: Top) {
        match (self, member) {
            (Member::Function(own), Top::Function(id)) => {
                std::mem::swap(own, &mut package.functions[id])
            }
            (Member::Proc(own), Top::Proc(id)) => std::mem::swap(own, &mut package.procs[id]),
            _ => unreachable!("a form is of its own member"),
        }
    }
}

impl<'a> Forms<'a> {
    /// Gives `package` the target's own form. `unoptimised` is what it was optimised from, if that is at hand.
    pub fn shape(
        package: &mut Package,
        unoptimised: Option<Package>,
        options: &'a Options,
    ) -> Result<Forms<'a>, Message> {
        let (gates, flat_gates, traded, plain) = Default::default();
        let mut forms =
            Forms { options, words: None, unoptimised: None, gates, flat_gates, traded, plain };
        if options.opt_level <= PLAIN_LEVEL || matches!(package.top, Some(Top::Block(_))) {
            return Ok(forms);
        }
        let is_proc = matches!(package.top, Some(Top::Proc(_)));
        let timed =
            forms.scheduling().filter(|scheduling| scheduling.clock_period_ps.is_some() || is_proc);
        forms.unoptimised = unoptimised.filter(|_| timed.is_some());
        // A period in the unit model counts the design's own operations.
        if timed.is_none_or(|scheduling| !scheduling.delay_model.is_unit()) {
            let may_trade = || {
                forms.scheduling().is_some()
                    && package.top.is_some_and(|top| forms.may_trade(package, top))
            };
            forms.words = (timed.is_some() || may_trade()).then(|| package.clone());
            dslx_opt::shape_datapath(package, &options.shaper())?;
        }
        Ok(forms)
    }

    /// The package before it was shaped, if it was.
    pub fn words(&self) -> Option<&Package> {
        self.words.as_ref()
    }

    fn scheduling(&self) -> Option<&'a dslx_schedule::Options> {
        match &self.options.generator {
            Generator::Pipeline(scheduling) => Some(scheduling),
            Generator::Combinational => None,
        }
    }

    fn may_trade(&self, words: &Package, member: Top) -> bool {
        self.options.target.trades == Trades::WhereBetter
            && dslx_opt::may_trade(words.graph_of(member))
    }

    /// `None` if there is no such form. `own` is the package in the target's form.
    fn package(&self, form: Form, own: &Package) -> Option<&Package> {
        let shaped = |target, minds_loops| {
            let mut package = self.words.clone()?;
            let optimiser = dslx_opt::Options { target, minds_loops, ..self.options.shaper() };
            dslx_opt::shape_datapath(&mut package, &optimiser).ok().map(|()| package)
        };
        let gates = |minds_loops| {
            let may_cut = self.options.target.may_cut_operators;
            may_cut.then(|| shaped(Target::SMALLEST_GATES, minds_loops)).flatten()
        };
        let plain = || {
            let mut package = self.unoptimised.clone()?;
            dslx_opt::optimise(
                &mut package,
                &self.options.word_optimiser(Pass::standard(PLAIN_LEVEL)),
            )
            .ok()?;
            // A member fits into the other package only if it calls the same functions by the same ids.
            let names = |package: &Package| {
                Vec::from_iter(package.functions.values().map(|each| each.name.clone()))
            };
            (names(&package) == names(own)).then_some(package)
        };
        match form {
            Form::Gates => self.gates.get_or_init(|| gates(true)).as_ref(),
            Form::FlatGates => self.flat_gates.get_or_init(|| gates(false)).as_ref(),
            Form::Traded => self.traded.get_or_init(|| shaped(Target::TRADING, true)).as_ref(),
            Form::Words => self.words(),
            Form::Plain => self.plain.get_or_init(plain).as_ref(),
        }
    }

    /// Leaves the best form of `member` in the package, and returns what `schedule` made of it. `first` is what it made
    /// of the form that is there now, and is the error if no form has a schedule.
    pub fn choose<T>(
        &self,
        package: &mut Package,
        member: Top,
        first: Result<(Schedule, T), Message>,
        mut schedule: impl FnMut(&mut Package) -> Result<(Schedule, T), Message>,
    ) -> Result<(Schedule, T), Message> {
        let Some(scheduling) = self.scheduling() else { return first };
        let mut best = first;
        let has_state = matches!(member, Top::Proc(id) if !package.procs[id].state.is_empty());
        let forms: &[Form] = match has_state {
            true => &[Form::Traded, Form::Words, Form::Gates, Form::FlatGates, Form::Plain],
            false => &[Form::Traded, Form::Gates, Form::Words, Form::Plain],
        };
        let mut shortest_in_gates = u64::MAX;
        for &form in forms {
            let may_gain = match &best {
                Ok((so_far, _)) => may_gain(form, member, so_far, scheduling),
                Err(error) => error.code == hardware::NO_SCHEDULE,
            };
            let may_gain = may_gain
                && (form != Form::Traded
                    || self.words().is_some_and(|words| self.may_trade(words, member)));
            let Some(other) = may_gain.then(|| self.package(form, package)).flatten() else {
                continue;
            };
            if form == Form::Traded && other.graph_of(member) == package.graph_of(member) {
                continue;
            }
            let mut displaced = Member::of(other, member);
            displaced.swap_with(package, member);
            let outcome = schedule(package);
            displaced.swap_with(package, member);
            let is_gates = matches!(form, Form::Gates | Form::FlatGates);
            if let Some(period) = outcome.as_ref().err().and_then(advised_period_ps)
                && is_gates
            {
                shortest_in_gates = shortest_in_gates.min(period);
            }
            let Ok(mut outcome) = outcome else { continue };
            let is_better = |so_far: &Schedule| match form {
                Form::Traded => {
                    is_cheaper((&outcome.0, other), (so_far, package), member, scheduling)
                }
                _ => is_better(&outcome.0, so_far, package, member, scheduling),
            };
            if best.as_ref().map_or(true, |(so_far, _)| is_better(so_far)) {
                displaced.swap_with(package, member);
                if is_gates {
                    let so_far = best.as_ref().ok().map(|(so_far, _)| so_far);
                    let note = gate_forms_note(package, member, so_far, &outcome.0);
                    outcome.0.messages.push(note);
                }
                best = Ok(outcome);
            }
        }
        best.map_err(|error| match advised_period_ps(&error) {
            Some(period) if shortest_in_gates < period => error.help(format!(
                "built from gates, it works with --clock_period_ps={shortest_in_gates}"
            )),
            _ => error,
        })
    }
}

/// Whether another form could do better than this schedule.
fn may_gain(
    form: Form,
    member: Top,
    schedule: &Schedule,
    options: &dslx_schedule::Options,
) -> bool {
    // Each further schedule would be synthesised too.
    if options.feedback.is_some() {
        return false;
    }
    if form == Form::Traded {
        return true;
    }
    let Some(clock) = options.clock_period_ps else {
        return form == Form::Plain && matches!(member, Top::Proc(_));
    };
    let is_cut_for_clock =
        schedule.stages.iter().map(|stage| stage.delay_ps).sum::<u64>() > schedule.clock_period_ps;
    let may_save_stage = options.pipeline_stages.is_none()
        && match form {
            Form::Gates | Form::FlatGates | Form::Traded => true,
            // Keeping work out of a loop can lengthen the path through it.
            Form::Words | Form::Plain => matches!(member, Top::Proc(_)),
        };
    schedule.clock_period_ps > clock
        || (is_cut_for_clock && (may_save_stage || schedule.worst_case_throughput > 1))
}

/// `package` holds the form that `old` is the schedule of.
fn is_better(
    new: &Schedule,
    old: &Schedule,
    package: &Package,
    member: Top,
    options: &dslx_schedule::Options,
) -> bool {
    let (Some(new_shortest), Some(old_shortest), None, Top::Proc(id)) =
        (new.min_clock_period_ps, old.min_clock_period_ps, options.clock_period_ps, member)
    else {
        let rank = |each: &Schedule| {
            (each.clock_period_ps, each.worst_case_throughput, each.stage_count())
        };
        return rank(new) < rank(old);
    };
    // With only a stage count, the optimiser may spend delay to save area, as long as more stages could win it back.
    let faster = dslx_schedule::Options {
        pipeline_stages: None,
        clock_period_ps: Some(old_shortest.saturating_sub(1)),
        period_relaxation_percent: 0,
        clock_margin_percent: 0,
        on_unmet_clock: OnUnmetClock::Fail,
        explanation: Explanation::Brief,
        ..options.clone()
    };
    new_shortest < old_shortest
        && new.worst_case_throughput <= old.worst_case_throughput
        && dslx_schedule::schedule_proc(package, &package.procs[id], &faster).is_err()
}

/// Whether the traded form is better than the old one, each with its schedule: by how they meet the request, and then by area times period.
fn is_cheaper(
    new: (&Schedule, &Package),
    old: (&Schedule, &Package),
    member: Top,
    options: &dslx_schedule::Options,
) -> bool {
    let rank = |(schedule, package): (&Schedule, &Package), share: f64| {
        let (graph, areas) = (package.graph_of(member), options.target.areas(&options.delay_model));
        let result = match member {
            Top::Function(id) => Some(package.functions[id].result),
            _ => None,
        };
        let (inputs, outputs) = dslx_schedule::boundary_bits(graph, result);
        let bits = inputs + outputs + schedule.register_bits();
        let area = areas.of_logic(graph) + areas.register * bits as f64;
        let clock = options.clock_period_ps.map(|_| schedule.clock_period_ps);
        let period = clock.unwrap_or(schedule.stages[schedule.slowest_stage()].delay_ps);
        let cost = share * area * (period + options.delay_model.register_delay_ps()) as f64;
        (clock, schedule.worst_case_throughput, schedule.stage_count(), cost)
    };
    rank(new, TRADED_AREA_SHARE) < rank(old, 1.0)
}

fn gate_forms_note(
    package: &Package,
    member: Top,
    whole: Option<&Schedule>,
    gates: &Schedule,
) -> Message {
    let reason = match whole {
        Some(whole)
            if whole.clock_period_ps == gates.clock_period_ps
                && whole.stage_count() > gates.stage_count() =>
        {
            format!("would take {} stages rather than {}", whole.stage_count(), gates.stage_count())
        }
        Some(whole) if whole.clock_period_ps == gates.clock_period_ps => {
            "would lower its rate".to_owned()
        }
        _ => "cannot meet the clock".to_owned(),
    };
    let name = source_name(package.name_of(member));
    let rebuilt = package.graph_of(member).iter().find(|(_, node)| node.origin.is_some());
    Message::new(hardware::GATE_FORMS, format!("`{name}` is built from gates, since whole operators {reason}"))
        .at(package.place(rebuilt.and_then(|(_, node)| node.pos)), "")
        .help("to keep the operators, give a longer --clock_period_ps, or --pipeline_stages with room for them")
}
