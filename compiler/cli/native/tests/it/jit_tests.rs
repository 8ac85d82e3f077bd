//! `dslx test` with the JIT.

use crate::sandbox::Sandbox;

const PROPERTIES: &str = r#"
enum Op : u3 { A = 5, B = 2, C = 7 }

#[quickcheck(test_count=10000000)]
fn rare(x: u16, op: Op, y: (uN[70], s2)) -> bool { !(x == u16:4242 && op == Op::C && y.1 == s2:-1) }

#[quickcheck(exhaustive)]
fn last_of_many(a: u13, b: s11) -> bool { a != u13:8191 || b != s11:-1 }

#[quickcheck(exhaustive)]
fn asserts(op: Op, a: u14) -> bool { assert!(a != u14:16000 || op != Op::B, "too_far"); true }

#[quickcheck(exhaustive)]
fn commutes(a: u12, b: u12) -> bool { a * b == b * a }

#[quickcheck(test_count=3000000)]
fn only_named_variants(op: Op) -> bool { op as u3 != u3:0 }
"#;

#[test]
fn long_quickchecks_find_the_same_case_on_any_engine_and_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", PROPERTIES);
    let report = sandbox.dslx(&["test", "m.x", "--threads=3"]).failure(1);
    for expected in [
        "x = u16:4242, op = Op::C",
        "found at case 16777216 of 16777216",
        "too_far",
        "found at case 48002 of 49152",
        "5 test(s) ran; 3 failed",
    ] {
        assert!(report.contains(expected), "{expected}: {report}");
    }
    assert_eq!(sandbox.dslx(&["test", "m.x", "--threads=1"]).failure(1), report);
    assert_eq!(sandbox.dslx(&["test", "m.x", "--eager_jit"]).failure(1), report);
    sandbox.write("m.x", PROPERTIES.replace("x: u16", "x: u12").replace("u16:4242", "u12:424"));
    for flags in [&["--test_filter=rare"][..], &["--test_filter=rare", "--corner_cases"]] {
        let run =
            |more: &[&str]| sandbox.dslx(&[&["test", "m.x"], flags, more].concat()).failure(1);
        let interpreted = run(&["--nojit_quickchecks"]);
        assert_eq!((run(&[]), run(&["--eager_jit"])), (interpreted.clone(), interpreted));
    }
}

#[test]
fn the_jit_runs_and_compares_tests_and_test_procs() {
    let source = format!(
        "{}
fn twice(x: u8) -> u8 {{ x + x }}
#[test]
fn passes() {{ assert_eq(twice(u8:2), u8:4) }}
#[test]
fn fails() {{ assert_eq(twice(u8:2), u8:5) }}
#[test_proc]
proc Sums {{
    terminator: chan<bool> out;
    values: chan<u12> out;
    sums: chan<u12> in;
    config(terminator: chan<bool> out) {{
        let (values_s, values_r) = chan<u12>(\"values\");
        let (sums_s, sums_r) = chan<u12>(\"sums\");
        spawn Sum(values_r, sums_s);
        (terminator, values_s, sums_r)
    }}
    init {{  }}
    next(state: ()) {{
        let (tok, sum) = recv(send(join(), values, u12:4), sums);
        send(tok, terminator, sum == u12:108);
    }}
}}",
        crate::eval_proc::RUNNING_SUM
    );
    let sandbox = Sandbox::new();
    sandbox.write("m.x", source);
    for flag in ["--compare=jit", "--evaluator=ir-jit"] {
        for tier in ["--eager_jit", "--noeager_jit"] {
            let report = sandbox.dslx(&["test", "m.x", flag, tier]).failure(1);
            assert!(
                report.contains("FAILED ] fails")
                    && report.contains("3 test(s) ran; 1 failed")
                    && report.contains("adding 8"),
                "{report}"
            );
        }
    }
}
