//! The calls into Z3. Problems reach it as SMT-LIB, the same text that users can export.

use std::fmt::Write;
use std::time::Instant;

use dslx_bits::Bits;
use dslx_gates::{Aig, Circuit, Lit, Satisfiable, Script};
use dslx_ir::NodeId;
use z3::ast::{BV, Bool};
use z3::{Config, Model, Params, SatResult, Solver};

use crate::search::Found;

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// In Z3's own units of work, which do not depend on the machine.
    pub steps: u64,
    pub deadline: Option<Instant>,
}

/// The version of the Z3 that is linked, as Z3 states it.
pub fn solver_version() -> &'static str {
    z3::full_version()
}

/// `None` if the budget runs out, and otherwise what `read` makes of a model, if there is one.
fn solve<T: Send + Sync>(
    script: String,
    budget: Budget,
    read: impl FnOnce(&Model) -> Option<T> + Send + Sync,
) -> Option<Option<T>> {
    let time_left = match budget.deadline {
        Some(deadline) => {
            deadline.checked_duration_since(Instant::now())?.as_millis().clamp(1, u32::MAX.into())
                as u32
        }
        None => u32::MAX,
    };
    // A context of its own keeps one query from affecting the next.
    z3::with_z3_config(&Config::new(), || {
        let (solver, mut params) = (Solver::new_for_logic("QF_BV")?, Params::new());
        // Zero is no limit.
        params.set_u32("rlimit", budget.steps.try_into().unwrap_or(0));
        params.set_u32("timeout", time_left);
        solver.set_params(&params);
        solver.from_string(script);
        match solver.check() {
            SatResult::Unsat => Some(None),
            SatResult::Sat => read(&solver.get_model()?).map(Some),
            SatResult::Unknown => None,
        }
    })
}

pub(crate) fn solve_words(circuit: &Circuit, goal: NodeId, budget: Budget) -> Option<Found> {
    let mut script = Script::default();
    script.declare_inputs(circuit, |at, _| format!("input{at}"));
    script.assert(circuit, goal);
    let widths: Vec<u32> =
        circuit.inputs().iter().map(|&input| circuit.graph().width(input)).collect();
    let read = |model: &Model| {
        let value = |(at, &width): (usize, &u32)| {
            let numeral =
                model.eval(&BV::new_const(format!("input{at}"), width), true)?.to_string();
            Bits::parse(&numeral.replacen('#', "0", 1), width).ok()
        };
        widths.iter().enumerate().map(value).collect()
    };
    solve(script.finish(), budget, read).map(|inputs| inputs.map_or(Found::Nothing, Found::Inputs))
}

pub(crate) fn solve_gates(aig: &Aig, goal: Lit, budget: Budget) -> Satisfiable {
    let term = |lit: Lit| {
        if lit.is_inverted() {
            format!("(not g{})", lit.node())
        } else {
            format!("g{}", lit.node())
        }
    };
    let mut script = String::from("(define-fun g0 () Bool false)\n");
    for (node, _) in
        aig.cone(&[goal]).into_iter().enumerate().skip(1).filter(|&(_, is_needed)| is_needed)
    {
        let written = match (aig.xor_inputs(node), aig.fanin(node)) {
            (Some([a, b]), _) => {
                writeln!(script, "(define-fun g{node} () Bool (xor {} {}))", term(a), term(b))
            }
            (None, Some([a, b])) => {
                writeln!(script, "(define-fun g{node} () Bool (and {} {}))", term(a), term(b))
            }
            (None, None) => writeln!(script, "(declare-const g{node} Bool)"),
        };
        written.expect("writing to a string cannot fail");
    }
    script += &format!("(assert {})\n", term(goal));
    let read = |model: &Model| {
        (0..aig.input_count())
            .map(|at| model.eval(&Bool::new_const(term(aig.input(at))), true)?.as_bool())
            .collect()
    };
    solve(script, budget, read)
        .map_or(Satisfiable::Unknown, |inputs| inputs.map_or(Satisfiable::No, Satisfiable::Yes))
}

#[cfg(test)]
mod tests {
    use dslx_bits::Value;
    use dslx_eval::FunctionEvaluator;
    use dslx_gates::{Adders, blast};
    use dslx_ir_gen::{Random, Recipe, function_package};

    use super::*;

    /// With its inputs pinned, each form of a function must allow the interpreter's result and no other.
    #[test]
    fn both_encodings_agree_with_the_interpreter() {
        let budget = Budget { steps: u64::MAX, deadline: None };
        for seed in 0..120 {
            let package = function_package(
                seed,
                Recipe {
                    max_width: if seed % 4 == 1 { 66 } else { 7 },
                    steps: 12,
                    ..Recipe::default()
                },
            );
            let main = package.function_named("main").unwrap();
            let (mut circuit, mut random) = (Circuit::new(), Random::new(seed));
            let arguments: Vec<Value> =
                package.functions[main].param_types().map(|ty| random.value(ty)).collect();
            let inputs: Vec<_> =
                package.functions[main].param_types().map(|ty| circuit.input("x", ty)).collect();
            let result = circuit.call(&package, main, &inputs).unwrap();
            let expected =
                circuit.constant(&FunctionEvaluator::new(&package, main).run(&arguments).unwrap());
            let pins = circuit.constant(&Value::tuple(arguments.clone()));
            let (is_pinned, agrees) = (
                circuit.equal(&inputs.into_iter().collect(), &pins),
                circuit.equal(&result, &expected),
            );
            let differs = circuit.not(agrees);
            let (right, wrong) =
                (circuit.all(&[is_pinned, agrees]), circuit.all(&[is_pinned, differs]));
            let flat: Vec<Bits> =
                arguments.iter().map(Value::flatten).filter(|bits| bits.width() > 0).collect();
            assert!(
                matches!(solve_words(&circuit, wrong, budget), Some(Found::Nothing)),
                "seed {seed}"
            );
            assert!(
                matches!(solve_words(&circuit, right, budget), Some(Found::Inputs(found)) if found == flat),
                "seed {seed}"
            );
            if seed % 4 == 0 {
                let gates = blast(&circuit, &[right, wrong], Adders::Ripple).unwrap();
                assert_eq!(
                    solve_gates(&gates.aig, gates.outputs[1][0], budget),
                    Satisfiable::No,
                    "seed {seed}"
                );
                let found = solve_gates(&gates.aig, gates.outputs[0][0], budget);
                assert!(
                    matches!(found, Satisfiable::Yes(bits) if circuit.input_values(&bits) == flat),
                    "seed {seed}"
                );
            }
        }
    }
}
