//! Difference constraints on stages, with timing. Nothing here knows the IR.
//!
//! Timing says that the two ends of every path longer than the period are in different stages. That is
//! a difference constraint for each such pair, but none is written down until a solution breaks it.

mod bounds;
mod descent;
mod flow;
mod forest;
mod late_paths;
mod objective;

pub(crate) use bounds::{Conflict, ConflictKind, Earliest, Link, Reason, earliest, latest};
pub(crate) use descent::minimise;
use dslx_timing::Lists;
pub(crate) use objective::Objective;

/// Variables are numbered in dependency order. The last is the end of the pipeline, and follows all others.
pub(crate) struct Dataflow {
    pub operands: Lists<u32>,
    /// Each variable's delay when it is first in its stage.
    pub delays: Vec<u64>,
    pub arcs: Lists<Arc>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub from: u32,
    pub delay: u64,
}

impl Dataflow {
    pub fn len(&self) -> usize {
        self.delays.len()
    }

    pub fn end(&self) -> usize {
        self.len() - 1
    }

    /// When a variable is ready in its stage, and the variable that it waits for.
    #[inline(always)]
    fn arrival(&self, var: usize, stages: &[u32], arrivals: &[u64]) -> (u64, Option<u32>) {
        let (mut latest, stage) = ((self.delays[var], None), stages[var]);
        for arc in &self.arcs[var] {
            let from = arc.from as usize;
            if stages[from] == stage && arrivals[from] + arc.delay > latest.0 {
                latest = (arrivals[from] + arc.delay, Some(arc.from));
            }
        }
        latest
    }
}

/// `stage(to) >= stage(from) + gap`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub from: u32,
    pub to: u32,
    pub gap: i64,
}

/// What must hold besides dataflow and timing.
pub(crate) struct Constraints {
    pub all: Vec<Constraint>,
    /// Indices into `all`, by `to`.
    into: Lists<u32>,
    /// Variables that must be in stage 0.
    pinned: Vec<u32>,
}

impl Constraints {
    pub fn new(variables: usize, all: Vec<Constraint>, pinned: Vec<u32>) -> Constraints {
        let indices: Vec<u32> = (0..all.len() as u32).collect();
        let into = Lists::grouped(variables, &indices, |&index| all[index as usize].to as usize);
        Constraints { all, into, pinned }
    }

    fn hold(&self, stages: &[u32]) -> bool {
        self.all.iter().all(|constraint| constraint.slack(stages) >= 0)
    }
}

impl Constraint {
    fn slack(&self, stages: &[u32]) -> i64 {
        i64::from(stages[self.to as usize]) - i64::from(stages[self.from as usize]) - self.gap
    }
}
