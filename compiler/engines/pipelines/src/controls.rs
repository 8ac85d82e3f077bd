//! The claims about a pipeline's control ports.
//!
//! The main claim lets the arguments move on in every cycle. That the registers hold when they are not enabled
//! extends it to runs with stalls.

use dslx_bits::Value;
use dslx_gates::Tree;
use dslx_ir::{NodeId, PortKind};
use dslx_prove::{Found, Limits, search};

use crate::binding::Binding;
use crate::counterexample::{Counterexample, Fault, circumstances};
use crate::query::{Query, Solution};
use crate::replay::{NOT_CONFIRMED, Replay};
use crate::unroll::{Probe, Scenario, Unroller};
use crate::{Interface, Pipeline, Side, Verdict};

struct Claim {
    /// What is wrong if it fails.
    fault: String,
    scenario: Scenario,
    expectations: Vec<(Probe, Expected)>,
}

enum Expected {
    Low,
    SameAs(Probe),
    /// High exactly if all of these are low.
    NoneOf(Vec<Probe>),
}

impl Expected {
    fn probes(&self) -> &[Probe] {
        match self {
            Expected::Low => &[],
            Expected::SameAs(probe) => std::slice::from_ref(probe),
            Expected::NoneOf(probes) => probes,
        }
    }
}

pub fn check(
    sides: [Side; 2],
    interface: &Interface,
    binding: &Binding,
    limits: Limits,
) -> Verdict {
    let failure = |at: usize| {
        let pipeline = sides[at].as_pipeline()?;
        claims(pipeline, interface, binding).into_iter().find_map(|claim| {
            let verdict = claim.decide(sides, at, pipeline, limits);
            (!matches!(verdict, Verdict::Proved)).then_some((claim.fault, verdict))
        })
    };
    match (failure(0), failure(1)) {
        // That is no difference between the two, but the results alone do not show them equal.
        (Some((one, Verdict::Refuted(_))), Some((other, Verdict::Refuted(_)))) if one == other => {
            Verdict::Unknown(format!("on both sides, {one}"))
        }
        (Some((_, verdict)), _) | (_, Some((_, verdict))) => verdict,
        (None, None) => Verdict::Proved,
    }
}

fn claims(pipeline: &Pipeline, interface: &Interface, binding: &Binding) -> Vec<Claim> {
    let (latency, mut claims) = (binding.latency, Vec::new());
    let port =
        |kind, name: &Option<String>| Some((pipeline.port(kind, name.as_ref()?)?, name.clone()?));
    let mut claim =
        |fault, scenario, expectations| claims.push(Claim { fault, scenario, expectations });
    let holds = |at| (Probe::Register(1, at), Expected::SameAs(Probe::Register(0, at)));
    let input_valid = port(PortKind::Input, &interface.input_valid);
    if let Some((output, name)) = port(PortKind::Output, &interface.output_valid) {
        if let Some((input, source)) = &input_valid {
            let delayed =
                (Probe::Output(latency, output), Expected::SameAs(Probe::Input(0, *input)));
            let fault = format!("`{name}` is not `{source}` delayed by {latency} cycle(s)");
            claim(fault, interface.running(latency), vec![delayed]);
        }
        if let Some(reset) = &interface.reset {
            let mut scenario = interface.running(latency);
            scenario.force(0, &reset.name, 0, !reset.is_active_low);
            interface.clock_enable.iter().for_each(|enable| scenario.release(0, enable));
            let first = u32::from(!reset.is_asynchronous || latency == 0);
            let low = (first..=latency).map(|cycle| (Probe::Output(cycle, output), Expected::Low));
            let fault = format!(
                "a reset in cycle 0 does not keep `{name}` low from cycle {first} to {latency}"
            );
            claim(fault, scenario, low.collect());
        }
    }
    if let Some((output, name)) = port(PortKind::Output, &interface.idle) {
        let valid =
            |&(input, _): &(_, _)| (0..=latency).map(|cycle| Probe::Input(cycle, input)).collect();
        let expected = input_valid.as_ref().map(valid).map_or(Expected::Low, Expected::NoneOf);
        let fault = format!("`{name}` does not say whether valid arguments are inside");
        claim(fault, interface.running(latency), vec![(Probe::Output(latency, output), expected)]);
    }
    let stalled = |enable: &str, bit| {
        let mut scenario = interface.running(0);
        scenario.last_cycle = 1;
        scenario.force(0, enable, bit, false);
        scenario
    };
    if let Some(name) = &interface.clock_enable {
        let fault = format!("a register changes while `{name}` is low");
        claim(fault, stalled(name, 0), (0..pipeline.register_count()).map(holds).collect());
    }
    if let Some(name) = &interface.load_enables {
        let scenario = interface.computing(latency);
        let mut unroller = Unroller::new(pipeline, &scenario);
        binding.result_probes(pipeline).for_each(|(probe, ..)| _ = unroller.value(probe));
        for rank in 0..latency {
            let fault =
                format!("a register of rank {rank} changes while bit {rank} of `{name}` is low");
            let registers = unroller.registers_read(rank + 1);
            claim(fault, stalled(name, rank), registers.into_iter().map(holds).collect());
        }
    }
    claims
}

impl Claim {
    /// Each probe that is judged, and after it those that it is judged by.
    fn probes(&self) -> Vec<Probe> {
        let each = self
            .expectations
            .iter()
            .map(|(probe, expected)| [probe].into_iter().chain(expected.probes()));
        each.flatten().copied().collect()
    }

    /// Splits values that are in the order of [`Claim::probes`].
    fn grouped<'a, T>(
        &'a self,
        mut values: &'a [T],
    ) -> impl Iterator<Item = (Probe, &'a Expected, &'a T, &'a [T])> {
        self.expectations.iter().map(move |(probe, expected)| {
            let (own, rest) = values.split_at(1 + expected.probes().len());
            values = rest;
            (*probe, expected, &own[0], &own[1..])
        })
    }

    fn decide(&self, sides: [Side; 2], at: usize, pipeline: &Pipeline, limits: Limits) -> Verdict {
        let (mut query, probes) = (Query::default(), self.probes());
        let mut unroller = Unroller::new(pipeline, &self.scenario);
        let nodes = Vec::from_iter(probes.iter().map(|&probe| unroller.value(probe)));
        let values = match query.add(at, unroller, &nodes) {
            Ok(values) => values,
            Err(limit) => return Verdict::Unknown(limit.to_string()),
        };
        let circuit = &mut query.circuit;
        let each =
            self.grouped(values.members()).map(|(_, expected, value, others)| match expected {
                Expected::Low => circuit.not(value.leaf()),
                Expected::SameAs(_) => circuit.equal(value, &others[0]),
                Expected::NoneOf(_) => {
                    let any = circuit.any(&Vec::from_iter(others.iter().map(Tree::leaf)));
                    let none = circuit.not(any);
                    circuit.equal(value, &Tree::Leaf(none))
                }
            });
        let each: Vec<NodeId> = each.collect();
        let holds = circuit.all(&each);
        let fails = circuit.not(holds);
        if circuit.graph().as_literal(fails).is_some_and(Value::is_zero) {
            return Verdict::Proved;
        }
        let solution = match search(&query.circuit, fails, limits) {
            Found::Nothing => return Verdict::Proved,
            Found::GaveUp(reason) => return Verdict::Unknown(reason),
            Found::Inputs(inputs) => query.solution(inputs),
        };
        let replay = Replay::new(at, pipeline);
        let witness = |solution: &Solution| {
            self.witness(pipeline, &replay.run(&self.scenario, solution, &probes)?)
        };
        match circumstances(sides, solution, |_| false, witness) {
            Some((witness, circumstances)) => {
                let fault = Fault::Control { side: at, fault: self.fault.clone(), witness };
                Verdict::Refuted(Counterexample { fault, circumstances })
            }
            None => Verdict::Unknown(NOT_CONFIRMED.into()),
        }
    }

    /// Describes the first of the simulated values that is wrong.
    fn witness(&self, pipeline: &Pipeline, values: &[Value]) -> Option<String> {
        let (probe, _, value, _) =
            self.grouped(values).find(|&(_, expected, value, others)| match expected {
                Expected::Low => value.is_true(),
                Expected::SameAs(_) => *value != others[0],
                Expected::NoneOf(_) => value.is_true() == others.iter().any(Value::is_true),
            })?;
        let (cycle, name) = match probe {
            Probe::Input(cycle, port) | Probe::Output(cycle, port) => {
                (cycle, &*pipeline.block().ports[port].name)
            }
            Probe::Register(cycle, register) => (cycle, pipeline.register_name(register)),
        };
        Some(format!("in cycle {cycle}, `{name}` is {}", crate::counterexample::show(value)))
    }
}
