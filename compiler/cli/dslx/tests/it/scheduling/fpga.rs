//! What Yosys and nextpnr make of the Verilog for FPGAs.

use std::path::Path;

use super::*;

const MULTIPLY_ADD: &str = "fn main(a: s16, b: s16, c: s32) -> s32 { a as s32 * b as s32 + c }";

fn build(sandbox: &Sandbox, source: &str, flags: &[&str]) {
    let common = ["build", "chip.x", "--use_system_verilog=false", "-o", "chip.v"];
    sandbox.write("chip.x", source).dslx(&[&common, flags].concat()).success();
}

/// The figure after `name: ` in the output of `dslx synthesise`.
fn figure(report: &str, name: &str) -> f64 {
    report
        .lines()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn a_product_becomes_one_dsp_block() {
    for (target, synthesis, block) in [
        ("xc7", "synth_xilinx -family xc7 -noiopad -run :fine", "DSP48E1"),
        ("ice40", "synth_ice40 -dsp -run :map_ram", "SB_MAC16"),
        ("ecp5", "synth_ecp5 -run :map_ram", "MULT18X18D"),
    ] {
        let sandbox = Sandbox::new();
        build(&sandbox, MULTIPLY_ADD, &[&format!("--target={target}"), "--pipeline_stages=2"]);
        let script = format!(
            "read_verilog chip.v; {synthesis} -top chip; \
             select -assert-count 1 chip/t:{block}; select -assert-none chip/t:$mul chip/t:$macc"
        );
        sandbox.run(Path::new("yosys"), &["-q", "-p", &script], "").success();
    }
}

#[test]
fn an_adder_is_routed_about_as_fast_as_its_model_says() {
    let sandbox = Sandbox::new();
    let flags =
        ["--target=ice40", "--pipeline_stages=1", "--output_schedule_path=schedule.textproto"];
    build(&sandbox, "fn main(a: u24, b: u24) -> u24 { a + b }", &flags);
    let report = sandbox.dslx(&["synthesise", "chip.v", "--target=ice40"]).success();
    let counts = ["luts", "flip_flops", "dsp_blocks", "area"].map(|name| figure(&report, name));
    assert_eq!(counts, [24.0, 72.0, 0.0, 60.0]);
    let mut schedules =
        PackageScheduleProto::from_text(&sandbox.read("schedule.textproto")).unwrap().schedules;
    let predicted = schedules.remove(0).value.unwrap().target_clock_period_ps() as f64;
    let ratio = figure(&report, "period_ps") / predicted;
    assert!((0.7..1.3).contains(&ratio), "{report}predicted: {predicted}");
}

#[test]
fn a_period_that_leaves_out_a_dsp_block_says_so() {
    let sandbox = Sandbox::new();
    let source = "fn main(a: u8, b: u8, c: u16) -> u16 { ((a as u16 * b as u16) ^ c) + c }";
    build(&sandbox, source, &["--pipeline_stages=1"]);
    let outcome = sandbox.dslx(&["synthesise", "chip.v", "--target=ice40"]);
    assert_has(&outcome.stderr, "times no path through");
    assert_eq!(figure(&outcome.success(), "dsp_blocks"), 1.0);
}

#[test]
fn an_fpga_becomes_a_model_that_the_scheduler_reads() {
    let sandbox = Sandbox::new();
    sandbox.dslx(&["characterise", "--target=ice40", "--quick_run", "-o", "own.delays"]).success();
    let model = sandbox.read("own.delays");
    // An UltraPlus takes 1.39 ns from the clock, and an adder has a LUT for each bit.
    assert_has(&model, "delay_model ice40\npaths           register=1390 chained_adder=");
    assert_has(model.split("area_model register=0.5").nth(1).unwrap(), "add             width=1 ");
    build(
        &sandbox,
        MULTIPLY_ADD,
        &["--target=ice40", "--delay_model=own.delays", "--clock_period_ps=25000"],
    );
}

#[test]
fn faults_of_synthesis_are_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("wire.v", "module through(input clk, input a, output b); assign b = a; endmodule\n");
    let cells = "--liberty=/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
    for (flags, code, message) in [
        (&[cells, "--top=through"][..], 1, "no path joins two flip-flops"),
        (&[cells, "--top=absent"], 1, "`yosys` failed"),
        (&[cells, "--top=a; shell"], 1, "a module's name must be letters"),
        (&[cells, "--top=through", "--dont_use=dff"], 1, "the libraries have no flip-flop"),
        (
            &["--target=ice40", "--top=through", "--nextpnr_path=./none"],
            1,
            "install the package `nextpnr-ice40`",
        ),
        (&["--target=virtex"], 2, "the targets are generic, asic, ecp5"),
    ] {
        assert_has(
            &sandbox.dslx(&[&["synthesise", "wire.v"], flags].concat()).failure(code),
            message,
        );
    }
}

#[test]
fn the_flip_flops_of_spare_stages_do_a_saturation() {
    let source = "fn main(a: u16, b: u16, c: u16, high: bool, low: bool) -> (u16, u16) {
        (if high { u16:0xffff } else if low { u16:0 } else { a }, b + c)
    }";
    let luts = |stages: &str| {
        let sandbox = Sandbox::new();
        build(&sandbox, source, &["--target=ice40", stages]);
        figure(&sandbox.dslx(&["synthesise", "chip.v", "--target=ice40"]).success(), "luts")
    };
    assert_eq!(["--pipeline_stages=1", "--pipeline_stages=2"].map(luts), [32.0, 16.0]);
}
