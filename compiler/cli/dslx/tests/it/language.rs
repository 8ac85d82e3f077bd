//! The programs in `tests/language` on every engine, and what only a command can show of the language.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

fn program(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/language").join(name);
    fs::read_to_string(path.with_extension("x")).unwrap()
}

fn passes_down_to_verilog(name: &str) {
    let (sandbox, text) = (Sandbox::new(), program(name));
    sandbox.write("m.x", &text).dslx(&["fmt", "--check", "m.x"]).success();
    let count = text.matches("\n#[test").count() + text.matches("\n#[quickcheck").count();
    for engine in ["--compare=interpreter", "--evaluator=ir-interpreter", "--evaluator=verilog"] {
        let log = sandbox.dslx(&["test", "m.x", engine]).failure(0);
        let summary = format!("] {count} test(s) ran; 0 failed; 0 skipped.\n");
        assert!(log.ends_with(&summary), "{engine}:\n{log}");
        assert!(!log.contains("is not compared") && !log.contains("warning["), "{engine}:\n{log}");
    }
}

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            passes_down_to_verilog(stringify!($name));
        }
    )*};
}

programs!(
    sum_types,
    sum_types_in_procs,
    patterns,
    derived,
    generic_reach,
    builtins,
    peek,
    single_value
);

/// What Icarus prints for a bench around the module that `dslx build` makes of `source`.
fn simulate(source: &str, flags: &[&str], bench: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", source).write("bench.sv", bench);
    sandbox.dslx(&[&["build", "m.x", "-o", "m.sv"], flags].concat()).success();
    sandbox
        .run(
            Path::new("iverilog"),
            &["-g2012", "-DSIMULATION", "-o", "bench", "m.sv", "bench.sv"],
            "",
        )
        .success();
    sandbox.run(Path::new("vvp"), &["-n", "bench"], "").success()
}

#[test]
fn a_sum_type_on_a_port_has_its_tag_above_a_shared_payload() {
    let source = "
        enum Op : u2 { Nop = 0, Short(u2) = 3, Long { a: u3, b: u2[2] } = 1 }
        fn main(op: Op) -> Op {
            match op {
                Op::Nop => Op::Long { a: 5, b: [1, 2] },
                Op::Long { b, .. } => Op::Short(b[0]),
                Op::Short(_) => Op::Nop,
            }
        }";
    let bench = r#"
        module bench;
          reg [8:0] op; wire [8:0] out;
          m dut(.op(op), .out(out));
          initial begin
            op = 9'b00_0000000; #1 $display("%b", out);
            op = 9'b01_111_00_10; #1 $display("%b", out);
            op = 9'b11_0000011; #1 $display("%b", out);
          end
        endmodule"#;
    let printed = simulate(source, &["--generator=combinational"], bench);
    assert_eq!(printed, "011011001\n110000010\n000000000\n");
}

#[test]
fn a_top_takes_its_parametrics_from_the_command_line() {
    let source = "
        const TAPS = u32:2;
        fn fir<W: u32, N: u32, T: type = uN[W]>(x: T[N]) -> T { for (tap, sum) in x { sum + tap }(0) }
        proc Echo<W: u32 = {4}> {
            a: chan<uN[W]> in;
            b: chan<uN[W]> out;
            config(a: chan<uN[W]> in, b: chan<uN[W]> out) { (a, b) }
            init { () }
            next(state: ()) { let (tok, x) = recv(join(), a); send(tok, b, x); }
        }";
    let bench = r#"
        module bench;
          wire [3:0] out;
          fir_4_TAPS_1 dut(.x(12'h975), .out(out));
          initial #1 $display("%0d", out);
        endmodule"#;
    let flags = ["--top=fir<4, {TAPS + 1}>", "--generator=combinational"];
    assert_eq!(simulate(source, &flags, bench), "5\n");

    let sandbox = Sandbox::new();
    sandbox.write("m.x", source);
    let ir = |top: &str| sandbox.dslx(&["ir", "m.x", "--top", top]);
    assert!(ir("Echo<9>").success().contains("top proc __m__Echo_0__9_next<_a: bits[9] in"));
    assert!(ir("Echo").success().contains("_a: bits[4] in"));
    assert!(ir("fir").failure(1).contains("--top='fir<8>'"));
    assert!(ir("fir<4>").failure(1).contains("cannot infer the parametric `N`"));
    assert!(ir("fir<4, 2").failure(1).contains("--top:1:9"));
    assert!(ir("TAPS<1>").failure(1).contains("`TAPS<1>` is a constant"));
}

#[test]
fn a_quickcheck_with_no_cases_fails() {
    let source =
        "enum Never {} #[quickcheck(exhaustive)] fn holds(x: u4, y: (Never, u1)) -> bool { false }";
    let log = Sandbox::new().write("m.x", source).dslx(&["test", "m.x"]).failure(1);
    assert!(
        log.contains("`holds` has no cases") && log.contains("`(Never, u1)` has no values"),
        "{log}"
    );
}

#[test]
fn an_exhaustive_quickcheck_tries_each_value_of_a_sum_type_once() {
    let source = "
        enum E { A, B(u2), C { x: u1, y: u1[2] } }
        #[quickcheck(exhaustive)] fn holds(e: E) -> bool { e != (E::C { x: 1, y: [1, 1] }) }";
    let log = Sandbox::new().write("m.x", source).dslx(&["test", "m.x"]).failure(1);
    assert!(
        log.contains("e = E::C { x: true, y: [true, true] }") && log.contains("case 13 of 13"),
        "{log}"
    );
}

#[test]
fn each_comparing_assertion_says_what_failed() {
    for (call, message) in [
        ("assert_ne((u8:1,), (1,))", "`assert_ne` failed: both are (u8:1,)"),
        ("assert_le(s8:1, -1)", "`assert_le` failed: s8:1 is greater than s8:-1"),
        ("assert_gt(u8:1, 1)", "`assert_gt` failed: u8:1 is not greater than u8:1"),
        ("assert_ge(s8:-1, 1)", "`assert_ge` failed: s8:-1 is less than s8:1"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("m.x", format!("#[test] fn fails() {{ {call} }}"));
        assert!(sandbox.dslx(&["test", "m.x"]).failure(1).contains(message), "{call}");
        let log = sandbox.dslx(&["test", "m.x", "--evaluator=ir-interpreter"]).failure(1);
        assert!(log.contains(&format!("Assertion failure via {}", &call[..9])), "{log}");
    }
}

#[test]
fn a_new_warning_fails_a_build_only_if_it_is_asked_to() {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", "import std;");
    assert!(sandbox.dslx(&["check", "m.x"]).failure(0).contains("warning[unused_import]"));
    let asked = sandbox.dslx(&["check", "m.x", "--enable_warnings=unused_import"]);
    assert!(asked.failure(1).contains("error[unused_import]"));
}

#[test]
fn hints_do_not_lead_to_wrong_hardware() {
    let check = |source: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("lamp.x", "pub enum L : u1 { OFF = 0, ON = 1 }").write("m.x", source);
        sandbox.dslx(&["check", "m.x"]).failure(1)
    };
    let log = check("import lamp as l; fn f(x: l::L) -> u8 { match x { ON => 1, OFF => 0 } }");
    assert!(
        log.contains("write `l::L::ON`")
            && log.contains("write `l::L::OFF`")
            && !log.contains("_ON"),
        "{log}"
    );
    let log =
        check("const STOP = u8:1; fn f(x: u8) -> u8 { match (x, x) { (STPO, 0) => 1, _ => 0 } }");
    assert!(log.contains("compare with `STOP`") && !log.contains("_STPO"), "{log}");
    let log = check("struct P { x: u8 } fn f(p: P) { let P { x } = p; }");
    assert!(log.contains("P { x: _ }"), "{log}");
    let log =
        check("fn f(x: u8) -> u4 { for (i, a) in s32:0..2 { a ^ x[i * 4:i * 4 + 4] }(u4:0) }");
    assert!(log.contains("`unroll_for!` or `const for`"), "{log}");
}

#[test]
fn one_file_imported_by_two_paths_is_named_as_such() {
    let sandbox = Sandbox::new();
    sandbox.write("ip/modes.x", "pub enum M : u1 { A = 0 }");
    sandbox.write("m.x", "import modes; import ip.modes as same; const X: same::M = modes::M::A;");
    let log = sandbox.dslx(&["check", "m.x", "--dslx_path=ip"]).failure(1);
    assert!(log.contains("imported as both `ip.modes` and `modes`"), "{log}");
}

#[test]
fn traces_name_enums_and_variants_on_every_engine() {
    let source = r#"
        enum Mode : s2 { IDLE = 0, BUSY = -1, WORKING = -1 }
        enum Only { It(u1) }
        enum Op { Nop, Set(Mode, s3[2]), Nest { inner: Only, rest: (u2,) } }
        fn main(mode: Mode, op: Op) -> Mode { trace_fmt!("{} is 100% {:x}.", (mode, Mode::IDLE), op); mode }
        #[test]
        fn shows() {
            main(Mode::BUSY, Op::Nop);
            main(Mode::IDLE, Op::Set(Mode::BUSY, [1, 2]));
            main(Mode::IDLE, Op::Nest { inner: Only::It(1), rest: (3,) });
        }"#;
    let lines = [
        "(Mode::BUSY, Mode::IDLE) is 100% Op::Nop.\n",
        "(Mode::IDLE, Mode::IDLE) is 100% Op::Set(Mode::BUSY, [1, 2]).\n",
        "(Mode::IDLE, Mode::IDLE) is 100% Op::Nest { inner: Only::It(1), rest: (3,) }.\n",
    ];
    let sandbox = Sandbox::new();
    sandbox.write("m.x", source);
    for engine in ["--evaluator=dslx-interpreter", "--evaluator=ir-interpreter"] {
        let log = sandbox.dslx(&["test", "m.x", engine]).failure(0);
        assert!(lines.iter().all(|line| log.contains(line)), "{engine}:\n{log}");
    }
    let bench = "
        module bench;
          reg [1:0] mode; reg [9:0] op;
          m dut(.mode(mode), .op(op), .out());
          initial begin
            #1 {mode, op} = {2'b11, 10'b0};
            #1 {mode, op} = {2'b00, 10'b01_11_010_001};
            #1 {mode, op} = {2'b00, 10'b10_00000_1_11};
            #1 {mode, op} = {2'b01, 10'b11_00000000};
          end
        endmodule";
    let printed = simulate(source, &["--generator=combinational"], bench);
    assert_eq!(printed, lines.concat() + "(Mode::1, Mode::IDLE) is 100% Op::3.\n");
}

#[test]
fn the_verilog_evaluator_takes_one_instance_as_its_top() {
    let sandbox = Sandbox::new();
    let source = "fn twice<N: u32>(x: uN[N]) -> uN[N] { x + x } #[test] fn doubles() { assert_eq(twice(u4:3), 6); }";
    let test =
        |top| sandbox.write("m.x", source).dslx(&["test", "m.x", "--evaluator=verilog", top]);
    test("--top=twice<{2 + 2}>").failure(0);
    assert!(test("--top=twice<5>").failure(1).contains("no test calls or spawns `twice<5>`"));
}
