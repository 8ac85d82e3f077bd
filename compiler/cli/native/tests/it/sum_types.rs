//! Sum types in proofs and in native code.

use crate::sandbox::Sandbox;

const CLAIMS: &str = "
enum Kind : u2 { READ = 1, WRITE = 2 }
enum Inner { No, Yes(u1), Maybe }
enum Op : u3 { Nop = 4, Kinds(Kind[2]) = 1, Nest { inner: Inner, count: u5 } = 6 }
enum Never {}

fn is_inner(inner: Inner) -> bool {
    inner == Inner::No || inner == Inner::Yes(0) || inner == Inner::Yes(1) || inner == Inner::Maybe
}

#[quickcheck]
fn is_valid(ops: Op[1]) -> bool {
    match ops[0] {
        Op::Kinds(kinds) => ops[0] == Op::Kinds(kinds) && xor_reduce(kinds[0] as u2) && xor_reduce(kinds[1] as u2),
        Op::Nest { inner, .. } => is_inner(inner),
        Op::Nop => ops[0] == Op::Nop,
    }
}

#[quickcheck]
fn misses_one(op: Op) -> bool { op != (Op::Nest { inner: Inner::Yes(1), count: 21 }) }

#[quickcheck]
fn has_no_cases(never: Never) -> bool { never != never }
";

#[test]
fn a_proof_covers_every_valid_value_and_no_other() {
    let sandbox = Sandbox::new();
    let prove = |name| sandbox.write("m.x", CLAIMS).dslx(&["prove", "m.x", name]);
    assert!(prove("is_valid").success().starts_with("[ PROVED  ]"));
    let test = prove("misses_one").stdout;
    assert!(test.contains("Op::Nest { inner: Inner::Yes(true), count: u5:21 }"), "{test}");
    assert!(prove("has_no_cases").stderr.contains("error[no_cases]"));
}

#[test]
fn native_code_agrees() {
    for text in [
        include_str!("../../../../../tests/language/sum_types.x"),
        include_str!("../../../../../tests/language/sum_types_in_procs.x"),
        include_str!("../../../../../tests/language/peek.x"),
        include_str!("../../../../../tests/language/single_value.x"),
    ] {
        let flags = ["test", "m.x", "--compare=jit", "--eager_jit"];
        Sandbox::new().write("m.x", text).dslx(&flags).failure(0);
    }
}
