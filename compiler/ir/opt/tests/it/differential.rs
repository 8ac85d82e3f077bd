//! Random designs behave the same before and after optimisation. For a long run, set `SEEDS=first..end`.

use std::ops::Range;

use dslx_ir::Package;
use dslx_ir_gen::{Recipe, exchanging_proc_package, function_package, proc_package};
use dslx_opt::{Options, Pass};
use dslx_timing::Target;

use crate::behaviour::{
    Effort, assert_preserved, assert_preserved_under, optimised, optimised_under,
};
use crate::proof::are_equivalent;

pub fn seeds(usual: u64) -> Range<u64> {
    let Ok(range) = std::env::var("SEEDS") else { return 0..usual };
    let (first, end) = range.split_once("..").expect("SEEDS is first..end");
    first.parse().expect("a number")..end.parse().expect("a number")
}

/// All the passes on words, and then the target's own.
pub fn for_target(target: Target) -> Options {
    let passes = [Pass::standard(3), &Pass::datapath(&target)].concat();
    Options { passes, target, delay_model: target.model(), ..Options::default() }
}

/// Every other seed has gate forms, which have the most passes. The rest go through all the targets.
fn for_seed(seed: u64) -> Options {
    let turn = seed as usize / 2 % Target::ALL.len();
    for_target(match seed % 4 {
        0 => Target::ASIC,
        2 => Target::TRADING,
        _ => Target::ALL[turn],
    })
}

pub fn every_pass() -> Vec<Pass> {
    for_target(Target::ASIC).passes
}

fn check(generate: fn(u64, Recipe) -> Package, recipe: Recipe, usual_seeds: u64) {
    for seed in seeds(usual_seeds) {
        let steps = 2 + (seed / 10 % u64::from(recipe.steps)) as u32;
        let package = generate(seed, Recipe { steps, ..recipe });
        dslx_ir::verify(&package).expect("the generator writes valid IR");
        let effort = Effort { exhaustive_bits: 7, samples: 40 };
        assert_preserved_under(&format!("seed {seed}"), &package, &for_seed(seed), effort);
    }
}

#[test]
fn narrow_functions() {
    check(function_package, Recipe { max_width: 5, checks: true, ..Recipe::default() }, 400);
}

#[test]
fn medium_functions() {
    check(function_package, Recipe { max_width: 20, calls: false, ..Recipe::default() }, 300);
}

#[test]
fn wide_functions() {
    check(function_package, Recipe { max_width: 130, ..Recipe::default() }, 200);
}

#[test]
fn small_functions_are_proved() {
    let (mut proved, mut tried) = (0, 0);
    for seed in seeds(200) {
        let (max_width, steps) = (if seed % 2 == 0 { 6 } else { 18 }, 1 + (seed % 5) as u32);
        let package = function_package(seed, Recipe { max_width, steps, ..Recipe::default() });
        let result = optimised_under(&package, &for_seed(seed / 2));
        let verdict = are_equivalent(&package, &result, 1000);
        assert_ne!(verdict, Some(false), "seed {seed} turned\n{package}\ninto\n{result}");
        (proved, tried) = (proved + u32::from(verdict.is_some()), tried + 1);
    }
    assert!(proved >= tried * 3 / 4, "only {proved} of {tried} were proved");
}

#[test]
fn procs() {
    check(proc_package, Recipe { max_width: 12, checks: true, ..Recipe::default() }, 150);
}

#[test]
fn procs_with_many_effects() {
    check(exchanging_proc_package, Recipe { max_width: 12, ..Recipe::default() }, 200);
}

#[test]
fn each_pass_works_alone_on_procs() {
    for seed in seeds(150) {
        let package = exchanging_proc_package(seed, Recipe { max_width: 16, ..Recipe::default() });
        let pass = Pass::ALL[seed as usize % Pass::ALL.len()];
        let effort = Effort { exhaustive_bits: 0, samples: 10 };
        assert_preserved(&format!("seed {seed}"), &package, &[pass], effort);
    }
}

#[test]
fn checks_change_nothing() {
    for seed in seeds(20) {
        let package = exchanging_proc_package(seed, Recipe::default());
        let mut unchecked = package.clone();
        let options = Options { checks: false, ..Options::with_passes(&every_pass()) };
        dslx_opt::optimise(&mut unchecked, &options).unwrap();
        assert_eq!(unchecked.to_string(), optimised(&package, &every_pass()).to_string());
    }
}

#[test]
fn each_pass_works_alone() {
    for seed in seeds(150) {
        let package =
            function_package(seed, Recipe { max_width: 12, checks: true, ..Recipe::default() });
        let pass = Pass::ALL[seed as usize % Pass::ALL.len()];
        assert_preserved(
            &format!("seed {seed}"),
            &package,
            &[pass],
            Effort { exhaustive_bits: 5, samples: 20 },
        );
    }
}

#[test]
fn the_result_of_every_prefix_verifies_and_can_be_read_back() {
    let passes = every_pass();
    for seed in 0..10 {
        let package =
            if seed % 2 == 0 { function_package } else { proc_package }(seed, Recipe::default());
        for count in 1..=passes.len() {
            let text = optimised(&package, &passes[..count]).to_string();
            assert!(dslx_ir::parse(&text).is_ok(), "{text}");
        }
    }
}
