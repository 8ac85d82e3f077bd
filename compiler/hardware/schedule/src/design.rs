//! A function or proc, timed and ready for the solver. Variable `i` is node `i`; one more ends the pipeline.

use dslx_diag::{Message, catalogue};
use dslx_ir::{EntityRef, Function, Graph, Node, NodeId, Op, Package, Proc, source_name};
use dslx_timing::{CallDelays, Lists, TimingGraph};

use crate::rules::Channels;
use crate::solver::{Arc, Dataflow};
use crate::{Allowance, Gap, Options};

pub(crate) struct TimedDesign<'a> {
    pub package: &'a Package,
    pub options: &'a Options,
    /// As in the source.
    pub name: &'a str,
    pub graph: &'a Graph,
    pub kind: Kind<'a>,
    pub timing: TimingGraph,
    pub flow: Dataflow,
    pub warnings: Vec<Message>,
    /// What the caller lets a better rate cost. Without it, that follows from this design alone.
    pub allowance: Option<Allowance>,
    /// Constraints that have been added for the sake of the rate.
    pub gaps: Vec<Gap>,
}

pub(crate) enum Kind<'a> {
    Function { result: NodeId },
    Proc { proc: &'a Proc, channels: Channels<'a> },
}

impl<'a> TimedDesign<'a> {
    pub fn of_function(
        package: &'a Package,
        function: &'a Function,
        options: &'a Options,
    ) -> TimedDesign<'a> {
        TimedDesign::new(
            package,
            options,
            &function.name,
            &function.graph,
            Kind::Function { result: function.result },
        )
    }

    pub fn of_proc(package: &'a Package, proc: &'a Proc, options: &'a Options) -> TimedDesign<'a> {
        TimedDesign::new(
            package,
            options,
            &proc.name,
            &proc.graph,
            Kind::Proc { proc, channels: Channels::new(package, proc, options) },
        )
    }

    fn new(
        package: &'a Package,
        options: &'a Options,
        name: &'a str,
        graph: &'a Graph,
        kind: Kind<'a>,
    ) -> TimedDesign<'a> {
        let calls =
            CallDelays::new(package, graph, &options.delay_model, options.ffi_fallback_delay_ps);
        let mut timing = TimingGraph::new(graph, &options.delay_model, |node| {
            calls.delay_ps(node).saturating_add(kind.io_delay(node, options))
        });
        if options.wiring_is_free {
            timing = timing.scaled(|node| f64::from(u8::from(timing.wiring().is_logic(node))));
        }
        let flow = dataflow(graph, &timing, kind.result(), options.additional_output_delay_ps);
        let warning = |&id| {
            let name = source_name(&package.functions[id].name);
            let call = graph.iter().find(|(_, node)| node.op.callee() == Some(id));
            Message::new(
                catalogue::hardware::UNKNOWN_FOREIGN_DELAY,
                format!("foreign function `{name}` states no delay, and is taken to have none"),
            )
            .at(package.place(call.and_then(|(_, node)| node.pos)), "")
            .help("set --ffi_fallback_delay_ps")
        };
        let warnings = calls.unknown.iter().map(warning).collect();
        let (name, allowance, gaps) = (source_name(name), None, Vec::new());
        TimedDesign { package, options, name, graph, kind, timing, flow, warnings, allowance, gaps }
    }

    pub fn retime(&mut self, timing: TimingGraph) {
        let output_delay = self.options.additional_output_delay_ps;
        self.flow = dataflow(self.graph, &timing, self.kind.result(), output_delay);
        self.timing = timing;
    }
}

impl Kind<'_> {
    pub fn result(&self) -> Option<NodeId> {
        match *self {
            Kind::Function { result } => Some(result),
            Kind::Proc { .. } => None,
        }
    }

    fn io_delay(&self, node: &Node, options: &Options) -> u64 {
        match self {
            Kind::Function { .. } if node.op == Op::Param => options.additional_input_delay_ps,
            Kind::Function { .. } => 0,
            Kind::Proc { channels, .. } => {
                channels.used_by(node).map_or(0, |channel| channel.io_delay(options))
            }
        }
    }
}

fn dataflow(
    graph: &Graph,
    timing: &TimingGraph,
    result: Option<NodeId>,
    output_delay: u64,
) -> Dataflow {
    let size = graph.len() + 1;
    let mut flow = Dataflow {
        operands: Lists::with_capacity(size),
        delays: Vec::with_capacity(size),
        arcs: Lists::with_capacity(size),
    };
    let mut is_used = vec![false; graph.len()];
    for (id, node) in graph.iter() {
        let operands =
            node.operands.iter().filter(|&&operand| !timing.wiring().is_constant(operand));
        flow.operands.push(
            operands
                .inspect(|operand| is_used[operand.index()] = true)
                .map(|operand| operand.as_u32()),
        );
        flow.delays.push(timing.delay_ps(id));
        flow.arcs.push(
            timing
                .arcs_into(id)
                .iter()
                .map(|arc| Arc { from: arc.from.as_u32(), delay: arc.delay_ps }),
        );
    }
    flow.operands.push(
        graph
            .ids()
            .filter(|&id| !is_used[id.index()] && !timing.wiring().is_constant(id))
            .map(NodeId::as_u32),
    );
    flow.delays.push(if result.is_some() { output_delay } else { 0 });
    let drivers = result.into_iter().flat_map(|result| timing.drivers(result));
    flow.arcs.push(drivers.map(|driver| Arc { from: driver.as_u32(), delay: output_delay }));
    flow
}
