//! Z3 must read a function's `lambda` as the interpreter reads the function.

use dslx_bits::{Type, Value};
use dslx_eval::FunctionEvaluator;
use dslx_gates::function_as_lambda;
use dslx_ir::{Top, parse};
use dslx_ir_gen::{Random, Recipe, function_package};
use z3::{SatResult, Solver};

/// That each bit vector of the term has its value.
fn equalities(term: &str, value: &Value, ty: &Type) -> String {
    let member = |at: usize, ty: &Type, term: String| equalities(&term, &value.elements()[at], ty);
    match ty {
        Type::Bits(0) | Type::Token => String::new(),
        Type::Bits(width) => {
            format!(" (= {term} (_ bv{} {width}))", value.bits().to_string_radix(10))
        }
        Type::Tuple(fields) => (fields.iter().enumerate())
            .map(|(at, field)| member(at, field, format!("(|{ty}_{at}| {term})")))
            .collect(),
        Type::Array(element, size) => (0..*size as usize)
            .map(|at| {
                member(at, element, format!("(select {term} (_ bv{at} {}))", size.ilog2() + 1))
            })
            .collect(),
    }
}

fn sort(ty: &Type) -> String {
    match ty {
        Type::Bits(0) | Type::Token => "|()|".to_owned(),
        Type::Bits(width) => format!("(_ BitVec {width})"),
        Type::Tuple(_) => format!("|{ty}|"),
        Type::Array(element, size) => {
            format!("(Array (_ BitVec {}) {})", size.max(&1).ilog2() + 1, sort(element))
        }
    }
}

#[test]
fn random_functions_give_the_interpreters_results() {
    for seed in 0..40 {
        let recipe = Recipe { max_width: 12, steps: 12, calls: true, checks: false };
        let package = function_package(seed, recipe);
        let Some(Top::Function(id)) = package.top else { unreachable!() };
        let (function, mut random) = (&package.functions[id], Random::new(seed));
        let arguments: Vec<Value> = function.param_types().map(|ty| random.value(ty)).collect();
        let result = FunctionEvaluator::new(&package, id).run(&arguments).unwrap();
        let mut script = function_as_lambda(&package, id).unwrap();
        let mut call = format!("(select {}", function.name);
        for (at, (value, ty)) in arguments.iter().zip(function.param_types()).enumerate() {
            let known = equalities(&format!("a{at}"), value, ty);
            script += &format!("(declare-const a{at} {}) (assert (and true{known}))\n", sort(ty));
            call += &format!(" a{at}");
        }
        let agrees = equalities(&format!("{call})"), &result, function.result_type());
        let solver = Solver::new();
        solver.from_string(format!("{script}(assert (not (and true{agrees})))"));
        // A script that Z3 cannot read asserts nothing, and so is satisfiable.
        assert_eq!(solver.check(), SatResult::Unsat, "seed {seed}:\n{script}");
    }
}

#[test]
fn a_small_function_reads_as_one_line() {
    let package = parse(
        "package p
         fn f(x: bits[8], store: bits[8]) -> bits[8] { ret r: bits[8] = add(x, store) }
         fn g() -> bits[8] { ret r: bits[8] = literal(value=3) }",
    )
    .unwrap();
    let text = |name| function_as_lambda(&package, package.function_named(name).unwrap()).unwrap();
    let f = "(declare-fun f () (Array (_ BitVec 8) (_ BitVec 8) (_ BitVec 8)))
(assert (= f (lambda ((x (_ BitVec 8)) (store! (_ BitVec 8))) (bvadd x store!))))\n";
    assert_eq!(text("f"), f);
    assert_eq!(text("g"), "(declare-fun g () (_ BitVec 8))\n(assert (= g #x03))\n");
}
