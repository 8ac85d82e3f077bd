//! Proves with the SAT solver that two functions give the same result for every input.

use dslx_gates::{Adders, Blasted, Circuit, Satisfiable, Tree, blast, satisfy};
use dslx_ir::{Package, Top};

/// `None` if the tops are procs or call Verilog, or if this many conflicts do not settle it.
pub fn are_equivalent(before: &Package, after: &Package, conflicts: u64) -> Option<bool> {
    let (Top::Function(old), Top::Function(new)) = (before.top?, after.top?) else { return None };
    if after.functions.values().any(|function| function.attributes.foreign.is_some()) {
        return None;
    }
    let mut circuit = Circuit::new();
    let inputs: Vec<Tree> =
        before.functions[old].param_types().map(|ty| circuit.input("input", ty)).collect();
    let want = circuit.call(before, old, &inputs).ok()?;
    let got = circuit.call(after, new, &inputs).ok()?;
    let is_same = circuit.equal(&want, &got);
    let Blasted { aig, outputs, .. } = blast(&circuit, &[is_same], Adders::Ripple).ok()?;
    match satisfy(&aig, !outputs[0][0], conflicts) {
        Satisfiable::No => Some(true),
        Satisfiable::Yes(_) => Some(false),
        Satisfiable::Unknown => None,
    }
}

#[test]
fn a_fault_on_one_input_is_found() {
    let with_limit = |limit: u32| {
        let text = format!(
            "package p\ntop fn f(x: bits[32]) -> bits[1] {{\n  limit: bits[32] = literal(value={limit})\n  \
             ret below: bits[1] = ult(x, limit)\n}}\n"
        );
        dslx_ir::parse(&text).unwrap()
    };
    assert_eq!(are_equivalent(&with_limit(70_000), &with_limit(70_001), 1000), Some(false));
}
