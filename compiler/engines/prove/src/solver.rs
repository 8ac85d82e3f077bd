//! The calls into Z3. Problems reach it as SMT-LIB, the same text that users can export.

use std::sync::mpsc;
use std::thread;

use dslx_bits::Bits;
use dslx_gates::{Circuit, Satisfiable, Script};
use dslx_ir::NodeId;
use z3::ast::BV;
use z3::{Config, Context, Model, Params, SatResult, Solver};

use crate::Limits;
use crate::tuning::REPORT_INTERVAL;

/// The version of the Z3 that is linked, as Z3 states it.
pub fn solver_version() -> &'static str {
    z3::full_version()
}

/// Whether some input sets a bit. `steps` are Z3's own units of work, which do not depend on the machine.
pub(crate) fn solve_words(
    circuit: &Circuit,
    goal: NodeId,
    steps: u64,
    limits: Limits,
) -> Satisfiable {
    let mut script = Script::default();
    script.declare_inputs(circuit, |at, _| format!("input{at}"));
    script.assert(circuit, goal);
    let script = script.finish();
    let read = |model: Model| {
        let mut bits = Vec::new();
        for (at, &input) in circuit.inputs().iter().enumerate() {
            let width = circuit.graph().width(input);
            let numeral =
                model.eval(&BV::new_const(format!("input{at}"), width), true)?.to_string();
            bits.extend(Bits::parse(&numeral.replacen('#', "0", 1), width).ok()?.iter());
        }
        Some(bits)
    };
    // A context of its own keeps one query from affecting the next.
    z3::with_z3_config(&Config::new(), || {
        let Some(solver) = Solver::new_for_logic("QF_BV") else { return Satisfiable::Unknown };
        let mut params = Params::new();
        // Zero is no limit.
        params.set_u32("rlimit", steps.try_into().unwrap_or(0));
        solver.set_params(&params);
        solver.from_string(script);
        match check(&solver, limits) {
            SatResult::Unsat => Satisfiable::No,
            SatResult::Sat => {
                solver.get_model().and_then(read).map_or(Satisfiable::Unknown, Satisfiable::Yes)
            }
            SatResult::Unknown => Satisfiable::Unknown,
        }
    })
}

/// Z3 takes no callback, so another thread watches the limits and interrupts it.
fn check(solver: &Solver, limits: Limits) -> SatResult {
    let context = Context::thread_local();
    let handle = &context.handle();
    let (running, ended) = mpsc::channel::<()>();
    let watch = move || {
        while ended.recv_timeout(REPORT_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
            if limits.is_late() {
                handle.interrupt();
            }
        }
    };
    thread::scope(|scope| {
        let watcher = thread::Builder::new().spawn_scoped(scope, watch);
        let answer = watcher.map_or(SatResult::Unknown, |_| solver.check());
        drop(running);
        if limits.is_late() && answer == SatResult::Sat { SatResult::Unknown } else { answer }
    })
}

#[cfg(test)]
mod tests {
    use dslx_bits::Value;
    use dslx_eval::FunctionEvaluator;
    use dslx_gates::{Adders, Blasted, blast};
    use dslx_ir_gen::{Random, Recipe, function_package};

    use super::*;
    use crate::Sat;

    /// With its inputs pinned, each form of a function must allow the interpreter's result and no other.
    #[test]
    fn both_encodings_agree_with_the_interpreter() {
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
            let solve = |goal| solve_words(&circuit, goal, u64::MAX, Limits::default());
            assert_eq!(solve(wrong), Satisfiable::No, "seed {seed}");
            let is_pinned = |found| matches!(found, Satisfiable::Yes(bits) if circuit.input_values(&bits) == flat);
            assert!(is_pinned(solve(right)), "seed {seed}");
            if seed % 4 == 0 {
                let Blasted { aig, outputs, .. } =
                    blast(&circuit, &[right, wrong], Adders::Ripple).unwrap();
                let mut sat = Sat::new(Limits::default());
                assert_eq!(sat.solve(&aig, &outputs[1], u64::MAX), Some(false), "seed {seed}");
                assert_eq!(sat.solve(&aig, &outputs[0], u64::MAX), Some(true), "seed {seed}");
                assert!(is_pinned(Satisfiable::Yes(sat.inputs(&aig))), "seed {seed}");
            }
        }
    }
}
