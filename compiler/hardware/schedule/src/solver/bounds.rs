//! The earliest and latest stage of each variable, or the chain of constraints that leaves it none.

use super::{Constraints, Dataflow};
use crate::MAX_STAGES;

pub(crate) struct Earliest {
    pub stages: Vec<u32>,
    /// The delay of the slowest stage.
    pub period: u64,
}

pub(crate) struct Unmet {
    pub conflict: Conflict,
    /// No shorter period can help. `None` if no period can.
    pub next_period: Option<u64>,
}

pub(crate) struct Conflict {
    pub kind: ConflictKind,
    /// Each link starts where the one before it ends.
    pub chain: Vec<Link>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConflictKind {
    /// One variable is slower than the period.
    TooSlow(u32),
    /// The chain ends where it starts, but in a later stage.
    Loop,
    TooManyStages,
    /// The chain ends at a variable that must be in stage 0.
    Pinned(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Operand,
    /// A path between the two is longer than the period.
    Timing,
    /// An index into `Constraints::all`.
    Constraint(u32),
}

/// The least solution. With no `stage_count`, the last variable's stage tells the fewest that work.
pub(crate) fn earliest(
    flow: &Dataflow,
    constraints: &Constraints,
    period: u64,
    stage_count: Option<u32>,
) -> Result<Earliest, Unmet> {
    if let Some((var, &delay)) = flow
        .delays
        .iter()
        .enumerate()
        .rev()
        .max_by_key(|&(_, &delay)| delay)
        .filter(|&(_, &delay)| delay > period)
    {
        let conflict = Conflict { kind: ConflictKind::TooSlow(var as u32), chain: Vec::new() };
        return Err(Unmet { conflict, next_period: Some(delay) });
    }
    let mut sweep = Sweep::new(flow, constraints, period, stage_count);
    // Bellman-Ford, where each round settles everything that points forwards.
    let conflict = loop {
        if let Some(late) = sweep.run() {
            break sweep.conflict_at(late, ConflictKind::TooManyStages);
        }
        if let Some(&pinned) =
            constraints.pinned.iter().find(|&&var| sweep.stages[var as usize] > 0)
        {
            break sweep.conflict_at(pinned as usize, ConflictKind::Pinned(pinned));
        }
        if constraints.hold(&sweep.stages) {
            let period = sweep.arrivals.iter().copied().max().unwrap_or(0);
            return Ok(Earliest { stages: sweep.stages, period });
        }
        if let Some(var) = sweep.find_loop() {
            break sweep.conflict_at(var, ConflictKind::Loop);
        }
    };
    Err(Unmet { conflict, next_period: sweep.least_overflow })
}

struct Sweep<'a> {
    flow: &'a Dataflow,
    constraints: &'a Constraints,
    period: u64,
    last_stage: u32,
    stages: Vec<u32>,
    arrivals: Vec<u64>,
    /// Where each variable's slowest path starts.
    path_starts: Vec<u32>,
    /// What last raised each variable.
    raised_by: Vec<Option<(u32, Reason)>>,
    least_overflow: Option<u64>,
}

impl<'a> Sweep<'a> {
    fn new(
        flow: &'a Dataflow,
        constraints: &'a Constraints,
        period: u64,
        stage_count: Option<u32>,
    ) -> Sweep<'a> {
        let size = flow.len();
        let mut stages = vec![0; size];
        stages[flow.end()] = stage_count.unwrap_or(1) - 1;
        Sweep {
            flow,
            constraints,
            period,
            last_stage: stage_count.unwrap_or(MAX_STAGES) - 1,
            stages,
            arrivals: vec![0; size],
            path_starts: vec![0; size],
            raised_by: vec![None; size],
            least_overflow: None,
        }
    }

    /// Stops at a variable that is beyond the last stage, and returns it.
    fn run(&mut self) -> Option<usize> {
        let (flow, constraints) = (self.flow, self.constraints);
        for var in 0..flow.len() {
            let (mut stage, mut latest) = (self.stages[var], None);
            for &operand in &flow.operands[var] {
                if self.stages[operand as usize] > stage {
                    (stage, latest) = (self.stages[operand as usize], Some(operand));
                }
            }
            if let Some(operand) = latest {
                (self.stages[var], self.raised_by[var]) = (stage, Some((operand, Reason::Operand)));
            }
            if !constraints.all.is_empty() {
                for &index in &constraints.into[var] {
                    let constraint = constraints.all[index as usize];
                    self.raise(var, constraint.from, constraint.gap, Reason::Constraint(index));
                }
            }
            let (mut arrival, slowest) = flow.arrival(var, &self.stages, &self.arrivals);
            let mut start =
                slowest.map_or(var as u32, |slowest| self.path_starts[slowest as usize]);
            if arrival > self.period {
                self.least_overflow =
                    Some(self.least_overflow.map_or(arrival, |least| least.min(arrival)));
                self.raise(var, start, 1, Reason::Timing);
                (arrival, start) = (flow.delays[var], var as u32);
            }
            (self.arrivals[var], self.path_starts[var]) = (arrival, start);
            if self.stages[var] > self.last_stage {
                return Some(var);
            }
        }
        None
    }

    fn raise(&mut self, var: usize, from: u32, gap: i64, reason: Reason) {
        let stage = i64::from(self.stages[from as usize]) + gap;
        if stage > i64::from(self.stages[var]) {
            self.stages[var] = stage.min(i64::from(u32::MAX)) as u32;
            self.raised_by[var] = Some((from, reason));
        }
    }

    /// A variable that, through others, has raised itself.
    fn find_loop(&self) -> Option<usize> {
        let mut reached_from = vec![usize::MAX; self.stages.len()];
        (0..self.stages.len()).find_map(|origin| {
            let mut var = origin;
            while reached_from[var] == usize::MAX {
                reached_from[var] = origin;
                var = self.raised_by[var]?.0 as usize;
            }
            (reached_from[var] == origin).then_some(var)
        })
    }

    /// Follows what raised `end` back to its origin. If that leads into a loop, the loop is the conflict.
    fn conflict_at(&self, end: usize, mut kind: ConflictKind) -> Conflict {
        let mut chain: Vec<Link> = Vec::new();
        let mut place = vec![None; self.stages.len()];
        let mut var = end;
        while let Some((from, reason)) = self.raised_by[var] {
            if let Some(first) = place[var].replace(chain.len()) {
                chain.drain(..first);
                kind = ConflictKind::Loop;
                break;
            }
            chain.push(Link { from, to: var as u32, reason });
            var = from as usize;
        }
        if kind == ConflictKind::TooManyStages && var == self.flow.end() {
            // The chain starts at the last stage, so more stages would not help.
            kind = ConflictKind::Loop;
        }
        chain.reverse();
        Conflict { kind, chain }
    }
}

/// The greatest solution of a system that has one.
pub(crate) fn latest(
    flow: &Dataflow,
    constraints: &Constraints,
    period: u64,
    stage_count: u32,
) -> Vec<u32> {
    let mut stages = vec![stage_count - 1; flow.len()];
    for &var in &constraints.pinned {
        stages[var as usize] = 0;
    }
    // The stage of each variable's earliest consumers, and the longest that a path goes on within it.
    let mut tails = vec![(u32::MAX, 0); flow.len()];
    loop {
        for var in (0..flow.len()).rev() {
            let (tail_stage, tail) = std::mem::replace(&mut tails[var], (u32::MAX, 0));
            let mut tail = if tail_stage == stages[var] { tail } else { 0 };
            if flow.delays[var] + tail > period {
                (stages[var], tail) = (stages[var] - 1, 0);
            }
            let stage = stages[var];
            for &operand in &flow.operands[var] {
                stages[operand as usize] = stages[operand as usize].min(stage);
            }
            for &index in &constraints.into[var] {
                let constraint = constraints.all[index as usize];
                let from = &mut stages[constraint.from as usize];
                *from = i64::from(*from).min(i64::from(stage) - constraint.gap) as u32;
            }
            for arc in &flow.arcs[var] {
                let known = &mut tails[arc.from as usize];
                if stage < known.0 || stage == known.0 && tail + arc.delay > known.1 {
                    *known = (stage, tail + arc.delay);
                }
            }
        }
        // A constraint that points backwards can have lowered a variable that this round had passed.
        if constraints.all.is_empty() || is_settled(flow, constraints, period, &stages) {
            return stages;
        }
    }
}

fn is_settled(flow: &Dataflow, constraints: &Constraints, period: u64, stages: &[u32]) -> bool {
    let mut arrivals = vec![0; flow.len()];
    constraints.hold(stages)
        && (0..flow.len()).all(|var| {
            arrivals[var] = flow.arrival(var, stages, &arrivals).0;
            arrivals[var] <= period
                && flow.operands[var].iter().all(|&operand| stages[operand as usize] <= stages[var])
        })
}
