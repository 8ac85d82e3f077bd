use std::path::Path;

use crate::sandbox::Sandbox;

const MULADD: &str = r#"fn main(a: u8, b': u8, not: u8) -> u8 {
    assert!(a != u8:42, "lucky");
    a * b' + not
}

#[test]
fn ones() { assert_eq(main(u8:1, u8:1, u8:1), u8:2); }

#[test]
fn mistaken() { assert_eq(main(u8:2, u8:2, u8:2), u8:5); }

#[quickcheck]
fn identity(x: u8) -> bool { main(u8:1, x, u8:0) == x }
"#;

fn z3(sandbox: &Sandbox, script: &str) -> String {
    sandbox.run(Path::new("z3"), &["-in"], script).success()
}

#[test]
fn z3_decides_the_obligations_and_later_lines_can_use_the_names() {
    let sandbox = Sandbox::new();
    let script = sandbox.write("a.x", MULADD).dslx(&["smtlib", "a.x"]).success();
    assert!(script.contains("(declare-const a (_ BitVec 8))"), "{script}");
    let verdicts = "ones\nunsat\nmistaken\nsat\nidentity\nunsat\n";
    assert_eq!(z3(&sandbox, &script), verdicts);
    assert_eq!(
        z3(&sandbox, &format!("{script}(assert (= a #x2a))(check-sat)")),
        format!("{verdicts}unsat\n")
    );
    let query =
        "(assert (and (= a #x03) (= |b'| #x05) (= not! #x01)))(check-sat)(get-value (result))";
    assert_eq!(
        z3(&sandbox, &format!("{script}{query}")),
        format!("{verdicts}sat\n((result #x10))\n")
    );
}

#[test]
fn ir_is_taken_by_upstreams_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ir", "package p top fn f(x: (bits[4], bits[4])) -> bits[4] { ret y: bits[4] = tuple_index(x, index=0) }");
    let script = sandbox.dslx(&["smtlib", "--ir_path", "a.ir"]).success();
    assert_eq!(
        z3(&sandbox, &format!("{script}(assert (= x #xa5))(check-sat)(get-value (result))")),
        "sat\n((result #xa))\n"
    );
}
