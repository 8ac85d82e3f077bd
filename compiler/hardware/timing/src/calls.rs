//! The delay of calls, maps and loops.

use dslx_ir::{EntityRef, FuncId, Graph, Node, Op, Package};

use crate::{Arrivals, DelayModel, TimingGraph};

/// The delay of each function that a graph calls: what a foreign function states, or else its slowest path.
#[derive(Clone, Debug, Default)]
pub struct CallDelays {
    delays: Vec<u64>,
    /// Foreign functions that state no delay, and were taken to have none.
    pub unknown: Vec<FuncId>,
}

impl CallDelays {
    /// Times the functions that `caller` reaches. The fallback is for a foreign function that states no delay.
    pub fn new(
        package: &Package,
        caller: &Graph,
        model: &DelayModel,
        foreign_fallback_ps: Option<u64>,
    ) -> CallDelays {
        let mut called = vec![false; package.functions.len()];
        mark_callees(caller, &mut called);
        for (id, function) in package.functions.iter().rev() {
            if called[id.index()] && function.attributes.foreign.is_none() {
                mark_callees(&function.graph, &mut called);
            }
        }
        let mut calls = CallDelays::default();
        for ((id, function), is_called) in package.functions.iter().zip(called) {
            let delay = match &function.attributes.foreign {
                _ if !is_called => 0,
                Some(foreign) => {
                    let known = foreign
                        .delay_ps
                        .map(u64::from)
                        .or(foreign_fallback_ps)
                        .or(model.is_unit().then_some(1));
                    calls.unknown.extend(known.is_none().then_some(id));
                    known.unwrap_or(0)
                }
                None => {
                    let timing =
                        TimingGraph::new(&function.graph, model, |node| calls.delay_ps(node));
                    Arrivals::new(&function.graph, &timing, |_| 0).at(function.result)
                }
            };
            calls.delays.push(delay);
        }
        calls
    }

    /// 0 for a node that calls nothing. A loop with a dynamic trip count counts as one trip.
    pub fn delay_ps(&self, node: &Node) -> u64 {
        let Some(callee) = node.op.callee() else { return 0 };
        let trips = if let Op::CountedFor { trip_count, .. } = node.op { trip_count } else { 1 };
        self.delays[callee.index()].saturating_mul(trips)
    }
}

fn mark_callees(graph: &Graph, called: &mut [bool]) {
    for callee in graph.iter().filter_map(|(_, node)| node.op.callee()) {
        called[callee.index()] = true;
    }
}
