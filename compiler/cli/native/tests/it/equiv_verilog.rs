//! `dslx equiv` with the hardware of a function on either side. These tests need Yosys.

use crate::sandbox::{Outcome, Sandbox};

/// Its ports have every kind of layout, and its result comes from a table, a division and an array.
const SOURCE: &str = "
const TABLE = for (i, table) in u32:0..u32:40 { update(table, i, (i * i) as u5) }(u5[40]:[0, ...]);
fn mix(pair: (u4, s4), row: u3[3], reg: u6, nothing: ()) -> (u4, s4[2], u5, u3) {
    let (a, b) = pair;
    (a / (reg as u4) + a, [b * b, b >> row[0]], TABLE[reg], row[a as u2])
}";

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.dslx(&Vec::from_iter(line.split_whitespace()))
}

fn built(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mix.x", SOURCE);
    run(&sandbox, &format!("build mix.x -o mix.sv --output_signature_path=mix.sig {flags}"))
        .success();
    sandbox
}

/// Makes `changed.sv` from `mix.sv`.
#[track_caller]
fn change(sandbox: &Sandbox, old: &str, new: &str) {
    let text = sandbox.read("mix.sv");
    assert!(text.contains(old), "{text}");
    sandbox.write("changed.sv", text.replacen(old, new, 1));
}

#[track_caller]
fn refuted(sandbox: &Sandbox, line: &str) -> String {
    let outcome = run(sandbox, line);
    assert!(
        outcome.code == 1 && outcome.stdout.starts_with("Verified NOT equivalent; "),
        "{outcome:?}"
    );
    outcome.stdout
}

fn proof(interface: &str) -> String {
    format!("Verified equivalent\nThe hardware is taken to have {interface}.\n")
}

#[test]
fn every_interface_is_proved_from_its_signature_its_flags_or_itself() {
    let cases = [
        ("--generator=combinational", "latency 0"),
        ("--pipeline_stages=1 --noflop_inputs --noflop_outputs --reset=rst", "latency 0"),
        ("--pipeline_stages=3 --target=asic --nouse_system_verilog", "latency 4"),
        (
            "--pipeline_stages=2 --noflop_inputs --target=ice40 --reset=rst_n --reset_active_low --reset_asynchronous",
            "latency 2, active-low reset `rst_n`",
        ),
        (
            "--pipeline_stages=2 --reset=rst --clock_enable=ce --input_valid_signal=go --output_valid_signal=done --add_idle_output",
            "latency 3, reset `rst`, clock enable `ce`, valid input `go`, valid output `done`, idle output `idle`",
        ),
        ("--pipeline_stages=2 --input_valid_signal=go", "latency 3, valid input `go`"),
        ("--pipeline_stages=2 --manual_load_enable_signal=load", "latency 3, load enables `load`"),
    ];
    for (flags, interface) in cases {
        let sandbox = built(flags);
        // A valid input is guessed only from the source, or from a valid output.
        let source = if interface.ends_with("valid input `go`") { "--source=mix.x" } else { "" };
        for line in ["mix.x mix.sv", &format!("mix.sv mix.sv {source}")] {
            assert_eq!(
                run(&sandbox, &format!("equiv {line}")).success(),
                proof(interface),
                "{flags}"
            );
        }
        let stated = run(&sandbox, "equiv mix.sv mix.x --signature_file=mix.sig").success();
        assert_eq!(stated, run(&sandbox, &format!("equiv mix.x mix.sv {flags}")).success());
        assert!(stated.contains(interface), "{stated}");
    }
}

#[test]
fn dslx_ir_blocks_and_verilog_mix() {
    let sandbox = built("--pipeline_stages=2 --output_block_ir_path=block.ir");
    sandbox.write("mix.ir", run(&sandbox, "ir mix.x --top=mix").success());
    run(&sandbox, "build mix.x --pipeline_stages=2 --target=asic --module_name=gates -o gates")
        .success();
    for line in [
        "mix.x mix.ir --top=mix",
        "mix.ir mix.sv --top=__mix__mix",
        "block.ir mix.x",
        "mix.sv block.ir",
        "gates mix.sv",
        "gates mix.sv --source=mix.x --top=mix",
    ] {
        assert!(
            run(&sandbox, &format!("equiv {line}")).success().starts_with("Verified equivalent\n"),
            "{line}"
        );
    }
}

#[test]
fn a_difference_comes_with_typed_values_and_only_what_it_needs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.x",
        "fn f(x: u8[2]) -> (u8, u1) { (x[0] + x[1], u1:0) } fn other(x: u1) -> u1 { x }",
    );
    let module = |result: &str| {
        format!(
            "module f(input clk, input [15:0] x, output reg [8:0] out);\n\
             always @(posedge clk) out <= {{x[7:0] + x[15:8], {result}}};\nendmodule"
        )
    };
    let first_lines = "Verified NOT equivalent; results differ for input: [bits[8]:0x34, bits[8]:0x12]\n  \
        f.x: (bits[8]:0x46, bits[1]:0x0)\n  f.v: (bits[8]:0x46, bits[1]:0x1)\n";
    let rest = "That is in a run where all other data is zero, but for this:\n  f.v: ";
    let cases = [
        ("x == 16'h1234", String::new()),
        (
            "x == 16'h1234 && 1'bx",
            format!(
                "{rest}in cycle 0, an `x` or `z` at f.v:2 is undefined, and gives bits[1]:0x1\n"
            ),
        ),
        ("x == 16'h1234 && out == 9'h7", format!("{rest}`out` starts as bits[9]:0x7\n")),
    ];
    for (result, circumstances) in cases {
        sandbox.write("f.v", module(result));
        let expected =
            format!("{first_lines}{circumstances}The hardware is taken to have latency 1.\n");
        assert_eq!(
            refuted(&sandbox, "equiv f.x f.v --pipeline_stages=1 --noflop_inputs"),
            expected
        );
    }
    let error = run(&sandbox, "equiv f.x f.v").failure(1);
    assert!(error.contains("never cease to depend on the registers"), "{error}");
}

#[test]
fn a_changed_operator_is_refuted_against_the_source_and_the_earlier_copy() {
    let sandbox = built("--pipeline_stages=3");
    change(&sandbox, " + ", " - ");
    for line in ["mix.x changed.sv", "changed.sv mix.sv", "mix.sv changed.sv --source=mix.x"] {
        assert!(refuted(&sandbox, &format!("equiv {line}")).contains("results differ"), "{line}");
    }
}

#[test]
fn the_latency_is_checked() {
    let sandbox = built("--pipeline_stages=2");
    run(&sandbox, "build mix.x --pipeline_stages=3 -o late.sv").success();
    run(&sandbox, "build mix.x --pipeline_stages=1 -o early.sv").success();
    for (file, latency) in [("late.sv", 4), ("early.sv", 2)] {
        for other in [
            "mix.x --signature_file=mix.sig",
            "mix.x --pipeline_stages=2",
            "mix.sv --signature_file=mix.sig",
        ] {
            let report = refuted(&sandbox, &format!("equiv {file} {other}"));
            assert!(
                report.ends_with(&format!("By its registers, {file} has latency {latency}.\n")),
                "{report}"
            );
        }
        refuted(&sandbox, &format!("equiv mix.sv {file}"));
    }
}

#[test]
fn each_control_port_is_checked() {
    let valid = "--reset=rst --input_valid_signal=go --output_valid_signal=done";
    let cases = [
        (
            valid,
            "p1_valid <= p0_valid",
            "p1_valid <= 1'b1",
            "`done` is not `go` delayed by 3 cycle(s)",
        ),
        (
            valid,
            "p0_valid <= 1'b0",
            "p0_valid <= go",
            "a reset in cycle 0 does not keep `done` low from cycle 1 to 3",
        ),
        (
            &format!("{valid} --add_idle_output"),
            "assign idle = ",
            "assign idle = go | ",
            "`idle` does not say",
        ),
        ("--clock_enable=ce", "if (ce)", "if (1)", "a register changes while `ce` is low"),
        (
            "--manual_load_enable_signal=load",
            "load[1]",
            "load[1] | load[2]",
            "rank 1 changes while bit 1 of `load` is low",
        ),
    ];
    for (flags, old, new, fault) in cases {
        let sandbox = built(&format!("--pipeline_stages=2 {flags}"));
        change(&sandbox, old, new);
        for line in ["mix.x changed.sv --signature_file=mix.sig", "changed.sv mix.sv"] {
            let report = refuted(&sandbox, &format!("equiv {line}"));
            assert!(report.contains(fault), "{report}");
        }
    }
}

#[test]
fn a_parameter_that_is_named_like_a_control_is_compared() {
    let sandbox = Sandbox::new();
    for flags in
        ["", "--noflop_inputs", "--noflop_inputs --pipeline_stages=2 --input_valid_signal=go"]
    {
        for (name, cleared) in [("one", 0), ("other", 1)] {
            let body = format!(
                "if reset {{ u4:{cleared} }} else if valid {{ count + u4:1 }} else {{ count }}"
            );
            sandbox.write(
                "step.x",
                format!("fn step(reset: bool, valid: bool, count: u4) -> u4 {{ {body} }}"),
            );
            run(&sandbox, &format!("build step.x -o {name}.sv {flags}")).success();
        }
        refuted(&sandbox, &format!("equiv one.sv other.sv {flags}"));
        refuted(&sandbox, "equiv one.sv step.x");
    }
}

#[test]
fn a_reset_that_is_said_to_be_asynchronous_must_be() {
    let flags = "--reset=rst --input_valid_signal=go --output_valid_signal=done";
    let line = format!("equiv mix.x mix.sv {flags} --reset_asynchronous");
    run(&built(&format!("{flags} --reset_asynchronous")), &line).success();
    assert!(refuted(&built(flags), &line).contains("in cycle 0, `done` is bits[1]:0x1"));
}

#[test]
fn ports_and_flags_that_do_not_fit_are_errors() {
    let sandbox = built("--reset=clear");
    sandbox.write("narrow.x", "fn mix(pair: u7, row: u9, reg: u6) -> u20 { u20:0 }");
    sandbox.write("empty.v", "module mix(output out); assign out = 0; endmodule");
    let cases = [
        ("mix.x mix.sv", 1, "the input `clear` is no parameter"),
        ("mix.x mix.sv --reset=rst", 1, "`mix` has no input `rst` of 1 bit(s) to be its reset"),
        (
            "narrow.x mix.sv --reset=clear",
            1,
            "the port `pair` is bits[8], but the parameter `pair` is bits[7]",
        ),
        ("mix.sv empty.v", 1, "the ports differ: only the first has an input `clear`"),
        ("mix.sv mix.sv --top=absent", 1, "has no module `absent`; it has `mix`"),
        ("mix.x mix.sv --module_name=absent", 1, "has no such module"),
        ("mix.x mix.sv --yosys_path=absent", 1, "cannot find `absent`"),
        ("mix.x mix.sv --compare_assertions", 2, "not for hardware"),
        ("mix.x mix.sv --source=mix.x", 2, "--source is for"),
        ("mix.x mix.x --signature_file=mix.sig", 2, "neither side is"),
    ];
    for (line, code, expected) in cases {
        let error = run(&sandbox, &format!("equiv {line}")).failure(code);
        assert!(error.contains(expected), "{line}: {error}");
    }
}

#[test]
fn valid_bits_may_share_one_register() {
    let sandbox = Sandbox::new();
    sandbox.write("f.x", "fn f(x: u4) -> u4 { !x }").write(
        "f.v",
        "module f(input clk, reset_n, go, input [3:0] x, output reg [3:0] y, output done);
           reg [1:0] valid; reg [3:0] held;
           always @(posedge clk) valid <= reset_n ? {valid[0], go} : 2'b0;
           always @(posedge clk) begin if (go) held <= x; if (valid[0]) y <= 4'hf - held; end
           assign done = valid[1];
         endmodule",
    );
    let interface = "latency 2, active-low reset `reset_n`, valid input `go`, valid output `done`";
    assert_eq!(run(&sandbox, "equiv f.x f.v").success(), proof(interface));
}

#[test]
fn another_clock_or_a_guessed_valid_input_gives_no_proof() {
    let sandbox = Sandbox::new();
    for (name, clock, next) in
        [("holds", "clk", "q"), ("clears", "clk", "0"), ("other", "tick", "0")]
    {
        let text = format!(
            "module m(input clk, tick, we, input [3:0] a, output reg [3:0] y); reg [3:0] q;
               always @(posedge {clock}) begin q <= we ? a : {next}; y <= q; end
             endmodule"
        );
        sandbox.write(&format!("{name}.v"), text);
    }
    sandbox.write("m.sig", "clock_name: \"clk\" pipeline { latency: 2 }");
    let cases = [
        ("clears.v other.v", "that of `other.v` is `tick`, not `clk`"),
        ("other.v other.v --signature_file=m.sig", "the clocks differ"),
        ("holds.v clears.v", "give --input_valid_signal=we"),
    ];
    for (line, expected) in cases {
        let error = run(&sandbox, &format!("equiv {line}")).failure(1);
        assert!(error.contains(expected), "{line}: {error}");
    }
    run(&sandbox, "equiv holds.v clears.v --input_valid_signal=we").success();
}

#[test]
fn paired_rows_of_a_divider_are_proved() {
    let sandbox = Sandbox::new();
    sandbox.write("a.x", "fn main(n: u18, d: u18) -> (u18, u18) { (n / d, n % d) }");
    run(&sandbox, "build a.x --target=asic --pipeline_stages=2 -o a.sv").success();
    assert!(sandbox.read("a.sv").contains("p0_d[17:1]"), "the rows share a triple");
    assert_eq!(run(&sandbox, "equiv a.x a.sv").success(), proof("latency 3"));
}
