//! Functions, and the flags that shape their modules.

use dslx_eval::FunctionEvaluator;
use dslx_ir::Top;

use super::*;

const MAC: &str = "fn main(a: u8, b: u8, c: u8) -> u8 { let product = a * b; product + c }";
const VALID: &str = "--input_valid_signal=go --output_valid_signal=done";

#[test]
fn every_operation_agrees_with_the_interpreter() {
    let source = design_file("operations.x");
    let package = convert(&source, "main");
    let Some(Top::Function(top)) = package.top else { panic!("the top is a function") };
    let shapes = [
        "--generator=combinational --opt_level=0".to_owned(),
        "--generator=combinational --nouse_system_verilog --separate_lines".to_owned(),
        format!("--pipeline_stages=4 --opt_level=2 --noreset_data_path {VALID}"),
        "--pipeline_stages=3 --manual_load_enable_signal=en --randomize_order_seed=5 --max_inline_depth=50".to_owned(),
    ];
    for (seed, flags) in (0..).zip(shapes) {
        let (mut function, random) = (build(&source, &flags).function(), &mut seeded(seed));
        let mut arguments =
            || function.parameter_types().map(|ty| random_value(ty, random)).collect();
        let calls: Vec<Vec<Value>> = (0..60).map(|_| arguments()).collect();
        for (call, got) in calls.iter().zip(function.run(&calls).unwrap()) {
            assert_eq!(
                got,
                FunctionEvaluator::new(&package, top).run(call).unwrap(),
                "{flags}: {call:?}"
            );
        }
    }
}

#[test]
fn the_generator_and_the_flops_set_the_latency() {
    let combinational = build(MAC, "--generator=combinational");
    assert_eq!(combinational.ports(), ["a", "b", "c", "out"]);
    assert_eq!((combinational.register_bits(), combinational.call(&[3, 4, 5])), (0, Ok(17)));
    for (flags, latency) in [
        ("", 4),
        ("--noflop_inputs", 3),
        ("--noflop_outputs", 3),
        ("--noflop_inputs --noflop_outputs", 2),
    ] {
        let built = build(MAC, &format!("--pipeline_stages=3 {flags}"));
        let mut bench = built.bench();
        let outputs: Vec<_> = (0..=latency)
            .map(|_| step(&mut bench, &[("a", 3), ("b", 4), ("c", 5)], ["out"])[0])
            .collect();
        assert_eq!(outputs[latency - 1..], [None, Some(17)], "{flags}");
        assert_eq!(built.latency(), latency as i64);
    }
}

#[test]
fn names_come_from_the_flags_and_the_source() {
    let built = build(
        MAC,
        &format!("--module_name=mac --output_port_name=y --reset=clear --opt_level=2 {VALID}"),
    );
    built.has("module mac(").has("wire [7:0] product = p0_a * p0_b;");
    assert_eq!(built.ports(), ["clk", "clear", "go", "a", "b", "c", "done", "y"]);
    build(MAC, "").has("module m(");
    assert!(refusal(MAC, "--module_name=wire", 2).contains("not a Verilog name"));
    assert!(refusal(MAC, "--output_port_name=clk", 2).contains("both name a port"));
}

#[test]
fn top_picks_the_function() {
    let ir = "package p
        fn same(a: bits[8]) -> bits[8] { ret r: bits[8] = identity(a) }
        top fn negate(a: bits[8]) -> bits[8] { ret r: bits[8] = neg(a) }";
    assert_eq!(build(ir, "--pipeline_stages=1").call(&[1]), Ok(255));
    assert_eq!(build(ir, "--pipeline_stages=1 --top=same").call(&[1]), Ok(1));
    assert!(refusal(ir, &format!("--pipeline_stages=1 {VALID}"), 1).contains("needs --reset"));
}

#[test]
fn a_first_field_is_the_highest_and_a_first_element_the_lowest() {
    let built =
        build("fn main(a: u4, b: u4) -> (u4, u4[2]) { (!a, [a, b]) }", "--generator=combinational");
    assert!(built.has("{~a, b, a}").call(&[1, 2]) == Ok(0xe21));
}

#[test]
fn valid_follows_the_data_and_idle_shows_an_empty_pipeline() {
    let mut bench = build(MAC, &format!("{VALID} --add_idle_output")).bench();
    bench.reset().unwrap();
    let mut cycle = |go, a| {
        step(&mut bench, &[("go", go), ("a", a), ("b", 2), ("c", 1)], ["done", "out", "idle"])
            .map(Option::unwrap)
    };
    let seen = [cycle(0, 9), cycle(1, 3), cycle(0, 9), cycle(0, 9), cycle(0, 9)];
    assert_eq!(seen, [[0, 0, 1], [0, 0, 0], [0, 0, 0], [1, 7, 0], [0, 7, 1]]);
    assert!(refusal(MAC, "--output_valid_signal=done", 2).contains("needs --input_valid_signal"));
    assert!(
        build(MAC, &format!("--generator=combinational {VALID}"))
            .messages
            .contains("--input_valid_signal has no effect")
    );
}

#[test]
fn each_load_enable_holds_one_rank_of_registers() {
    let mut bench = build(MAC, "--manual_load_enable_signal=en").bench();
    let mut cycle =
        |en, a| step(&mut bench, &[("en", en), ("a", a), ("b", 1), ("c", 0)], ["out"])[0];
    let seen = [
        cycle(0b01, 5),
        cycle(0b10, 6),
        cycle(0b01, 7),
        cycle(0b00, 8),
        cycle(0b10, 9),
        cycle(0, 0),
    ];
    assert_eq!(seen, [None, None, Some(5), Some(5), Some(5), Some(7)]);
}

#[test]
fn reset_flags_choose_level_timing_and_reach() {
    // The output in the cycle of the reset, and in the next.
    let during_reset = |flags: &str, active: u64| {
        let mut bench = build(MAC, &format!("--reset=r {flags}")).bench();
        let mut cycle = |r| step(&mut bench, &[("r", r), ("a", 1), ("b", 1), ("c", 1)], ["out"])[0];
        let [_, _, during, after] = [1 - active, 1 - active, active, 1 - active].map(&mut cycle);
        [during.unwrap(), after.unwrap()]
    };
    assert_eq!(during_reset("", 1), [2, 0]);
    assert_eq!(during_reset("--reset_active_low", 0), [2, 0]);
    assert_eq!(during_reset("--reset_asynchronous", 1), [0, 0]);
    assert_eq!(during_reset("--reset_asynchronous --reset_active_low", 0), [0, 0]);
    assert_eq!(during_reset("--noreset_data_path", 1), [2, 2]);
}

#[test]
fn only_bits_that_are_read_later_get_registers() {
    let built = build("fn main(a: u32, b: u32) -> u8 { a[8:16] ^ b[0:8] }", "--noflop_outputs");
    assert_eq!((built.register_bits(), built.call(&[0x1200, 0x3])), (16, Ok(0x11)));
}

#[test]
fn bounds_checking_clamps_an_index() {
    let source = "fn main(table: u8[4], at: u8) -> u8 { table[at] }";
    let at = |flags: &str, at| {
        build(source, &format!("--opt_level=2 {flags}")).call(&[0x4433_2211, at]).unwrap()
    };
    assert_eq!([at("", 1), at("", 5)], [0x22, 0x44]);
    assert_eq!(
        [at("--noarray_index_bounds_checking", 1), at("--noarray_index_bounds_checking", 5)],
        [0x22, 0x22]
    );
}

#[test]
fn opt_level_decides_whether_operators_stay() {
    let source = "fn main(a: u16, b: u16, c: u16, d: u16) -> u16 { a * b + c + d }";
    build(source, "--opt_level=2").has(" * ");
    assert_ne!(build(source, "--opt_level=2").verilog, build(source, "").verilog);
    assert_eq!(build(source, "").call(&[3, 4, 5, 6]), Ok(23));
}

#[test]
fn a_period_in_the_unit_model_counts_the_designs_own_operations() {
    let source = "fn main(a: u32, b: u32) -> u32 { a * b + a }";
    assert_eq!(
        build(source, "--delay_model=unit --clock_period_ps=1 --noflop_inputs --noflop_outputs")
            .latency(),
        1
    );
}

#[test]
fn rebuilt_arithmetic_never_misses_a_clock_that_operators_meet() {
    let least = "fn least(a: u13, b: u13) -> u13 { if a < b { a } else { b } }";
    let step = "x + least(least(u13:4096 - x, limit), x >> 2)";
    let function = format!("{least} fn main(x: u13, limit: u13) -> u13 {{ {step} }}");
    let proc = format!(
        "{least} proc P {{ a: chan<u13> in; y: chan<u13> out; config(a: chan<u13> in, y: chan<u13> out) {{ (a, y) }} init {{ u13:1 }}
            next(x: u13) {{ let (tok, limit) = recv(join(), a); send(tok, y, x); {step} }} }}"
    );
    for source in [function, proc] {
        let search = "--pipeline_stages=1 --opt_level=2 --clock_period_ps=1 --recover_after_minimizing_clock";
        let messages = build(&source, search).messages;
        let period = messages.split_once("using ").unwrap().1.split(' ').next().unwrap();
        build(&source, &format!("--pipeline_stages=1 --clock_period_ps={period}"));
    }
}

#[test]
fn templates_replace_gates_and_partial_products() {
    let gate = "fn main(on: bool, a: u8) -> u8 { gate!(on, a) }";
    let built = build(gate, "--gate_format=isolate #({width}) {output}_cell (.z({output}), .en({condition}), .a({input}))")
        .with_library("module isolate #(parameter W = 1) (output [W-1:0] z, input en, input [W-1:0] a); assign z = en ? a : 99; endmodule");
    assert_eq!(
        [built.call(&[1, 7]), built.call(&[0, 7]), build(gate, "").call(&[0, 7])],
        [Ok(7), Ok(99), Ok(0)]
    );
    assert_eq!(
        build(gate, "--gate_format=wire [{width}-1:0] {output} = {input} + {condition}")
            .call(&[1, 7]),
        Ok(8)
    );
    assert!(refusal(gate, "--gate_format={size}", 2).contains("no placeholder {size}"));

    for (sign, name) in [("u", "umulp"), ("s", "smulp")] {
        let source = format!(
            "fn main(a: {sign}8, b: {sign}8) -> u8 {{ let (low, high) = {name}(a, b); low + high }}"
        );
        let format = "assign {output} = {input0} * {input1} + 1000 * {input0_width} * {input1_width} / {output_width} - 3999";
        assert_eq!(build(&source, "").call(&[3, 5]), Ok(15));
        assert_eq!(build(&source, &format!("--{name}_format={format}")).call(&[3, 5]), Ok(16));
    }
}

#[test]
fn extern_verilog_instantiates_the_users_module() {
    let source = r#"
        #[extern_verilog("swap #(.W({N})) {fn} (.a({pair.0}), .b({pair.1}), .x({return.0}), .y({return.1}));")]
        fn swap<N: u32>(pair: (uN[N], uN[N])) -> (uN[N], uN[N]) { pair }
        fn main(a: u4, b: u4) -> (u4, u4) { swap(swap(swap((a, b + u4:1)))) }"#;
    let library = "module swap #(parameter W = 1) (input [W-1:0] a, b, output [W-1:0] x, y); assign {x, y} = {b, a}; endmodule";
    for flags in ["--generator=combinational", "--pipeline_stages=3 --ffi_fallback_delay_ps=100"] {
        assert_eq!(
            build(source, flags).with_library(library).has("swap #(.W(").call(&[1, 2]),
            Ok(0x31)
        );
    }
}

#[test]
fn sv_types_name_the_ports_types() {
    let source = r#"
        #[sv_type("shapes::point_t")]
        struct Point { x: u4, y: u4 }
        fn main(p: Point) -> Point { Point { x: p.y, y: p.x } }"#;
    let library = "package shapes; typedef struct packed { logic [3:0] x; logic [3:0] y; } point_t; endpackage";
    let built = build(source, "").with_library(library);
    built.has("input shapes::point_t p,").has("output shapes::point_t out");
    built.sandbox.write("m.sv", &built.verilog);
    let lint = Command::new("verilator")
        .args(["--lint-only", "library.sv", "m.sv"])
        .current_dir(built.sandbox.path(""))
        .status();
    assert!(lint.unwrap().success());
    build(source, "--noemit_sv_types").lacks("point_t");
    build(source, "--nouse_system_verilog").lacks("point_t");

    let ir = run(&built.sandbox, "ir m.x", "--top=main --interface_proto_file=m.pb").success();
    let interface = built.sandbox.path("m.pb");
    build(&ir, "--pipeline_stages=1").lacks("point_t");
    build(&ir, &format!("--pipeline_stages=1 --ir_interface_proto={}", interface.display()))
        .has("input shapes::point_t p,");
}
