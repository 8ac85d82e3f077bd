//! Each limit refuses what is past it, and names the flag that raises it.

use crate::sandbox::Sandbox;

/// Converts `source` with the flag at each of two values. The first must be too low.
#[track_caller]
fn needs(flag: &str, [low, high]: [u64; 2], source: &str) {
    let sandbox = Sandbox::new();
    let convert =
        |value| sandbox.write("a.x", source).dslx(&["ir", "a.x", &format!("--{flag}={value}")]);
    let message = convert(low).failure(1);
    assert!(message.contains(&format!("--{flag}")) && message.contains("a.x:"), "{message}");
    convert(high).success();
}

#[test]
fn nesting() {
    needs(
        "max_nesting_depth",
        [256, 512],
        &format!("fn f(x: u8) -> u8 {{ {}x{} }}", "(".repeat(300), ")".repeat(300)),
    );
    needs(
        "max_nesting_depth",
        [8, 16],
        &format!("fn f(x: u8) -> u8 {{ x{} }}", " + x".repeat(200)),
    );
}

#[test]
fn sizes_of_values() {
    needs("max_bit_width", [99, 100], "fn f(x: uN[100]) -> uN[100] { x }");
    needs("max_array_size", [99, 100], "fn f(x: u8[10][10]) -> u8[10][10] { x }");
}

#[test]
fn instantiation() {
    let layer = |n| {
        format!("fn f{n}<N: u32>() -> u32 {{ f{}<{{N * 2}}>() + f{0}<{{N * 2 + 1}}>() }}\n", n - 1)
    };
    let layers: String = (1..=8).map(layer).collect();
    let source = format!("fn f0<N: u32>() -> u32 {{ N }}\n{layers}fn main() -> u32 {{ f8<1>() }}");
    needs("max_instantiation_depth", [8, 16], &source);
    needs("max_program_size", [500, 50_000], &source);
}

#[test]
fn tests_that_run_as_ir_take_the_limit_of_unrolling() {
    let source = "fn f(x: u8[1000]) -> u8[1000] { array_rev(x) }
        #[test] fn reverses() { assert_eq(f(u8[1000]:[7, 0, ...])[999], 7); }";
    let sandbox = Sandbox::new();
    sandbox.write("a.x", source);
    for engine in ["--evaluator=ir-interpreter", "--compare=interpreter"] {
        let run = |limit| sandbox.dslx(&["test", "a.x", engine, limit]);
        assert!(run("--max_expanded_size=500").failure(1).contains("past 500 operations"));
        run("--max_expanded_size=50000").success();
    }
}

#[test]
fn unrolling() {
    needs(
        "max_program_size",
        [500, 50_000],
        "fn f(x: u32) -> u32 { unroll_for! (i, a) in u32:0..1000 { a * i }(x) }",
    );
    let sends = "proc P {
        c: chan<u32> out;
        config(c: chan<u32> out) { (c,) }
        init {}
        next(s: ()) { for (i, tok) in u32:0..1000 { send(tok, c, i) }(join()); }
    }";
    needs("max_expanded_size", [500, 50_000], sends);
    needs("max_expanded_size", [500, 50_000], "fn f(x: u8[1000]) -> u8[1000] { array_rev(x) }");
    needs("max_expanded_size", [500, 50_000], "fn f(x: uN[1000]) -> u1[1000] { x as u1[1000] }");
}

#[test]
fn constants() {
    needs(
        "max_constant_steps",
        [500, 50_000],
        "const A = for (i, a) in u32:0..1000 { a + i }(u32:0);",
    );
    let tables: String = (0..100).map(|n| format!("const A{n} = u8[100]:[{n}, ...];\n")).collect();
    needs("max_constant_steps", [5000, 500_000], &tables);
}

#[test]
fn cycles_are_ordinary_errors() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.x", "import b;")
        .write("b.x", "import a;")
        .write("f.x", "fn f<N: u32>() { f<{N + 1}>() }\nfn g() { f<0>() }");
    assert!(sandbox.dslx(&["check", "a.x"]).failure(1).contains("error[import_cycle]"));
    assert!(sandbox.dslx(&["check", "f.x"]).failure(1).contains("error[recursion]"));
}
