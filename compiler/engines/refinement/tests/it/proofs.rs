//! What is right is proved.

use dslx_refinement::{Design, Hardware, Verdict, compare};

use crate::build::{ANY_RATE, Program, design, read, verdict, verilog};

const STYLES: [&str; 5] = [
    "--pipeline_stages=3",
    "--pipeline_stages=2 --flop_inputs=false --flop_outputs=false --gate_recvs=false",
    "--pipeline_stages=4 --flop_inputs_kind=skid --flop_outputs_kind=skid --reset_data_path=false",
    "--pipeline_stages=6 --flop_inputs_kind=zerolatency --flop_outputs_kind=zerolatency --opt_level=2",
    "--pipeline_stages=2 --target=asic --reset=rst_n --reset_active_low --reset_asynchronous",
];

fn assert_all_proved(verdicts: impl Iterator<Item = (String, Verdict)>) {
    let failures = verdicts.filter(|(_, verdict)| *verdict != Verdict::Proved);
    let failures = Vec::from_iter(failures.map(|(case, verdict)| format!("{case}: {verdict:?}")));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn prove_blocks(names: &[&str], styles: &[&str]) {
    assert_all_proved(names.iter().flat_map(|name| {
        styles.iter().map(move |style| {
            let program = Program::named(name);
            let built = program.build(&format!("{ANY_RATE} {style}"));
            (
                format!("{name} {style}"),
                verdict(&design(&program.ir()), &design(&built.output.package)),
            )
        })
    }));
}

#[test]
fn state_and_conditions_in_every_style() {
    prove_blocks(&["totals", "serialiser", "rare_update"], &STYLES);
}

#[test]
fn several_operations_on_one_channel() {
    prove_blocks(&["two_receives", "exchange"], &STYLES);
}

#[test]
fn receives_that_do_not_wait() {
    // Without `--gate_recvs`, a receive that finds nothing does not give zero.
    let gated = Vec::from_iter(STYLES.into_iter().filter(|style| !style.contains("gate_recvs")));
    prove_blocks(&["arbiter"], &gated);
}

#[test]
fn networks() {
    let styles = [STYLES[0], STYLES[2], "--pipeline_stages=3 --fifo_module=xls_fifo_wrapper"];
    prove_blocks(&["networks:Chain", "networks:Diamond", "networks:Sometimes"], &styles);
}

#[test]
fn verilog_as_yosys_reads_it() {
    let names = [
        "totals",
        "client",
        "histogram",
        "delay_line",
        "two_receives",
        "exchange",
        "arbiter",
        "networks:Diamond",
    ];
    assert_all_proved(names.into_iter().map(|name| {
        let program = Program::named(name);
        (
            name.to_owned(),
            program.against_verilog(program.build(&format!("{ANY_RATE} {}", STYLES[0])).verilog()),
        )
    }));
}

#[test]
fn hardware_against_hardware_of_another_latency() {
    assert_all_proved(["totals", "serialiser", "networks:Chain"].into_iter().map(|name| {
        let [one, other] = [STYLES[2], STYLES[4]]
            .map(|style| Program::named(name).build(&format!("{ANY_RATE} {style}")));
        (name.to_owned(), verdict(&verilog(&read(one.verilog())), &design(&other.output.package)))
    }));
}

#[test]
fn the_order_of_the_ports_does_not_matter() {
    let program = Program::named("client");
    let module = read(program.build("--pipeline_stages=2").verilog());
    assert_eq!(verdict(&verilog(&module), &design(&program.ir())), Verdict::Proved);
}

#[test]
fn procs_against_procs() {
    let program = Program::named("totals");
    let rewritten =
        program.spoilt("word > u8:100", "!(word <= u8:100)").spoilt("word - u8:3", "word + u8:253");
    assert_eq!(verdict(&design(&program.ir()), &design(&rewritten.ir())), Verdict::Proved);
    // No bit of one state is a bit of the other.
    let counts_down = Program::named("arbiter")
        .spoilt("misses, has_other, missed", "misses, has_other, -missed")
        .spoilt("missed + u4:1", "missed - u4:1");
    assert_eq!(
        verdict(&design(&Program::named("arbiter").ir()), &design(&counts_down.ir())),
        Verdict::Proved
    );
}

#[test]
fn a_clock_enable_must_be_named() {
    let program = Program::named("networks:Chain");
    let built = program.build(&format!("{ANY_RATE} --pipeline_stages=2 --clock_enable=ce"));
    let (source, package, top) = (program.ir(), &built.output.package, built.output.top);
    let unnamed = verdict(&design(&source), &design(package));
    assert!(matches!(&unnamed, Verdict::Unknown(reason) if reason.contains("`ce`")), "{unnamed:?}");
    let held_high = Vec::from_iter(package.blocks[top].port_named("ce"));
    let named = Design::Hardware(Hardware { held_high, ..Hardware::new(package, top) });
    assert_eq!(verdict(&design(&source), &named), Verdict::Proved);
}

#[test]
fn other_channels_are_an_error() {
    let [one, other] = ["totals", "delay_line"].map(|name| Program::named(name).ir());
    let error = compare([&design(&one), &design(&other)], &Default::default()).unwrap_err();
    assert_eq!(error, "the two differ in the width or direction of channel `_output`");
}
