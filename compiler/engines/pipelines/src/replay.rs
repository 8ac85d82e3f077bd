//! Runs a solution on the interpreter of blocks.

use dslx_bits::Value;
use dslx_eval::BlockSimulator;
use dslx_ir::{Op, Package, PortKind};

use crate::Pipeline;
use crate::layout;
use crate::query::{Solution, Unknown};
use crate::unroll::{Probe, Scenario};

pub const NOT_CONFIRMED: &str =
    "the interpreters do not confirm the solver's counterexample, which is a bug in dslx";

pub struct Replay<'a> {
    side: usize,
    pipeline: &'a Pipeline<'a>,
    /// The pipeline's, without its assertions. Hardware runs on past one that fails.
    package: Package,
}

impl<'a> Replay<'a> {
    pub fn new(side: usize, pipeline: &'a Pipeline<'a>) -> Replay<'a> {
        let mut package = pipeline.package.clone();
        let functions = package.functions.values_mut().map(|function| &mut function.graph);
        for graph in package.blocks.values_mut().map(|block| &mut block.graph).chain(functions) {
            for id in graph.ids() {
                let node = graph.node_mut(id);
                if matches!(node.op, Op::Assert(_)) {
                    node.op = Op::AfterAll;
                    node.operands.truncate(1);
                }
            }
        }
        Replay { side, pipeline, package }
    }

    /// The value at each probe.
    pub fn run(
        &self,
        scenario: &Scenario,
        solution: &Solution,
        probes: &[Probe],
    ) -> Option<Vec<Value>> {
        let pipeline = self.pipeline;
        let chosen = |probe, width| solution.bits(&Unknown::of(self.side, pipeline, probe), width);
        let mut simulator = BlockSimulator::new(&self.package, pipeline.id).ok()?;
        for (at, register) in simulator.registers_mut().iter_mut().enumerate() {
            let ty = pipeline.register_type(at);
            *register = layout::value_in(&chosen(Probe::Register(0, at), ty.flat_width()), ty);
        }
        let mut seen = vec![Value::unit(); probes.len()];
        for now in 0..=scenario.last_cycle {
            for (id, port) in
                pipeline.block().ports.iter().filter(|(_, port)| port.kind == PortKind::Input)
            {
                let free = chosen(Probe::Input(now, id), port.ty.flat_width());
                simulator
                    .set(id, layout::value_in(&scenario.apply(now, &port.name, free), &port.ty));
            }
            let registers = simulator.registers_mut().to_vec();
            simulator.cycle().ok()?;
            for (&probe, value) in probes.iter().zip(&mut seen) {
                match probe {
                    Probe::Register(cycle, at) if cycle == now => *value = registers[at].clone(),
                    Probe::Input(cycle, port) | Probe::Output(cycle, port) if cycle == now => {
                        *value = simulator.get(port).clone()
                    }
                    _ => {}
                }
            }
        }
        Some(seen)
    }
}
