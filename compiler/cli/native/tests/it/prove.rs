use crate::sandbox::Sandbox;

const SHAPES: &str = "pub enum Kind : u2 { ROUND = 0, SQUARE = 2 }\npub struct Shape<N: u32> { kind: Kind, sides: sN[N][2] }\n";
const PROPERTIES: &str = r#"import lib.shapes as geometry;

#[quickcheck]
fn commutes(a: u64, b: u64) -> bool { a * b == b * a }

#[quickcheck]
fn never_odd(shape: geometry::Shape<u32:20>, tag: (u1,)) -> bool {
    !(shape.kind != geometry::Kind::ROUND && shape.sides == [s20:-5, s20:77] && tag.0)
}

fn halve(x: u32) -> u32 {
    assert!(x != u32:4001, "unlucky");
    x >> 1
}

fn halve_even(x: u32) -> u32 { if x[0:1] { x } else { halve(x) } }
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("lib/shapes.x", SHAPES).write("a.x", PROPERTIES);
    sandbox
}

#[test]
fn a_true_property_is_proved_by_name_or_filter() {
    for selection in ["commutes", "--test_filter=c.*s"] {
        assert_eq!(
            sandbox().dslx(&["prove", "a.x", selection]).success(),
            "[ PROVED  ] commutes\n1 test(s) ran; 0 failed; 1 skipped.\n"
        );
    }
}

#[test]
fn a_counterexample_is_dslx_and_its_test_fails() {
    let sandbox = sandbox();
    let outcome = sandbox.dslx(&["prove", "a.x"]);
    let test = outcome
        .stdout
        .split_once("[ REFUTED ] never_odd\n")
        .unwrap()
        .1
        .split_once("2 test(s) ran; 1 failed")
        .unwrap()
        .0
        .to_owned();
    let message = outcome.failure(1);
    assert!(message.contains("a.x:7:4"), "{message}");
    assert!(
        message.contains(
            "shape = geometry::Shape<u32:20> { kind: geometry::Kind::SQUARE, sides: [s20:-5, s20:77] }"
        ),
        "{message}"
    );
    sandbox.write("a.x", format!("{PROPERTIES}\n{test}"));
    let replay =
        sandbox.dslx(&["test", "a.x", "--test_filter=never_odd_counterexample"]).failure(1);
    assert!(replay.contains("1 test(s) ran; 1 failed"), "{replay}");
}

#[test]
fn an_enum_takes_only_its_named_values() {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", include_str!("../../../../../tests/cases/false_property_over_enum.x"));
    assert!(sandbox.dslx(&["prove", "a.x"]).failure(1).contains("mode = Mode::TURBO"));
}

#[test]
fn assertions_are_proved_under_the_conditions_that_reach_them() {
    sandbox().dslx(&["prove", "a.x", "--assertions_of=halve_even"]).success();
    let message = sandbox().dslx(&["prove", "a.x", "--assertions_of=halve"]).failure(1);
    assert!(
        message.contains("`halve` fails the assertion `unlucky` at a.x:12:")
            && message.contains("x = u32:4001"),
        "{message}"
    );
}

#[test]
fn proving_nothing_or_running_out_of_time_fails() {
    let sandbox = sandbox();
    assert!(
        sandbox
            .dslx(&["prove", "a.x", "commute"])
            .failure(1)
            .contains("`commute` matches none of commutes, never_odd")
    );
    assert!(sandbox.dslx(&["prove", "lib/shapes.x"]).failure(1).contains("no `#[quickcheck]`"));
    assert!(
        sandbox
            .dslx(&["prove", "a.x", "--assertions_of=third"])
            .failure(1)
            .contains("named `third`")
    );
    assert!(
        sandbox
            .dslx(&["prove", "a.x", "commutes", "--timeout=1ns"])
            .failure(1)
            .contains("neither proved nor refuted")
    );
}
