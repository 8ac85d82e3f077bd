//! Native code against the IR interpreter, on seeded random designs.

mod memory;
mod networks;

use dslx_bits::Value;
use dslx_eval::{BATCH_SIZE, BatchForm, Compiler, Events, FunctionEvaluator, ProcRuntime, Tiering};
use dslx_ir::{ChannelOps, Package, parse};
use dslx_ir_gen::{Random, Recipe, function_package, proc_package};
use dslx_jit::Jit;

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("DSLX_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn shape(seed: u64) -> Recipe {
    Recipe {
        max_width: [7, 33, 64, 130, 600][seed as usize % 5],
        steps: 16,
        calls: true,
        checks: seed.is_multiple_of(3),
    }
}

fn arguments(package: &Package, random: &mut Random) -> Vec<Value> {
    package.functions[package.function_named("main").unwrap()]
        .param_types()
        .map(|ty| random.value(ty))
        .collect()
}

#[test]
fn functions_agree() {
    for seed in seeds(150) {
        let (package, mut random) = (function_package(seed, shape(seed)), Random::new(seed));
        let main = package.function_named("main").unwrap();
        let mut native = Jit { opt_level: if seed % 7 == 0 { 0 } else { 3 } }
            .function(&package, &package.functions[main])
            .unwrap();
        let mut interpreter = FunctionEvaluator::new(&package, main);
        for _ in 0..16 {
            let (arguments, mut events) = (arguments(&package, &mut random), Events::default());
            assert_eq!(
                native.run(&arguments, &mut events),
                interpreter.run(&arguments),
                "seed {seed}"
            );
            assert_eq!(events, interpreter.take_events(), "seed {seed}");
        }
    }
}

#[test]
fn lanes_agree() {
    batches_agree(BatchForm::Lanes, [3, 7, 16, 70]);
}

#[test]
fn planes_agree() {
    batches_agree(BatchForm::Planes, [3, 16, 40, 140]);
}

fn batches_agree(form: BatchForm, widths: [u32; 4]) {
    let mut compiled = 0;
    for seed in seeds(80) {
        let (package, mut random) = (
            function_package(seed, Recipe { max_width: widths[seed as usize % 4], ..shape(seed) }),
            Random::new(seed),
        );
        let main = package.function_named("main").unwrap();
        let Ok(batch) = Jit::default().batch(&package, main, form) else { continue };
        let (mut samples, mut interpreter) =
            (batch.samples(), FunctionEvaluator::new(&package, main));
        let cases: Vec<_> =
            (0..BATCH_SIZE).step_by(29).map(|at| (at, arguments(&package, &mut random))).collect();
        cases.iter().for_each(|(at, arguments)| samples.set_arguments(*at, arguments));
        samples.run();
        for (at, arguments) in cases {
            assert_eq!(samples.result(at), interpreter.run(&arguments).ok(), "seed {seed}");
        }
        compiled += 1;
    }
    assert!(compiled > 60, "{compiled}");
}

#[test]
fn procs_agree_while_their_inputs_trickle_in() {
    for seed in seeds(60) {
        let (package, mut random) = (proc_package(seed, shape(seed)), Random::new(seed));
        let mut runtimes = [(); 2]
            .map(|()| ProcRuntime::new(&package, package.proc_named("main").unwrap()).unwrap());
        runtimes.iter_mut().for_each(ProcRuntime::record_transfers);
        for tick in 0..40 {
            if tick == seed % 8 {
                runtimes[1]
                    .use_compiler(Tiering { compiler: &Jit { opt_level: 3 }, is_eager: true })
                    .unwrap();
            }
            for (link, channel) in runtimes[0].network().links.clone() {
                let value = random.value(&channel.ty);
                if channel.ops == ChannelOps::ReceiveOnly && random.one_in(2) {
                    runtimes.iter_mut().for_each(|runtime| runtime.push(link, value.clone()));
                }
            }
            let [interpreted, native] = runtimes.each_mut().map(|runtime| {
                let outcome =
                    runtime.tick().map(|has_run| (has_run, runtime.blocked(), runtime.activity()));
                (outcome, runtime.take_transfers(), runtime.take_events(), runtime.state(0))
            });
            assert_eq!(native, interpreted, "seed {seed}, tick {tick}");
            if native.0.is_err() {
                break;
            }
        }
    }
}

#[test]
fn a_batch_finds_the_first_sample_that_fails() {
    let text = "package p fn f(x: bits[12]) -> bits[1] { limit: bits[12] = literal(value=3000) ret ok: bits[1] = ult(x, limit) }";
    let package = parse(text).unwrap();
    for form in BatchForm::ALL {
        let batch =
            Jit::default().batch(&package, package.function_named("f").unwrap(), form).unwrap();
        let mut samples = batch.samples();
        for (first, expected) in [(0xf000, None), (0xf000 + 2600, Some(400))] {
            samples.column(0).count(first, 0);
            samples.run();
            assert_eq!((samples.first_false(), samples.first_failure()), (expected, None));
        }
    }
}
