use std::sync::Mutex;

use dslx_bits::Value;
use dslx_ir::{Package, parse};
use dslx_prove::{Limits, Subject, Verdict, prove_chain};

/// Three ways to triple a number, and two that are wrong for one number each.
fn package() -> Package {
    let wrong_at = |name: &str, value: u32| {
        format!(
            "fn {name}(x: bits[32]) -> bits[32] {{
               right: bits[32] = invoke(x, to_apply=added)
               magic: bits[32] = literal(value={value})
               is_magic: bits[1] = eq(x, magic)
               ret y: bits[32] = sel(is_magic, cases=[right, x]) }}\n"
        )
    };
    let text = "package p
        fn added(x: bits[32]) -> bits[32] { d: bits[32] = add(x, x) ret y: bits[32] = add(d, x) }
        fn multiplied(x: bits[32]) -> bits[32] { k: bits[32] = literal(value=3) ret y: bits[32] = umul(x, k) }
        fn subtracted(x: bits[32]) -> bits[32] {
          k: bits[32] = literal(value=2) q: bits[32] = shll(x, k) ret y: bits[32] = sub(q, x) }
        fn narrow(x: bits[8]) -> bits[8] { ret y: bits[8] = not(x) }\n";
    parse(&[text, &wrong_at("wrong", 123_456_789), &wrong_at("also_wrong", 987_654_321)].concat())
        .unwrap()
}

fn verdict(names: &[&str], limits: Limits) -> Verdict {
    let package = &package();
    let subject =
        |name: &&str| Subject { package, function: package.function_named(name).unwrap() };
    prove_chain(&Vec::from_iter(names.iter().map(subject)), false, limits).unwrap()
}

#[test]
fn a_wrong_hint_neither_refutes_nor_proves() {
    let hints: [&[&str]; 5] = [
        &[],
        &["multiplied"],
        &["wrong"],
        &["narrow"],
        &["also_wrong", "multiplied", "wrong", "wrong"],
    ];
    for hints in hints {
        let ending = |last| verdict(&[&["added"], hints, &[last]].concat(), Limits::default());
        assert_eq!(ending("subtracted"), Verdict::Proved, "{hints:?}");
        let Verdict::Refuted(found) = ending("wrong") else { panic!("{hints:?}") };
        assert_eq!(found.arguments, [Value::from_u64(32, 123_456_789)]);
    }
}

/// Both links have a counterexample, and each has a thread of its own.
#[test]
fn the_counterexample_does_not_depend_on_which_thread_is_first() {
    for _ in 0..20 {
        let Verdict::Refuted(found) =
            verdict(&["wrong", "multiplied", "also_wrong"], Limits::default())
        else {
            panic!("the ends differ");
        };
        assert_eq!(found.arguments, [Value::from_u64(32, 987_654_321)]);
    }
}

#[test]
fn a_listener_hears_how_far_the_proof_has_come() {
    let heard = Mutex::new(Vec::new());
    let listener = |activity: &str| heard.lock().unwrap().push(activity.to_owned());
    verdict(&["added", "subtracted", "multiplied"], Limits::default().reporting(&listener));
    assert_eq!(heard.into_inner().unwrap()[0], "0 of 2 steps proved, round 1, merging equal gates");
}
