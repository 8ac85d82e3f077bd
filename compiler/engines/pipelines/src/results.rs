//! The main claim: the results of the arguments of cycle 0 are equal.

use dslx_bits::Value;
use dslx_eval::FunctionEvaluator;
use dslx_prove::{Found, Limits, Subject, search_chain};

use crate::binding::Binding;
use crate::counterexample::{Counterexample, Fault, circumstances};
use crate::query::{Query, Solution, Unknown};
use crate::replay::{NOT_CONFIRMED, Replay};
use crate::unroll::Scenario;
use crate::{Interface, Side, Verdict, layout};

pub fn check(
    sides: [Side; 2],
    interface: &Interface,
    binding: &Binding,
    hints: &[Subject],
    limits: Limits,
) -> Verdict {
    let (scenario, mut query) =
        (interface.computing(binding.latency), Query::over(&binding.arguments));
    let mut results = |at, side| query.results(at, side, binding, &scenario);
    // The sides go first, so that hints cannot use up the circuit's room.
    let (first, last) = match (results(0, sides[0]), results(1, sides[1])) {
        (Ok(first), Ok(last)) => (first, last),
        (Err(limit), _) | (_, Err(limit)) => return Verdict::Unknown(limit.to_string()),
    };
    let hints = hints.iter().filter(|&&hint| binding.fits(hint));
    let mut forms = vec![first];
    forms.extend(hints.filter_map(|&hint| results(0, Side::Function(hint)).ok()));
    forms.push(last);
    match search_chain(&query.circuit, &forms, limits) {
        Found::Nothing => Verdict::Proved,
        Found::GaveUp(reason) => Verdict::Unknown(reason),
        Found::Inputs(inputs) => confirm(sides, binding, &scenario, query.solution(inputs))
            .map_or_else(|| Verdict::Unknown(NOT_CONFIRMED.into()), Verdict::Refuted),
    }
}

fn confirm(
    sides: [Side; 2],
    binding: &Binding,
    scenario: &Scenario,
    solution: Solution,
) -> Option<Counterexample> {
    let arguments = Vec::from_iter(binding.arguments.iter().map(|each| solution.argument(each)));
    let replays = [0, 1].map(|at| sides[at].as_pipeline().map(|each| Replay::new(at, each)));
    let outcome = |at: usize, solution: &Solution| match sides[at] {
        Side::Function(subject) => evaluate(subject, &arguments),
        Side::Pipeline(pipeline) => {
            let probes = Vec::from_iter(binding.result_probes(pipeline).map(|(probe, ..)| probe));
            let values = replays[at].as_ref()?.run(scenario, solution, &probes)?;
            let typed =
                values.into_iter().zip(&binding.results).map(|(value, (_, ty))| match &value {
                    Value::Bits(port) => layout::value_in(port, ty),
                    _ => value,
                });
            Some(typed.collect())
        }
    };
    let differing = |solution: &Solution| {
        Some([outcome(0, solution)?, outcome(1, solution)?]).filter(|[one, other]| one != other)
    };
    let is_argument = |unknown: &Unknown| matches!(unknown, Unknown::Shared(0, port) if binding.arguments.iter().any(|(name, _)| name == port));
    let (results, circumstances) = circumstances(sides, solution, is_argument, differing)?;
    let ports = binding.results.iter().map(|(name, _)| name.clone()).collect();
    Some(Counterexample { fault: Fault::Results { arguments, ports, results }, circumstances })
}

/// `arguments` are those that have bits.
fn evaluate(subject: Subject, arguments: &[Value]) -> Option<Vec<Value>> {
    let mut arguments = arguments.iter().cloned();
    let types = subject.package.functions[subject.function].param_types();
    let all = types.map(|ty| if ty.flat_width() > 0 { arguments.next() } else { Some(ty.zero()) });
    let mut evaluator = FunctionEvaluator::new(subject.package, subject.function);
    evaluator.ignore_assertions();
    Some(vec![evaluator.run(&all.collect::<Option<Vec<_>>>()?).ok()?])
}
