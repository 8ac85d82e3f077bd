//! What is wrong is refuted, or at least never proved.

use dslx_bits::Value;
use dslx_refinement::{Counterexample, Design, Fault, Options, Verdict, compare};

use crate::build::{ANY_RATE, Program, design, file, spoil, verdict};

#[track_caller]
fn refuted(verdict: Verdict) -> Counterexample {
    match verdict {
        Verdict::Refuted(counterexample) => counterexample,
        other => panic!("{other:?}"),
    }
}

/// The source against the blocks of a spoilt copy.
fn against_spoilt(name: &str, right: &str, wrong: &str) -> Verdict {
    let program = Program::named(name);
    let built = program.spoilt(right, wrong).build(&format!("{ANY_RATE} --pipeline_stages=3"));
    verdict(&design(&program.ir()), &design(&built.output.package))
}

#[test]
fn the_first_release_swapped_two_receives() {
    let found =
        refuted(Program::named("two_receives").against_verilog(&file("two_receives.0.1.0.sv")));
    assert_eq!((&*found.channel, found.agreed), ("_late", 0));
    let (Fault::Values([right, wrong]), (_, words)) = (&found.fault, &found.inputs[1]) else {
        panic!("{found}")
    };
    let place = |header: &Value| words.iter().position(|word| *word == header.elements()[0]);
    assert_eq!(place(right).map(|at| at + 1), place(wrong), "{found}");
}

#[test]
fn one_operator() {
    let changes = [
        ("totals", "word > u8:100", "word >= u8:100"),
        ("totals", "u16:7", "u16:6"),
        ("serialiser", "u32:9", "u32:8"),
        ("rare_update", "+ u6:5", "- u6:5"),
        ("delay_line", "word - line", "word + line"),
        ("delay_line", "place + u7:1", "place + u7:2"),
        ("histogram", "3, 9, ...", "3, 8, ..."),
        ("exchange", "more - word", "more + word"),
        ("networks:Chain", "sum + word", "sum ^ word"),
        ("networks:Diamond", "one - (other >> 1)", "other - (one >> 1)"),
    ];
    for (name, right, wrong) in changes {
        let verdict = against_spoilt(name, right, wrong);
        assert!(matches!(verdict, Verdict::Refuted(_)), "{name} with `{wrong}`: {verdict:?}");
    }
}

#[test]
fn a_fault_that_chance_does_not_find() {
    let found = refuted(against_spoilt("needle", "hits + u8:3", "hits + u8:2"));
    assert_eq!(found.fault, Fault::Values([3, 2].map(|hits| Value::from_u64(8, hits))));
    assert_eq!(found.agreed, 2);
}

#[test]
fn a_fault_deep_in_a_memory_is_not_proved() {
    let saturates =
        "update(counts, bin, if count == u8:200 && bin == u7:41 { u8:0 } else { count })";
    let program = Program::named("histogram");
    let wrong = program.spoilt("update(counts, bin, count)", saturates).ir();
    let options = Options { effort: Some(1), ..Options::default() };
    assert_ne!(compare([&design(&program.ir()), &design(&wrong)], &options), Ok(Verdict::Proved));
}

#[test]
fn a_network_that_fills_up_hangs() {
    let program = Program::named("networks:Overflow");
    let built = program.build(&format!("{ANY_RATE} --pipeline_stages=2"));
    let found = refuted(verdict(&design(&program.ir()), &design(&built.output.package)));
    assert!(matches!(found.fault, Fault::Hangs { side: 1, .. }), "{found}");
    assert!(found.to_string().ends_with("and the second never sends one"), "{found}");
}

#[test]
fn a_fifo_that_is_none() {
    let program = Program::named("networks:Chain");
    let built = program.build(&format!("{ANY_RATE} --pipeline_stages=2"));
    assert_eq!(program.against_verilog(built.verilog()), Verdict::Proved);
    // Each takes one value too many.
    refuted(program.against_verilog(&spoil(built.verilog(), "store_count != 2'h3", "1'b1")));
    let deep = program.against_verilog(&spoil(
        built.verilog(),
        "store_count != 7'h64",
        "store_count != 7'h65",
    ));
    assert!(!refuted(deep).stalls.is_empty());
}

#[test]
fn a_proc_that_polls_is_held_to_all_its_runs() {
    let found = refuted(against_spoilt("arbiter", "one | other", "one - other"));
    assert!(matches!(found.fault, Fault::Unexplained { side: 1, .. }), "{found}");
    // Enough polls that find nothing explain any count.
    let verdict = against_spoilt("arbiter", "missed + u4:1", "missed + u4:3");
    assert!(matches!(verdict, Verdict::Unknown(_)), "{verdict:?}");
}

#[test]
fn waiting_for_an_answer_before_its_request_is_not_proved() {
    let (send, receive) =
        ("let tok = send(join(), request, count);", "let (tok, _) = recv(tok, answer);");
    let right = Program::named("client");
    let wrong = right
        .spoilt(send, "let (tok, _) = recv(join(), answer);")
        .spoilt(receive, "send(tok, request, count);");
    let forms =
        [right, wrong].map(|each| [each.ir(), each.build("--pipeline_stages=2").output.package]);
    let [[source, hardware], wrong] = forms.each_ref().map(|forms| forms.each_ref().map(design));
    assert_eq!(verdict(&source, &hardware), Verdict::Proved);
    for (one, other) in [
        (&source, &wrong[0]),
        (&wrong[0], &source),
        (&source, &wrong[1]),
        (&hardware, &wrong[1]),
        (&wrong[1], &hardware),
        (&wrong[0], &hardware),
    ] {
        let verdict = verdict(one, other);
        assert!(
            matches!(&verdict, Verdict::Unknown(reason) if reason.contains("before it waits for `_answer`")),
            "{verdict:?}"
        );
    }
    // An earlier copy of the Verilog, against what is made of a source that has been changed since.
    let Design::Procs(package, top) = wrong[0] else { panic!("the first form is the source") };
    let options = Options { hints: vec![(package, top)], effort: Some(1), ..Options::default() };
    let verdict = compare([&hardware, &wrong[1]], &options).unwrap();
    assert!(
        matches!(&verdict, Verdict::Unknown(reason) if reason.contains("before it waits for `_answer`")),
        "{verdict:?}"
    );
}

#[test]
fn a_reset_of_the_other_level_is_an_error() {
    let [high, low] = ["", "--reset_active_low"]
        .map(|flag| Program::named("totals").build(&format!("--reset=rst {flag}")).output.package);
    let error = compare([&design(&high), &design(&low)], &Options::default()).unwrap_err();
    assert_eq!(error, "`rst` is active at another level in each");
}

/// A pipeline for `totals` that no compiler wrote, with other names for everything.
const BY_HAND: &str = "
module totals(input clk, input clear, input [7:0] input_, input input_vld, output input_rdy,
              output [39:0] output_, output output_vld, input output_rdy);
  reg [15:0] count, sum;
  reg [7:0] word, mixed;
  reg busy;
  wire is_large = word > 8'd100;
  wire leaves = busy & (~is_large | output_rdy);
  wire enters = input_vld & input_rdy;
  wire [15:0] new_count = count + {15'd0, is_large};
  wire [15:0] new_sum = sum + {8'd0, mixed};
  assign input_rdy = ~busy | leaves;
  assign output_vld = busy & is_large;
  assign output_ = {word - 8'd3, new_count, new_sum};
  always @(posedge clk) begin
    if (enters) begin word <= input_; mixed <= input_ ^ (input_ >> 3); end
    if (clear) begin
      busy <= 0; count <= 0; sum <= 7;
    end else begin
      busy <= enters | (busy & ~leaves);
      if (leaves) begin count <= new_count; sum <= new_sum; end
    end
  end
endmodule";

#[test]
fn faults_in_the_handshakes() {
    let program = Program::named("totals");
    assert_eq!(program.against_verilog(BY_HAND), Verdict::Proved);
    let with = |right, wrong| program.against_verilog(&spoil(BY_HAND, right, wrong));

    for (right, wrong) in [
        ("if (leaves)", "if (busy)"),
        ("~busy | leaves", "1'b1"),
        ("if (enters)", "if (input_vld)"),
    ] {
        let found = refuted(with(right, wrong));
        assert!(!found.stalls.is_empty(), "`{wrong}` is right unless something stalls: {found}");
    }
    refuted(with("count <= 0;", ""));
    // It now finishes a stage with no input, as if it polled, which the source does not.
    refuted(with("enters = input_vld & input_rdy", "enters = input_rdy"));
    let stray = with("input clear,", "input clear, output extra,");
    assert!(matches!(&stray, Verdict::Unknown(reason) if reason.contains("`extra`")), "{stray:?}");
    // It hangs on the first small word, or keeps its last value until another comes.
    let stuck = with("(~is_large | output_rdy)", "(is_large & output_rdy)");
    assert!(matches!(refuted(stuck).fault, Fault::Hangs { side: 1, .. }));
    let lazy = spoil(
        &spoil(BY_HAND, "leaves = busy", "leaves = input_vld & busy"),
        "vld = busy",
        "vld = input_vld & busy",
    );
    assert_ne!(program.against_verilog(&lazy), Verdict::Proved);
    // A neighbour may wait for an offer before it is ready.
    assert_ne!(with("vld = busy", "vld = output_rdy & busy"), Verdict::Proved);
    // Chance does not find this one.
    let rare = with("leaves = busy", "leaves = ({count, sum} != 32'h12345678) & busy");
    assert!(matches!(rare, Verdict::Unknown(_)), "{rare:?}");
}
