use dslx_bits::{Bits, Value};
use dslx_eval::FunctionEvaluator;
use dslx_gates::{Adders, Aig, Circuit, Effort, Lit, Port, blast, sweep, write_aiger};
use dslx_ir::parse;
use dslx_ir_gen::{Random, Recipe, function_package};

use crate::gates_of;

/// The output for each of up to 64 lists of arguments.
fn simulate(aig: &Aig, output: &[Lit], samples: &[Vec<Value>]) -> Vec<Bits> {
    let mut inputs = vec![0; aig.input_count()];
    for (lane, arguments) in samples.iter().enumerate() {
        let bits =
            arguments.iter().flat_map(|argument| argument.flatten().iter().collect::<Vec<_>>());
        inputs.iter_mut().zip(bits).for_each(|(input, bit)| *input |= u64::from(bit) << lane);
    }
    let values = aig.simulate(&inputs);
    (0..samples.len())
        .map(|lane| {
            Bits::from_bit_fn(output.len() as u32, |at| {
                output[at as usize].value(&values) >> lane & 1 == 1
            })
        })
        .collect()
}

#[test]
fn gates_agree_with_the_interpreter_before_and_after_sweeping() {
    for seed in 0..400 {
        let package = function_package(
            seed,
            Recipe {
                max_width: if seed % 8 == 1 { 70 } else { 7 },
                steps: 12,
                ..Recipe::default()
            },
        );
        let main = package.function_named("main").unwrap();
        let mut random = Random::new(seed);
        let samples: Vec<Vec<Value>> = (0..32)
            .map(|_| package.functions[main].param_types().map(|ty| random.value(ty)).collect())
            .collect();
        let mut evaluator = FunctionEvaluator::new(&package, main);
        let expected: Vec<Bits> =
            samples.iter().map(|arguments| evaluator.run(arguments).unwrap().flatten()).collect();
        let gates = gates_of(
            &package,
            &[main],
            if seed % 3 == 0 { Adders::Prefix } else { Adders::Ripple },
        );
        assert_eq!(simulate(&gates.aig, &gates.outputs[0], &samples), expected, "seed {seed}");
        if seed % 4 == 0 {
            let swept = sweep(
                &gates.aig,
                &gates.operations,
                Lit::FALSE,
                Effort { conflicts_per_pair: 20, total_work: 50_000 },
                &|| false,
            );
            let output: Vec<Lit> =
                gates.outputs[0].iter().map(|&bit| swept.translate(bit)).collect();
            assert_eq!(simulate(&swept.aig, &output, &samples), expected, "seed {seed}, swept");
        }
    }
}

#[test]
fn prefix_adders_are_shallow_and_ripple_adders_small() {
    let package = parse(
        "package p fn f(a: bits[64], b: bits[64]) -> bits[64] { ret s: bits[64] = add(a, b) }",
    )
    .unwrap();
    let measure = |adders| {
        let mut gates = gates_of(&package, &[package.function_named("f").unwrap()], adders);
        let aig = gates.aig.pruned(&mut gates.outputs[0]);
        (aig.gate_count(), aig.depth(&gates.outputs[0]))
    };
    let (ripple, prefix) = (measure(Adders::Ripple), measure(Adders::Prefix));
    assert!(ripple.0 < prefix.0 && prefix.1 <= 16 && ripple.1 > 120, "{ripple:?} {prefix:?}");
}

#[test]
fn huge_designs_are_refused() {
    let text = "package p
        fn square(x: bits[65536]) -> bits[65536] { ret y: bits[65536] = umul(x, x) }
        fn step(i: bits[32], x: bits[16]) -> bits[16] { ret y: bits[16] = neg(x) }
        fn spin(x: bits[16]) -> bits[16] { ret y: bits[16] = dynamic_counted_for(x, x, x, body=step) }";
    let package = parse(text).unwrap();
    let mut circuit = Circuit::new();
    let mut call = |name| {
        let id = package.function_named(name).unwrap();
        let input = circuit.input("x", package.functions[id].result_type());
        circuit.call(&package, id, &[input])
    };
    assert!(call("spin").unwrap_err().0.contains("trip count is not constant"));
    let square = call("square").unwrap().leaf();
    assert!(
        blast(&circuit, &[square], Adders::Ripple)
            .err()
            .unwrap()
            .0
            .contains("more than 33554432 gates")
    );
}

#[test]
fn yosys_reads_both_forms_of_aiger() {
    let package = parse(
        "package p fn f(a: bits[8], b: bits[8]) -> bits[16] { ret s: bits[16] = umul(a, b) }",
    )
    .unwrap();
    let gates = gates_of(&package, &[package.function_named("f").unwrap()], Adders::Prefix);
    let (inputs, outputs) =
        (["a", "b"].map(|name| Port { name, width: 8 }), [Port { name: "out", width: 16 }]);
    let folder = tempfile::tempdir().unwrap();
    for is_binary in [false, true] {
        std::fs::write(
            folder.path().join("f.aig"),
            write_aiger(&gates.aig, &gates.outputs[0], &inputs, &outputs, is_binary),
        )
        .unwrap();
        let settings: String = (0..8)
            .map(|bit| format!(" -set a[{bit}] {} -set b[{bit}] {}", 201 >> bit & 1, 77 >> bit & 1))
            .collect();
        let script = format!("read_aiger f.aig; eval{settings}");
        let log = std::process::Command::new("yosys")
            .args(["-p", &script])
            .current_dir(folder.path())
            .output()
            .unwrap();
        let log = String::from_utf8(log.stdout).unwrap();
        let product: u32 =
            (0..16).map(|bit| u32::from(log.contains(&format!("out[{bit}] = 1'1"))) << bit).sum();
        assert_eq!(product, 201 * 77, "{log}");
    }
}
