use crate::sandbox::Sandbox;

fn sandbox() -> Sandbox {
    let package = |body: &str| {
        format!(
            "package p\ntop fn f(x: bits[32]) -> bits[32] {{\none: bits[32] = literal(value=1)\n{body}\n}}\n"
        )
    };
    let sandbox = Sandbox::new();
    sandbox
        .write("added.ir", package("ret y: bits[32] = add(x, x)"))
        .write("shifted.ir", package("ret y: bits[32] = shll(x, one)"));
    let odd_one_out = "m: bits[32] = literal(value=0xbeef)\nis: bits[1] = eq(x, m)\nd: bits[32] = add(x, x)\nret y: bits[32] = sel(is, cases=[d, one])";
    sandbox.write("wrong.ir", package(odd_one_out));
    sandbox
}

#[test]
fn equal_functions_are_verified() {
    assert_eq!(
        sandbox().dslx(&["equiv", "added.ir", "shifted.ir"]).success(),
        "Verified equivalent\n"
    );
}

#[test]
fn a_difference_is_shown_with_both_results() {
    let outcome = sandbox().dslx(&["equiv", "added.ir", "wrong.ir"]);
    let expected = "Verified NOT equivalent; results differ for input: bits[32]:0xbeef\n  added.ir: bits[32]:0x1_7dde\n  wrong.ir: bits[32]:0x1\n";
    assert_eq!((outcome.code, outcome.stdout.as_str()), (1, expected));
}

#[test]
fn verdicts_have_exit_codes_but_no_verdict_always_fails() {
    let sandbox = sandbox();
    let run = |other, timeout| {
        sandbox.dslx(&[
            "equiv",
            "added.ir",
            other,
            "--match_exit_code=7",
            "--mismatch_exit_code=0",
            timeout,
        ])
    };
    assert_eq!(
        [run("shifted.ir", "--timeout=inf").code, run("wrong.ir", "--timeout=1m").code],
        [7, 0]
    );
    assert!(run("wrong.ir", "--timeout=1ns").failure(1).contains("neither proved nor refuted"));
}

#[test]
fn gates_are_counted_and_merged() {
    let sandbox = Sandbox::new();
    let body = "p: bits[1] = and(a, b)\nq: bits[1] = and(a, c)\nleft: bits[1] = or(p, q)\nr: bits[1] = or(b, c)\nright: bits[1] = and(a, r)";
    sandbox.write("f.ir", format!("package p top fn f(a: bits[1], b: bits[1], c: bits[1]) -> bits[2] {{ {body}\nret both: bits[2] = concat(left, right) }}"));
    assert_eq!(
        sandbox.dslx(&["gates", "f.ir", "--nofraig"]).success(),
        "function: f\ninputs: 3\noutputs: 2\ngates: 5\ndepth: 2\n"
    );
    sandbox.dslx(&["gates", "f.ir", "--output_json=f.json", "--output_aiger=f.aag"]).success();
    assert_eq!(
        sandbox.read("f.json"),
        "{\"inputs\": 3, \"outputs\": 2, \"gates\": 3, \"depth\": 2}\n"
    );
    assert!(sandbox.read("f.aag").starts_with("aag 6 3 0 2 3\n"));
}
