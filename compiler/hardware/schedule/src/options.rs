//! What the user asks of a schedule.

use std::fmt;

use dslx_diag::{Message, catalogue};
use dslx_ir::{Op, Package};
use dslx_timing::{DelayModel, Target};

use crate::Feedback;
use crate::rules::channel_names;

/// The longest pipeline.
pub const MAX_STAGES: u32 = 10_000;
/// The longest period or extra delay: one second.
const MAX_TIME_PS: u64 = 1_000_000_000_000;
const MAX_THROUGHPUT_WEIGHT: f64 = 1e9;
const ANY_LABEL: &str = "*";
const NO_LABEL: &str = "_";

/// At least one of `clock_period_ps` and `pipeline_stages` must be set.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The delay of each operation.
    pub delay_model: DelayModel,
    /// Its areas weigh logic against registers, if the delay model has none.
    pub target: Target,
    /// Gives slices and concatenations no delay. Only the unit model gives them any.
    pub wiring_is_free: bool,
    /// Without it, the shortest period that fits in `pipeline_stages` is used.
    pub clock_period_ps: Option<u64>,
    /// Without it, the fewest stages that meet `clock_period_ps` are used.
    pub pipeline_stages: Option<u32>,
    /// Shortens `clock_period_ps` before scheduling.
    pub clock_margin_percent: u32,
    /// Lengthens the shortest period before scheduling.
    pub period_relaxation_percent: u32,
    /// Lengthens the shortest period, at most 2.2 times, where that saves a larger share of the registers.
    pub trades_period_for_registers: bool,
    /// What to do when no schedule meets `clock_period_ps`.
    pub on_unmet_clock: OnUnmetClock,
    /// Whether a failure shows the path or loop at fault, and the options that would work.
    pub explanation: Explanation,
    /// How to choose among the schedules that meet the request.
    pub strategy: Strategy,
    /// Corrects the delay model by synthesis.
    pub feedback: Option<Feedback>,

    /// A bound on every loop. Loops are made as short as they can be, whatever it allows.
    pub worst_case_throughput: Throughput,
    /// Lifts the default bound and reports the best throughput, unless `worst_case_throughput` is a number of cycles.
    pub minimize_worst_case_throughput: bool,
    /// The bound, in cycles, of state feedback that `arc_throughputs` does not name.
    pub default_arc_throughput: Option<u32>,
    /// Bounds on labelled state feedback.
    pub arc_throughputs: Vec<ArcThroughput>,
    /// The register bits that one cycle less of one state element's feedback is worth.
    /// Without it, that is worth any number.
    pub dynamic_throughput_weight: Option<f64>,

    /// Spent outside the module, before its inputs.
    pub additional_input_delay_ps: u64,
    /// Spent outside the module, after its outputs.
    pub additional_output_delay_ps: u64,
    /// On top of those two, for some channels.
    pub additional_channel_delays: Vec<ChannelDelay>,
    /// The delay of a foreign function that states none.
    pub ffi_fallback_delay_ps: Option<u64>,

    /// Distances between operations on channels.
    pub io_constraints: Vec<IoConstraint>,
    /// Puts every receive in the first stage, and every send in the last.
    pub receives_first_sends_last: bool,
    /// Whether mutually exclusive operations on a channel share a stage.
    pub exclusive_operations: ExclusiveOperations,
}

/// What to do when no schedule meets `clock_period_ps`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnUnmetClock {
    /// Fail, with no search for a period that works.
    Fail,
    /// Fail, and name the shortest period that works.
    #[default]
    FailWithShortestPeriod,
    /// Warn, and use the shortest period that works.
    UseShortestPeriod,
}

/// How much a failure says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Explanation {
    /// Only the request that cannot be met.
    Brief,
    /// Also the constraints at fault, and nearby requests that work.
    #[default]
    Full,
}

/// Where a node goes when it has a choice of stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Wherever the fewest bits cross between stages.
    #[default]
    FewestRegisters,
    /// As early as it can, which needs no solver.
    Earliest,
}

/// The most cycles between two activations of a proc that never waits on a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Throughput {
    /// The proc's own initiation interval, or else one cycle.
    #[default]
    Default,
    /// At least 1.
    Cycles(u32),
    /// Any number will do.
    Unbounded,
}

/// Bounds the feedback from state writes with one label to reads with another. `*` matches any label, and `_` none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArcThroughput {
    /// Where the feedback starts.
    pub write_label: String,
    /// Where it arrives, in the next activation.
    pub read_label: String,
    /// The most stages that the two may span.
    pub cycles: u32,
}

/// Where operations on one channel go when at most one of them fires in an activation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ExclusiveOperations {
    /// In one stage, wherever that is possible.
    #[default]
    Merge,
    /// Anywhere within the throughput bound.
    Independent,
}

/// One end of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IoDirection {
    /// Spelled `send` in flags.
    Send,
    /// Spelled `recv` in flags.
    Receive,
}

/// Operations on `target` run `min_latency..=max_latency` stages after those on `source`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IoConstraint {
    /// By its name in IR, in this proc or in one above it.
    pub source_channel: String,
    /// Which operations on `source_channel` count.
    pub source_direction: IoDirection,
    /// Named as `source_channel` is.
    pub target_channel: String,
    /// Which operations on `target_channel` count.
    pub target_direction: IoDirection,
    /// May be negative. `None` is no limit.
    pub min_latency: Option<i32>,
    /// Likewise.
    pub max_latency: Option<i32>,
}

/// Delay outside the module, on one channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChannelDelay {
    /// By its name in IR, in this proc or in one above it.
    pub channel: String,
    /// `None` is both directions.
    pub direction: Option<IoDirection>,
    /// Added to each operation on the channel.
    pub delay_ps: u64,
}

impl Options {
    pub(crate) fn validate(&self, package: &Package) -> Result<(), Message> {
        let problem = self
            .problem()
            .or_else(|| self.unknown_channel(package))
            .or_else(|| self.unknown_label(package));
        problem
            .map_or(Ok(()), |problem| Err(Message::new(catalogue::hardware::BAD_OPTION, problem)))
    }

    /// What is wrong with these options whatever the design, in terms of their flags.
    pub fn problem(&self) -> Option<String> {
        let has_clock = self.clock_period_ps.is_some();
        let times = [
            self.clock_period_ps.unwrap_or(0),
            self.additional_input_delay_ps,
            self.additional_output_delay_ps,
        ];
        let problem = if !has_clock && self.pipeline_stages.is_none() {
            "a pipeline needs --pipeline_stages, --clock_period_ps or both"
        } else if self.pipeline_stages.is_some_and(|count| !(1..=MAX_STAGES).contains(&count)) {
            &format!("--pipeline_stages must be from 1 to {MAX_STAGES}")
        } else if times.iter().any(|&time| time > MAX_TIME_PS) {
            &format!("a clock period or additional delay must be at most {MAX_TIME_PS} ps")
        } else if self.clock_margin_percent >= 100 {
            "--clock_margin_percent must be below 100"
        } else if self.period_relaxation_percent > 0 && has_clock {
            "--period_relaxation_percent cannot be used with --clock_period_ps"
        } else if self.worst_case_throughput == Throughput::Cycles(0) {
            "--worst_case_throughput must be at least one cycle"
        } else if self
            .dynamic_throughput_weight
            .is_some_and(|weight| !(0.0..=MAX_THROUGHPUT_WEIGHT).contains(&weight))
        {
            &format!(
                "--dynamic_throughput_objective_weight must be from 0 to {MAX_THROUGHPUT_WEIGHT}"
            )
        } else {
            return None;
        };
        Some(problem.to_owned())
    }

    fn unknown_channel(&self, package: &Package) -> Option<String> {
        let constrained = self
            .io_constraints
            .iter()
            .flat_map(|constraint| [&constraint.source_channel, &constraint.target_channel]);
        let delayed = self
            .additional_channel_delays
            .iter()
            .map(|delay| ("additional_channel_delay_ps", &delay.channel));
        let mut named = constrained.map(|name| ("io_constraints", name)).chain(delayed);
        let (flag, name) =
            named.find(|(_, name)| channel_names(package).all(|known| known != *name))?;
        Some(format!(
            "--{flag} names the channel `{name}`, but {}",
            list_known("channels", channel_names(package))
        ))
    }

    fn unknown_label(&self, package: &Package) -> Option<String> {
        let labels = || {
            package.procs.values().flat_map(|proc| proc.graph.iter()).filter_map(|(_, node)| {
                match &node.op {
                    Op::StateRead { label, .. } | Op::NextValue { label, .. } => label.as_deref(),
                    _ => None,
                }
            })
        };
        let mut named =
            self.arc_throughputs.iter().flat_map(|arc| [&arc.write_label, &arc.read_label]);
        let name = named.find(|&name| {
            name != ANY_LABEL && name != NO_LABEL && labels().all(|known| known != name)
        })?;
        Some(format!(
            "--arc_worst_case_throughput names the label `{name}`, but {}",
            list_known("labels", labels())
        ))
    }

    pub(crate) fn depends_on_channels(&self) -> bool {
        self.additional_input_delay_ps > 0
            || self.additional_output_delay_ps > 0
            || !self.additional_channel_delays.is_empty()
            || !self.io_constraints.is_empty()
    }

    /// The bound of the entry that names the most labels; of several such, the tightest.
    pub(crate) fn arc_throughput(
        &self,
        write_label: Option<&str>,
        read_label: Option<&str>,
    ) -> Option<u32> {
        let wildcards = |pattern: &str, label: Option<&str>| match pattern {
            ANY_LABEL => Some(1),
            _ => (pattern == label.unwrap_or(NO_LABEL)).then_some(0),
        };
        let rank = |arc: &ArcThroughput| {
            Some((
                wildcards(&arc.write_label, write_label)? + wildcards(&arc.read_label, read_label)?,
                arc.cycles,
            ))
        };
        self.arc_throughputs
            .iter()
            .filter_map(rank)
            .min()
            .map(|(_, cycles)| cycles)
            .or(self.default_arc_throughput)
    }
}

fn list_known<'a>(kind: &str, names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 20;
    let names = Vec::from_iter(std::collections::BTreeSet::from_iter(names));
    match names.len() {
        0 => format!("the design has no {kind}"),
        count if count > SHOWN => format!(
            "the design's {kind} are {} and {} more",
            names[..SHOWN].join(", "),
            count - SHOWN
        ),
        _ => format!("the design's {kind} are {}", names.join(", ")),
    }
}

impl fmt::Display for IoDirection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == IoDirection::Send { "send" } else { "recv" })
    }
}

impl fmt::Display for IoConstraint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [least, most] = [self.min_latency, self.max_latency]
            .map(|limit| limit.map_or("none".to_owned(), |limit| limit.to_string()));
        write!(
            f,
            "{}:{}:{}:{}:{least}:{most}",
            self.source_channel, self.source_direction, self.target_channel, self.target_direction
        )
    }
}
