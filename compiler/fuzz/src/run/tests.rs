//! Each check on procs must be able to fail. These give it a design that is wrong in just that way.

use dslx_bits::Value;
use dslx_flow::Generated;
use dslx_ir::{EntityRef, Node, Op, Package};
use dslx_protos::SampleOptionsProto;

use super::behaviour::{Agreement, Behaviour};
use super::hardware::{Expectation, Rig, drive_procs};
use super::{hardware_options, software, source};
use crate::{Inputs, Sample};

const TICKS: u64 = 200;
const ANY_SCHEDULE: &str =
    "--clock_period_ps=100 --delay_model=unit --worst_case_throughput=0 --reset=rst";

/// A proc with the state `total`, the inputs `a` and `b`, and the outputs `x` and `y`.
fn package(body: &str) -> Package {
    let ports = "a: chan<u8> in, b: chan<u8> in, x: chan<u8> out, y: chan<u8> out";
    convert(format!(
        "proc main {{ {}; config({ports}) {{ (a, b, x, y) }} init {{ u8:1 }} next(total: u8) {{ {body} }} }}",
        ports.replace(", ", "; ")
    ))
}

fn convert(source: String) -> Package {
    let options = SampleOptionsProto { input_is_dslx: Some(true), ..Default::default() };
    let sample = Sample { source, options, inputs: Inputs::Channels(Vec::new()) };
    source::Source::new(&sample).unwrap().convert().unwrap()
}

fn numbers(channels: &[&str]) -> Vec<(String, Vec<Value>)> {
    let values = || (1..=24).map(|number| Value::from_u64(8, number)).collect();
    channels.iter().map(|&name| (name.to_owned(), values())).collect()
}

fn build(package: &Package, flags: &str) -> Generated<'static> {
    let flags = Vec::from_iter(flags.split(' ').map(str::to_owned));
    dslx_flow::Design::from(package.clone()).generate(hardware_options(&flags).unwrap()).unwrap()
}

fn neighbours(stall: bool, wait_for_requests: bool) -> SampleOptionsProto {
    SampleOptionsProto {
        with_valid_holdoff: Some(stall),
        answers_follow_requests: Some(wait_for_requests),
        ..Default::default()
    }
}

/// The first complaint, over several patterns of stalls, about `hardware` as an implementation of `reference`.
fn complaint(
    reference: &Package,
    inputs: &[(String, Vec<Value>)],
    hardware: &Generated,
    neighbours: &SampleOptionsProto,
) -> Option<String> {
    let (Behaviour::Streams(Some(outputs)), history) =
        software::record(reference, inputs, TICKS).unwrap()
    else {
        panic!("the reference has no assertion");
    };
    let expectation =
        Expectation { inputs, outputs: &outputs, history: &history, agreement: Agreement::Exact };
    let verdict = (0..6).try_for_each(|seed| {
        let mut rig = Rig::new(&hardware.output, seed)?;
        drive_procs(&mut rig, &hardware.output, &hardware.options, neighbours, expectation)
    });
    verdict.err().map(|message| message.lines().next().unwrap().to_owned())
}

const ASKS_THEN_LISTENS: &str = "let (tok, p) = recv(join(), a); send(tok, x, p);
    let (tok, q) = recv(tok, b); send(tok, y, q); total";
const LISTENS_THEN_ASKS: &str = "let (tok, p) = recv(join(), a); let (tok, q) = recv(tok, b);
    send(tok, x, p); send(tok, y, q); total";

#[test]
fn a_request_that_waits_for_its_answer_shows_only_when_answers_follow_requests() {
    let (right, wrong) = (package(ASKS_THEN_LISTENS), package(LISTENS_THEN_ASKS));
    let inputs = numbers(&["_a", "_b"]);
    let verdict = |design, waits| {
        complaint(&right, &inputs, &build(design, ANY_SCHEDULE), &neighbours(true, waits))
    };
    assert_eq!(verdict(&right, true), None);
    assert_eq!(verdict(&wrong, false), None);
    assert_eq!(verdict(&wrong, true).unwrap(), "the hardware stopped early");

    let (reference, history) = software::record(&right, &inputs, TICKS).unwrap();
    let lockstep =
        |design| software::evaluate_in_lockstep(design, &inputs, TICKS, &history).unwrap();
    assert_eq!(lockstep(&right), reference);
    assert_ne!(lockstep(&wrong), reference);
}

#[test]
fn a_send_may_not_overtake_the_one_whose_token_it_has() {
    let ordered = package("let (tok, p) = recv(join(), a); send(send(tok, x, p), y, p); total");
    let free = package("let (tok, p) = recv(join(), a); send(tok, y, p); send(tok, x, p); total");
    let (hardware, inputs) =
        (build(&free, &format!("{ANY_SCHEDULE} --noflop_outputs")), numbers(&["_a"]));
    assert_eq!(complaint(&free, &inputs, &hardware, &neighbours(true, false)), None);
    assert_eq!(
        complaint(&ordered, &inputs, &hardware, &neighbours(true, false)).unwrap(),
        "a send overtook an operation whose token it has"
    );
}

#[test]
fn hardware_must_keep_the_rate_of_its_schedule() {
    let design =
        package("let (tok, p) = recv(join(), a); send(tok, x, total); (total * p + p) / total");
    let flags = ANY_SCHEDULE.replace("=100", "=1") + " --opt_level=2";
    let (mut hardware, inputs) = (build(&design, &flags), numbers(&["_a"]));
    assert_eq!(complaint(&design, &inputs, &hardware, &neighbours(false, false)), None);
    hardware.output.schedules[0].1.worst_case_throughput -= 1;
    assert_eq!(
        complaint(&design, &inputs, &hardware, &neighbours(false, false)).unwrap(),
        "the hardware is slower than its schedule"
    );
}

#[test]
fn an_idle_design_may_hold_no_value() {
    let (design, inputs) = (package(LISTENS_THEN_ASKS), numbers(&["_a", "_b"]));
    let mut hardware = build(&design, &format!("{ANY_SCHEDULE} --add_idle_output"));
    assert_eq!(complaint(&design, &inputs, &hardware, &neighbours(true, false)), None);
    let block = &mut hardware.output.package.blocks[hardware.output.top];
    let port = Op::OutputPort(block.port_named(dslx_codegen::IDLE_PORT).unwrap());
    let driver = block.graph.iter().find(|(_, node)| node.op == port).unwrap().1.operands[0];
    *block.graph.node_mut(driver) =
        Node::new(Op::Literal(Value::from_bool(true)), &[], dslx_bits::Type::BOOL);
    assert_eq!(
        complaint(&design, &inputs, &hardware, &neighbours(true, false)).unwrap(),
        "the design was idle with a value inside"
    );
}

#[test]
fn a_reset_in_mid_run_starts_every_stream_again() {
    let design = package("let (tok, p) = recv(join(), a); send(tok, x, total); total + p");
    let (hardware, inputs) = (build(&design, ANY_SCHEDULE), numbers(&["_a"]));
    let resetting = SampleOptionsProto { reset_after_cycles: Some(9), ..neighbours(false, false) };
    let (Behaviour::Streams(Some(outputs)), history) =
        software::record(&design, &inputs, TICKS).unwrap()
    else {
        panic!("the reference has no assertion");
    };
    let expectation = Expectation {
        inputs: &inputs,
        outputs: &outputs,
        history: &history,
        agreement: Agreement::Exact,
    };
    let mut rig = Rig::new(&hardware.output, 0).unwrap();
    drive_procs(&mut rig, &hardware.output, &hardware.options, &resetting, expectation).unwrap();
    let reset = rig.port("rst").unwrap().index();
    let is_reset = |at: &usize| rig.cycles[*at][reset].as_ref().is_some_and(|level| level.is_one());
    assert_eq!(Vec::from_iter((0..rig.cycles.len()).filter(is_reset)), [0, 10]);
}

#[test]
fn a_ram_answers_after_exactly_its_latency() {
    let ports = "a: chan<u8> in, x: chan<u8> out, ask: chan<(u8, u8, bool, bool)> out, word: chan<(u8,)> in, done: chan<()> in";
    let design = convert(format!(
        "proc main {{ {}; config({ports}) {{ (a, x, ask, word, done) }} init {{ () }} next(state: ()) {{
            let (tok, p) = recv(join(), a);
            let (tok, (q,)) = recv(send(tok, ask, (p, u8:0, false, true)), word);
            send(tok, x, q);
        }} }}",
        ports.replace("in, ", "in; ").replace("out, ", "out; ")
    ));
    let mut inputs = numbers(&["_a", "_word"]);
    inputs[1].1.iter_mut().for_each(|word| *word = Value::tuple([word.clone()]));
    let mut hardware =
        build(&design, &format!("{ANY_SCHEDULE} --ram_configurations=ram:1RW:_ask:_word:_done:2"));
    assert_eq!(complaint(&design, &inputs, &hardware, &neighbours(true, true)), None);
    hardware.options.codegen.rams[0].latency = 1;
    assert_eq!(
        complaint(&design, &inputs, &hardware, &neighbours(true, true)).unwrap(),
        "result miscompare"
    );
}
