mod blasting;
mod exclusion;
mod sweeping;

use dslx_gates::{Adders, Blasted, Circuit, Tree, blast};
use dslx_ir::{FuncId, Package};

/// The gates of functions with one signature, over the same inputs. Each has one output word.
fn gates_of(package: &Package, functions: &[FuncId], adders: Adders) -> Blasted {
    let mut circuit = Circuit::new();
    let inputs: Vec<Tree> = package.functions[functions[0]]
        .param_types()
        .map(|ty| circuit.input("input", ty))
        .collect();
    let mut roots = Vec::new();
    for &function in functions {
        let result = circuit.call(package, function, &inputs).unwrap();
        roots.push(circuit.flatten(&result));
    }
    blast(&circuit, &roots, adders).unwrap()
}
