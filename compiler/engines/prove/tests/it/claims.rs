use std::time::Duration;

use dslx_bits::{Bits, Value};
use dslx_ir::{Package, parse};
use dslx_prove::{
    Counterexample, Domain, Subject, Verdict, Violation, prove_assertions, prove_equivalence,
    prove_property, solver_version,
};

fn subject<'a>(package: &'a Package, name: &str) -> Subject<'a> {
    Subject { package, function: package.function_named(name).unwrap() }
}

#[track_caller]
fn refuted(verdict: Verdict) -> Counterexample {
    match verdict {
        Verdict::Refuted(counterexample) => counterexample,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_pinned_solver_is_the_one_linked() {
    assert!(solver_version().contains("5.5."), "{}", solver_version());
}

#[test]
fn the_one_counterexample_among_many_inputs_is_found() {
    let text = "package p fn f(none: bits[0], pair: (bits[64], bits[8][2])) -> bits[1] {
        x: bits[64] = tuple_index(pair, index=0)
        bytes: bits[8][2] = tuple_index(pair, index=1)
        three: bits[64] = literal(value=3)
        tripled: bits[64] = umul(x, three)
        seen: (bits[64], bits[8][2]) = tuple(tripled, bytes)
        magic: (bits[64], bits[8][2]) = literal(value=(1, [7, 9]))
        ret differs: bits[1] = ne(seen, magic) }";
    let found = refuted(prove_property(subject(&parse(text).unwrap(), "f"), &[], None));
    let bytes = Value::array([Value::from_u64(8, 7), Value::from_u64(8, 9)]);
    assert_eq!(
        found.arguments,
        [Value::from_u64(0, 0), Value::tuple([Value::from_u64(64, 0xaaaa_aaaa_aaaa_aaab), bytes])]
    );
    assert_eq!(found.violation, Violation::ReturnsFalse);
}

const GUARDED: &str = r#"package p
    fn guarded(x: bits[2]) -> bits[1] {
      t: token = after_all()
      three: bits[2] = literal(value=3)
      named: bits[1] = ne(x, three)
      checked: token = assert(t, named, message="unnamed", label="named")
      ret yes: bits[1] = literal(value=1) }
    fn unguarded(x: bits[2]) -> bits[1] { ret yes: bits[1] = literal(value=1) }
    fn other(x: bits[3]) -> bits[1] { ret yes: bits[1] = literal(value=1) }"#;

#[test]
fn assertions_are_obligations_within_the_domain() {
    let package = parse(GUARDED).unwrap();
    let named = [Domain::OneOf((0..3).map(|value| Bits::from_u64(2, value)).collect())];
    for prove in [prove_property, prove_assertions] {
        let found = refuted(prove(subject(&package, "guarded"), &[], None));
        assert_eq!(found.arguments, [Value::from_u64(2, 3)]);
        assert!(
            matches!(found.violation, Violation::Asserts(failure) if failure.label.as_deref() == Some("named"))
        );
        assert_eq!(prove(subject(&package, "guarded"), &named, None), Verdict::Proved);
    }
}

#[test]
fn equivalence_looks_at_assertions_only_when_asked() {
    let package = parse(GUARDED).unwrap();
    let pair = |other| [subject(&package, "guarded"), subject(&package, other)];
    assert_eq!(prove_equivalence(pair("unguarded"), false, None), Ok(Verdict::Proved));
    let found = refuted(prove_equivalence(pair("unguarded"), true, None).unwrap());
    assert!(matches!(found.violation, Violation::AssertionsDiffer([Some(_), None])));
    assert_eq!(
        prove_equivalence(pair("other"), false, None).unwrap_err(),
        "`guarded` is (bits[2]) -> bits[1], but `other` is (bits[3]) -> bits[1]"
    );
}

#[test]
fn running_out_of_time_is_not_a_proof() {
    let text = "package p fn f(x: bits[64], y: bits[64]) -> bits[1] {
        product: bits[128] = umul(x, y)
        target: bits[128] = literal(value=0xd2c1a9f0e8b1c4f78d0b1c6e3f5a7b9d)
        ret differs: bits[1] = ne(product, target) }";
    let verdict = prove_property(subject(&parse(text).unwrap(), "f"), &[], Some(Duration::ZERO));
    assert_eq!(verdict, Verdict::Unknown("no answer within 0ns".into()));
}
