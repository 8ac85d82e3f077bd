//! Minimises a linear cost of the stages, by the primal-dual method for minimum-cost flow.
//!
//! From the earliest schedule, each step moves later the smallest set of variables that gains the most,
//! which is a minimum cut. No variable ever has to move back, so there are no more steps than stages.

use super::flow::Network;
use super::late_paths::LatePaths;
use super::{Constraint, Constraints, Dataflow, Objective};
use crate::thresholds::SETBACKS_BEFORE_FORESIGHT;

/// The earliest of the cheapest schedules.
pub(crate) fn minimise(
    flow: &Dataflow,
    constraints: &Constraints,
    period: u64,
    mut objective: Objective,
) -> Vec<u32> {
    let leaders = leaders(flow, constraints, &objective);
    let follows = |var: usize| leaders[var] as usize != var;
    for var in (0..flow.len()).filter(|&var| follows(var)) {
        objective.ceilings[var] = objective.floors[var];
    }
    let mut network = Network::new(objective.floors, objective.ceilings, &objective.costs);
    for var in (0..flow.len()).filter(|&var| !follows(var)) {
        let mut previous = None;
        for &operand in &flow.operands[var] {
            let from = leaders[operand as usize];
            if previous.replace(from) != Some(from) {
                network.add(Constraint { from, to: var as u32, gap: 0 });
            }
        }
    }
    for &constraint in constraints.all.iter().chain(&objective.maxima) {
        network.add(constraint);
    }
    let mut late_paths = LatePaths::new(flow, period);
    let mut setbacks = 0;
    loop {
        let mut trial = network.stages.clone();
        let moving = network.best_set();
        if moving.is_empty() {
            return leaders.iter().map(|&leader| trial[leader as usize]).collect();
        }
        for &var in moving {
            trial[var as usize] += 1;
        }
        let mut broken = late_paths.find(&trial);
        setbacks = if broken.is_empty() { 0 } else { setbacks + 1 };
        if broken.is_empty() {
            network.advance();
        } else if setbacks > SETBACKS_BEFORE_FORESIGHT {
            broken.extend(late_paths.foresee(trial));
        }
        for constraint in broken {
            network.add(constraint);
        }
    }
}

/// A variable that only passes on bits of another stays with it, and need not be solved for. About a
/// third are such wiring. Any other variable leads itself.
fn leaders(flow: &Dataflow, constraints: &Constraints, objective: &Objective) -> Vec<u32> {
    let mut matters = Vec::from_iter(objective.costs.iter().map(|&cost| cost != 0));
    for constraint in constraints.all.iter().chain(&objective.maxima) {
        matters[constraint.from as usize] = true;
        matters[constraint.to as usize] = true;
    }
    constraints.pinned.iter().for_each(|&var| matters[var as usize] = true);
    for var in 0..flow.len() {
        matters[var] |= flow.delays[var] > 0 || !flow.arcs[var].is_empty();
        flow.arcs[var].iter().for_each(|arc| matters[arc.from as usize] = true);
    }
    let mut leaders = Vec::from_iter(0..flow.len() as u32);
    for var in (0..flow.end()).filter(|&var| !matters[var]) {
        let mut sources = flow.operands[var].iter().map(|&operand| leaders[operand as usize]);
        if let Some(only) = sources.next().filter(|&first| sources.all(|other| other == first)) {
            leaders[var] = only;
        }
    }
    leaders
}
