//! Says in source terms why a request cannot be met, and which nearby requests can.

use std::collections::BTreeSet;

use dslx_diag::{Message, catalogue};
use dslx_ir::{EntityRef, NodeId, Op, StateId, source_channel_name};
use dslx_timing::{PathStep, describe_node, describe_path};

use crate::design::{Kind, TimedDesign};
use crate::rules::{Cause, Rules};
use crate::search::{Request, attempt, best_throughput, shortest_period};
use crate::solver::{Conflict, ConflictKind, Link, Reason};
use crate::thresholds::{MAX_EXPLAINED_LINES, MAX_MARKED_LINES};
use crate::{Explanation, MAX_STAGES, OnUnmetClock};

/// Rounded to the nearest picosecond, and at least 1.
pub(crate) fn percent_of(period: u64, percent: u64) -> u64 {
    (period.saturating_mul(percent).saturating_add(50) / 100).max(1)
}

pub(crate) fn explain(design: &TimedDesign, request: Request) -> Message {
    let mut error = no_schedule(design, request.stage_count, request.period);
    let is_full = design.options.explanation == Explanation::Full;
    if is_full && let Err(conflict) = attempt(design, request) {
        let causes = Rules::new(design, request.settings).causes;
        let mut explainer = Explainer { design, causes, path: Vec::new(), effects: Vec::new() };
        error = error.note(explainer.conflict(&conflict, request).join("\n"));
        error = mark_path(design, error, &explainer.path);
        for (node, label) in explainer.effects.into_iter().take(MAX_MARKED_LINES) {
            error = error.at(design.package.place(design.graph[node].pos), label);
        }
    }
    let mut remedies = Vec::from_iter(slower_clock(design, request));
    if is_full {
        remedies.extend(more_room(design, request));
    }
    remedies.into_iter().fold(error, |error, remedy| error.help(format!("it works with {remedy}")))
}

/// The clock period with which an error of this crate says that the design works.
pub fn advised_period_ps(error: &Message) -> Option<u64> {
    error.help.iter().find_map(|help| help.split_once("--clock_period_ps=")?.1.parse().ok())
}

pub(crate) fn no_schedule(
    design: &TimedDesign,
    stage_count: Option<u32>,
    period: Option<u64>,
) -> Message {
    let request = describe_request(design, stage_count, period);
    let text = format!("cannot schedule `{}`{request}", design.name);
    Message::new(catalogue::hardware::NO_SCHEDULE, text)
}

/// Marks the source lines on which a path spends the most time, the slowest first.
pub(crate) fn mark_path(design: &TimedDesign, message: Message, path: &[PathStep]) -> Message {
    let steps = path.iter().filter_map(|step| Some((design.graph[step.node].pos?, step.delay_ps)));
    let steps = Vec::from_iter(steps);
    let mut seen = BTreeSet::new();
    let mut lines = Vec::new();
    for &(pos, _) in steps.iter().filter(|(pos, _)| seen.insert((pos.file, pos.line))) {
        let on_line = steps.iter().filter(|(at, _)| (at.file, at.line) == (pos.file, pos.line));
        let slowest = on_line.clone().max_by_key(|(_, delay)| delay).map(|&(at, _)| at);
        lines.push((slowest, on_line.map(|(_, delay)| delay).sum::<u64>()));
    }
    lines.retain(|&(_, delay)| delay > 0);
    lines.sort_by_key(|&(_, delay)| std::cmp::Reverse(delay));
    lines.into_iter().take(MAX_MARKED_LINES).fold(message, |message, (pos, delay)| {
        message.at(design.package.place(pos), format!("{delay} ps on this line"))
    })
}

fn describe_request(design: &TimedDesign, stage_count: Option<u32>, period: Option<u64>) -> String {
    let stages = stage_count.map(|count| format!(" in {count} stage(s)"));
    let margin = design.options.clock_margin_percent;
    let margin = if margin > 0 { format!(" (after the {margin}% margin)") } else { String::new() };
    stages
        .into_iter()
        .chain(period.map(|period| format!(" with a clock period of {period} ps{margin}")))
        .collect()
}

fn slower_clock(design: &TimedDesign, request: Request) -> Option<String> {
    if request.period.is_none() || design.options.on_unmet_clock == OnUnmetClock::Fail {
        return None;
    }
    let needed = shortest_period(design, request)?;
    let kept = 100 - u64::from(design.options.clock_margin_percent);
    Some(format!("--clock_period_ps={}", (needed.saturating_mul(100) - 50).div_ceil(kept)))
}

/// More stages, a lower throughput or, if neither is enough, both.
fn more_room(design: &TimedDesign, request: Request) -> Vec<String> {
    let any_length = Request { stage_count: None, ..request };
    let stages = attempt(design, any_length).ok().map(|count| format!("--pipeline_stages={count}"));
    let throughput =
        best_throughput(design, request).map(|cycles| format!("--worst_case_throughput={cycles}"));
    let both = || {
        let cycles = best_throughput(design, any_length)?;
        let mut relaxed = any_length;
        relaxed.settings.throughput = Some(cycles);
        Some(format!(
            "--pipeline_stages={} --worst_case_throughput={cycles}",
            attempt(design, relaxed).ok()?
        ))
    };
    let either: Vec<String> = stages.into_iter().chain(throughput).collect();
    if either.is_empty() { Vec::from_iter(both()) } else { either }
}

struct Explainer<'a> {
    design: &'a TimedDesign<'a>,
    causes: Vec<Cause>,
    /// The steps that are too slow, and the other nodes that the explanation names so far.
    path: Vec<PathStep>,
    effects: Vec<(NodeId, String)>,
}

impl Explainer<'_> {
    fn conflict(&mut self, conflict: &Conflict, request: Request) -> Vec<String> {
        let mut chain = conflict.chain.clone();
        let heading = match conflict.kind {
            ConflictKind::TooSlow(var) => {
                let delay = self.design.flow.delays[var as usize];
                return vec![format!("{} takes {delay} ps on its own", self.node(var))];
            }
            ConflictKind::Loop => {
                // Start after the constraint that closes the loop, so that it reads forwards.
                let is_closed =
                    chain.first().map(|link| link.from) == chain.last().map(|link| link.to);
                let closing = chain.iter().position(|link| is_closed && link.to < link.from);
                chain.rotate_left(closing.map_or(0, |closing| closing + 1));
                "these cannot all hold:".to_owned()
            }
            ConflictKind::TooManyStages => match request.stage_count {
                Some(_) => "more stages are needed, because:".to_owned(),
                None => format!("the limit of {MAX_STAGES} stages is not enough, because:"),
            },
            ConflictKind::Pinned(var) => format!(
                "--receives_first_sends_last puts {} in the first stage, but:",
                self.node(var)
            ),
        };
        let is_dataflow = |link: &Link| !matches!(link.reason, Reason::Constraint(_));
        let runs = chain.chunk_by(|one, next| is_dataflow(one) && is_dataflow(next));
        let runs = shortened(runs.collect(), |_| &[]);
        let reasons = runs.into_iter().flat_map(|run| match run {
            [] => vec!["- ...".to_owned()],
            &[Link { from, to, reason: Reason::Constraint(index) }] => {
                let cause = self.causes[index as usize];
                vec![format!("- {}", self.rule(from, to, cause))]
            }
            _ => self.dataflow(run),
        });
        [heading].into_iter().chain(reasons).collect()
    }

    fn rule(&mut self, from: u32, to: u32, cause: Cause) -> String {
        let (from, to) = (self.node(from), self.node(to));
        match cause {
            Cause::Feedback { state, cycles: 1 } => {
                format!(
                    "at full throughput, state `{}` must be written in the stage that reads it",
                    self.state_name(state)
                )
            }
            Cause::Feedback { state, cycles } => {
                format!(
                    "with a throughput of {cycles} cycles, the loop through state `{}` must fit in {cycles} stages",
                    self.state_name(state)
                )
            }
            Cause::ReceiveAfterSend => format!("{to} follows {from}, so it needs a later stage"),
            Cause::MinDelay(cycles) => format!("{to} waits {cycles} cycle(s) after {from}"),
            Cause::WriteAfterRead | Cause::ChannelOrder => {
                format!("{to} must not come before {from}")
            }
            Cause::ChannelSpan { cycles } => {
                format!("{to} and {from} must fit in {cycles} stage(s)")
            }
            Cause::Io(index) => format!(
                "--io_constraints={} ties {to} to {from}",
                self.design.options.io_constraints[index]
            ),
            Cause::SendsLast => format!("--receives_first_sends_last puts {to} in the last stage"),
            Cause::RegisteredRead => {
                format!("{to} reads a RAM, so it needs a later stage than {from}")
            }
            Cause::WholeMemory => format!("{from} uses a memory, so it must not come after {to}"),
            Cause::FreeClear => {
                format!("{from} is done by a register, which must come before {to}")
            }
            Cause::Rate => format!("the proc's rate ties {to} to {from}"),
        }
    }

    /// Links that follow operands, some of them across a path that is too slow for one stage.
    fn dataflow(&mut self, run: &[Link]) -> Vec<String> {
        let (start, end) = (run[0].from, run[run.len() - 1].to);
        let cuts: Vec<&Link> = run.iter().filter(|link| link.reason == Reason::Timing).collect();
        let (Some(first), Some(last)) = (cuts.first(), cuts.last()) else {
            return vec![format!("- {} depends on {}", self.node(end), self.node(start))];
        };
        let whole = self
            .slowest_path(start, end)
            .or_else(|| self.slowest_path(first.from, last.to))
            .map(|path| (path, cuts.len() + 1));
        let ((mut path, delay), stages) = whole
            .or_else(|| Some((self.slowest_path(first.from, first.to)?, 2)))
            .unwrap_or_default();
        let TimedDesign { package, graph, .. } = *self.design;
        path.retain(|step| step.node.index() < graph.len());
        self.path.extend_from_slice(&path);
        let steps = shortened(describe_path(package, graph, &path), |hidden| {
            format!("{:>7} {hidden} more operations", "...")
        });
        [format!("- this path takes {delay} ps, and needs at least {stages} stages:")]
            .into_iter()
            .chain(steps)
            .collect()
    }

    /// The steps and their total delay, if there is a timed path.
    fn slowest_path(&self, start: u32, end: u32) -> Option<(Vec<PathStep>, u64)> {
        let (flow, start, end) = (&self.design.flow, start as usize, end as usize);
        let mut reached: Vec<Option<(u64, usize)>> = vec![None; end + 1];
        reached[start] = Some((flow.delays[start], start));
        for var in start + 1..=end {
            let through = flow.arcs[var].iter().filter_map(|arc| {
                Some((reached[arc.from as usize]?.0 + arc.delay, arc.from as usize))
            });
            reached[var] = through.max();
        }
        let (mut path, mut var) = (Vec::new(), end);
        loop {
            let (arrival_ps, before) = reached[var]?;
            let earlier = if var == start { 0 } else { reached[before]?.0 };
            path.push(PathStep {
                node: NodeId::new(var),
                delay_ps: arrival_ps - earlier,
                arrival_ps,
            });
            if var == start {
                path.reverse();
                return Some((path, reached[end]?.0));
            }
            var = before;
        }
    }

    /// Names a variable, and notes it for a mark in the source.
    fn node(&mut self, var: u32) -> String {
        let TimedDesign { package, graph, kind, .. } = self.design;
        if var as usize == graph.len() {
            return "the output".to_owned();
        }
        let id = NodeId::from_u32(var);
        let node = &graph[id];
        let name = match kind {
            Kind::Proc { channels, .. } if let Some(channel) = channels.used_by(node) => {
                let channel = source_channel_name(&package.name, channel.name);
                format!("the {} on `{channel}`", node.op.mnemonic())
            }
            _ if let Op::NextValue { state, .. } = node.op => {
                format!("the write of `{}`", self.state_name(state))
            }
            _ if let Op::StateRead { state, .. } = node.op => {
                format!("the read of `{}`", self.state_name(state))
            }
            _ => {
                self.effects.push((id, String::new()));
                return describe_node(package, graph, id);
            }
        };
        self.effects.push((id, name.clone()));
        name + &node.pos.map(|pos| format!(" at {}", package.describe_pos(pos))).unwrap_or_default()
    }

    /// The read of a struct's field has the field's name, where the element has only its number.
    fn state_name(&self, state: StateId) -> &str {
        let Kind::Proc { proc, .. } = &self.design.kind else {
            unreachable!("only procs have state")
        };
        let mut reads = proc.graph.iter().filter(
            |(_, node)| matches!(node.op, Op::StateRead { state: read, .. } if read == state),
        );
        let name = reads.find_map(|(_, node)| node.name.as_deref());
        name.unwrap_or(&proc.state[state].name).trim_start_matches('_')
    }
}

fn shortened<T>(mut items: Vec<T>, gap: impl FnOnce(usize) -> T) -> Vec<T> {
    if items.len() > MAX_EXPLAINED_LINES {
        let hidden = MAX_EXPLAINED_LINES / 2..items.len() - MAX_EXPLAINED_LINES / 2;
        items.splice(hidden.clone(), [gap(hidden.len())]);
    }
    items
}
