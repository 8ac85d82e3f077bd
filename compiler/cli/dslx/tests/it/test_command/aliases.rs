//! `--evaluator=verilog --top` with a proc alias.

use crate::sandbox::Sandbox;

const CLASSIC: &str = "
pub proc Add<N: u8> {
    i: chan<u8> in;
    o: chan<u8> out;
    config(i: chan<u8> in, o: chan<u8> out) { (i, o) }
    init { () }
    next(state: ()) { let (tok, v) = recv(join(), i); send(tok, o, v + N); }
}
pub proc Add1 = Add<u8:1>;
pub proc Add3 = Add<u8:3>;
";

/// Only one of its two procs is `Add1`, so Verilog for that alias must not stand in for both.
fn test(prefix: &str) -> String {
    format!(
        r#"
        #[test_proc]
        proc Adds {{
            i: chan<u8> out;
            o: chan<u8> in;
            done: chan<bool> out;
            config(done: chan<bool> out) {{
                let (i, a) = chan<u8>("i");
                let (b, c) = chan<u8>("middle");
                let (d, o) = chan<u8>("o");
                spawn {prefix}Add1(a, b);
                spawn {prefix}Add<u8:10>(c, d);
                (i, o, done)
            }}
            init {{ () }}
            next(state: ()) {{ let (tok, v) = recv(send(join(), i, u8:7), o); send(tok, done, v == u8:18); }}
        }}"#
    )
}

#[test]
fn an_alias_stands_for_the_instances_with_its_parametrics() {
    let sandbox = Sandbox::new();
    sandbox.write("lib.x", CLASSIC).write("same.x", CLASSIC.to_owned() + &test(""));
    sandbox.write("other.x", "import lib;".to_owned() + &test("lib::"));
    let run = |line: &str| sandbox.dslx(&Vec::from_iter(line.split_whitespace()));
    for top in ["Add1", "Add3"] {
        run(&format!("build lib.x --top={top} -o {top}.sv --output_signature_path={top}.sig"))
            .success();
    }
    for file in ["same.x", "other.x"] {
        let test = |flags: &str| run(&format!("test {file} --evaluator=verilog {flags}"));
        test("--top=Add1 --verilog_file=Add1.sv --signature_file=Add1.sig").success();
        let wrong = test("--top=Add1 --verilog_file=Add3.sv --signature_file=Add3.sig").failure(1);
        assert!(wrong.contains("1 failed"), "{wrong}");
        assert!(test("--top=Add3").failure(1).contains("no test calls or spawns `Add3`"));
    }
    run("test same.x --evaluator=verilog --top=Add1").success();
}

#[test]
fn so_does_the_alias_of_a_proc_with_an_impl() {
    let source = r#"#![feature(explicit_state_access)]
        #![feature(generics)]
        proc Add<N: u8> { i: chan<u8> in, o: chan<u8> out }
        impl Add<N> {
            fn new(i: chan<u8> in, o: chan<u8> out) -> Self { Add { i, o } }
            fn next(self) { let (tok, v) = recv(join(), self.i); send(tok, self.o, v + N); }
        }
        pub proc Add1 = Add<u8:1>;
        pub proc Add3 = Add<u8:3>;"#;
    let spawning = test("")
        .replace("spawn Add1(a, b);", "Add1::new(a, b).spawn();")
        .replace("spawn Add<u8:10>(c, d);", "Add<u8:10>::new(c, d).spawn();");
    let sandbox = Sandbox::new();
    sandbox.write("m.x", source.to_owned() + &spawning);
    let test = |top| sandbox.dslx(&["test", "m.x", "--evaluator=verilog", "--top", top]);
    test("Add1").success();
    assert!(test("Add3").failure(1).contains("no test calls or spawns `Add3`"));
}
