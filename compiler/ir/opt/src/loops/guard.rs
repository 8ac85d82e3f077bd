//! Keeps a pass from lengthening the slowest loop of a proc, whatever the pass itself knows about loops.

use dslx_ir::{Graph, NodeId, Package};
use dslx_timing::{Arrivals, CallDelays, DelayModel, TimingGraph};

use super::{Loops, Ties};
use crate::circuit::WordCircuit;
use crate::export;
use crate::pass::{Kind, Pass};

/// The delay of the slowest loop under each kind of ties. The looser ties can join loops into a longer one, which
/// would hide the growth of a shorter one.
type Delays = [u64; 2];

/// Runs the passes of one proc.
pub struct Guard<'a> {
    model: &'a DelayModel,
    /// The delays before the current run of restructuring passes.
    budget: Option<Delays>,
}

impl<'a> Guard<'a> {
    pub fn new(model: &'a DelayModel) -> Guard<'a> {
        Guard { model, budget: None }
    }

    /// A pass that goes over the budget gets a second try that leaves loops as they are, and failing that is undone.
    pub fn run(&mut self, pass: Pass, c: &mut WordCircuit, package: &Package) {
        if pass.kind == Kind::Simplifying || c.state.is_empty() || !c.minds_loops {
            self.budget = None;
            return (pass.run)(c);
        }
        // A circuit only grows, so its roots are all that it takes to go back.
        let before = c.effects.clone();
        for spares_loops in [false, true] {
            c.spares_loops = spares_loops;
            (pass.run)(c);
            c.spares_loops = false;
            if c.effects == before {
                return;
            }
            let delays = |c: &WordCircuit| loop_delays(package, &export::graph(c), self.model);
            let reached = delays(c);
            let after = std::mem::replace(&mut c.effects, before.clone());
            let budget = *self.budget.get_or_insert_with(|| delays(c));
            if reached.iter().zip(budget).all(|(&delay, limit)| delay <= limit) {
                c.effects = after;
                return;
            }
        }
    }
}

/// The delays as the scheduler will see them, with each loop in a stage of its own.
pub fn loop_delays(package: &Package, graph: &Graph, model: &DelayModel) -> Delays {
    let calls = CallDelays::new(package, graph, model, None);
    let timing = TimingGraph::new(graph, model, |node| calls.delay_ps(node));
    let nodes: Vec<NodeId> = graph.ids().collect();
    [Ties::State, Ties::StateAndChannels].map(|ties| {
        let loops = Loops::new(graph, &nodes, ties);
        let arrivals = Arrivals::new(graph, &timing, |id| loops.of(id).unwrap_or(0));
        graph
            .ids()
            .filter(|&id| loops.of(id).is_some())
            .map(|id| arrivals.at(id))
            .max()
            .unwrap_or(0)
    })
}
