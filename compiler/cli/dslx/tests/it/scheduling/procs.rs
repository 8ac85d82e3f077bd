use super::{assert_has, run, stages};

/// A proc with a byte of state `acc`, a token `tok`, an input `in` and an output `out`.
fn proc(strictness: &str, body: &str) -> String {
    format!(
        "package p
        file_number 0 \"p.x\"
        chan in(bits[8], id=0, kind=streaming, ops=receive_only, flow_control=ready_valid)
        chan out(bits[8], id=1, kind=streaming, ops=send_only, flow_control=ready_valid, strictness={strictness})
        top proc main(acc: bits[8], init={{0}}) {{
          tok: token = literal(value=token)
          {body}
        }}"
    )
}

fn exclusive(body: &str) -> String {
    proc("proven_mutually_exclusive", body)
}

/// Three operations in the state's loop.
const LOOP: &str = r#"acc: bits[8] = state_read(state_element=acc, label="get")
    a: bits[8] = not(acc, pos=[(0,4,8)])
    b: bits[8] = neg(a)
    c: bits[8] = not(b)
    n: () = next_value(param=acc, value=c, label="put")"#;

/// Receives, then sends the inverse.
const RELAY: &str = "r: (token, bits[8]) = receive(tok, channel=in)
    data: bits[8] = tuple_index(r, index=1)
    a: bits[8] = not(data)
    s: token = send(tok, a, channel=out)";

#[test]
fn state_feedback_takes_one_stage_unless_the_throughput_allows_more() {
    let design = exclusive(LOOP);
    assert_eq!(stages(&design, "--pipeline_stages=3"), "abcn||");
    assert_eq!(stages(&design, "--pipeline_stages=3 --worst_case_throughput=2"), "ab|cn|");
    assert_eq!(stages(&design, "--pipeline_stages=3 --worst_case_throughput=0"), "a|b|cn");
    let with_interval = design.replace("top proc", "#[initiation_interval(3)]\ntop proc");
    assert_eq!(stages(&with_interval, "--pipeline_stages=3"), "a|b|cn");
}

#[test]
fn a_slow_loop_is_explained() {
    let expected = "\
error[no_schedule]: cannot schedule `main` with a clock period of 2 ps
 |
 = note: at p.x:5:9: 1 ps on this line
 = note: these cannot all hold:
         - this path takes 3 ps, and needs at least 2 stages:
               0ps (+  0ps): state_read `acc` (bits[8])
               1ps (+  1ps): not `a` (bits[8]) at p.x:5:9
               2ps (+  1ps): neg `b` (bits[8])
               3ps (+  1ps): not `c` (bits[8])
               3ps (+  0ps): next_value `n`
         - at full throughput, state `acc` must be written in the stage that reads it
 = help: it works with --clock_period_ps=3
 = help: it works with --worst_case_throughput=2

";
    assert_eq!(run(&exclusive(LOOP), "--clock_period_ps=2").failure(1), expected);
    let error = run(&exclusive(LOOP), "--clock_period_ps=1 --pipeline_stages=2").failure(1);
    assert_has(&error, "help: it works with --pipeline_stages=3 --worst_case_throughput=3");
}

#[test]
fn the_best_throughput_is_found_and_reported() {
    let outcome = run(
        &exclusive(LOOP),
        "--clock_period_ps=2 --pipeline_stages=5 --minimize_worst_case_throughput",
    );
    assert_has(&outcome.stderr, "the best worst-case throughput of `main` is 2 cycle(s)");
    outcome.success();
}

#[test]
fn labelled_feedback_has_its_own_bound() {
    let with = |flags: &str| stages(&exclusive(LOOP), &format!("--pipeline_stages=3 {flags}"));
    assert_eq!(with("--default_arc_worst_case_throughput=2"), "ab|cn|");
    assert_eq!(
        with("--default_arc_worst_case_throughput=1 --arc_worst_case_throughput=put:get=3,*:get=2"),
        "a|b|cn"
    );
    assert_eq!(with("--worst_case_throughput=2 --arc_worst_case_throughput=put:get=3"), "ab|cn|");
    let error = run(&exclusive(LOOP), "--pipeline_stages=3 --arc_worst_case_throughput=set:get=3")
        .failure(2);
    assert_has(&error, "names the label `set`, but the design's labels are get, put");
}

#[test]
fn short_feedback_is_worth_any_registers_unless_it_has_a_weight() {
    let design = exclusive(
        "acc: bits[8] = state_read(state_element=acc)
        r: (token, bits[8]) = receive(tok, channel=in)
        data: bits[8] = tuple_index(r, index=1)
        a: bits[1] = ult(data, acc)
        b: bits[8] = umul(a, a)
        n: () = next_value(param=acc, value=b)
        s: token = send(tok, b, channel=out)",
    );
    let flags = "--pipeline_stages=2 --clock_period_ps=9 --worst_case_throughput=2 --receives_first_sends_last";
    assert_eq!(stages(&design, flags), "rabn|s");
    assert_eq!(
        stages(&design, &format!("{flags} --dynamic_throughput_objective_weight=6")),
        "ra|bns"
    );
    assert_eq!(
        stages(&design, &format!("{flags} --dynamic_throughput_objective_weight=8")),
        "rabn|s"
    );
}

#[test]
fn io_constraints_space_operations() {
    let with = |constraint: &str| {
        stages(&exclusive(RELAY), &format!("--clock_period_ps=9 --io_constraints={constraint}"))
    };
    assert_eq!(with("in:recv:out:send:0:none"), "ras");
    assert_eq!(with("in:recv:out:send:2:2"), "ra||s");
    assert_eq!(with("out:send:in:recv:none:-1"), "ra|s");
    let error = run(&exclusive(RELAY), "--clock_period_ps=9 --io_constraints=out:send:in:recv:1:1")
        .failure(1);
    assert_has(&error, "- the send on `out` depends on the receive on `in`");
    assert_has(
        &error,
        "- --io_constraints=out:send:in:recv:1:1 ties the receive on `in` to the send on `out`",
    );
    let error =
        run(&exclusive(RELAY), "--clock_period_ps=9 --io_constraints=inn:recv:out:send:1:1")
            .failure(2);
    assert_has(
        &error,
        "--io_constraints names the channel `inn`, but the design's channels are in, out",
    );
}

#[test]
fn channels_can_be_slow() {
    let with = |flags: &str| stages(&exclusive(RELAY), &format!("--clock_period_ps=6 {flags}"));
    assert_eq!(with("--additional_input_delay_ps=1"), "ras");
    assert_eq!(with("--additional_input_delay_ps=2"), "ra|s");
    assert_eq!(with("--additional_output_delay_ps=2"), "ra|s");
    assert_eq!(with("--additional_channel_delay_ps=in=4"), "r|as");
    assert_eq!(with("--additional_channel_delay_ps=in:send=4,out:send=2"), "ras");
    assert_eq!(
        with("--additional_channel_delay_ps=out:send=1 --additional_input_delay_ps=1"),
        "ra|s"
    );
}

#[test]
fn a_port_of_a_child_answers_to_the_name_that_the_top_gives_it() {
    let interfaces = |input: &str, output: &str| {
        format!(
            "chan_interface {input}(direction=receive, kind=streaming)\nchan_interface {output}(direction=send, kind=streaming)"
        )
    };
    let design = format!(
        "package p
        proc child<in: bits[8] in, out: bits[8] out>() {{\n{}\ntok: token = literal(value=token)\n{RELAY}\n}}
        top proc main<rx: bits[8] in, tx: bits[8] out>() {{\n{}\nproc_instantiation only(rx, tx, proc=child)\n}}",
        interfaces("in", "out"),
        interfaces("rx", "tx")
    );
    assert_eq!(
        stages(&design, "--top=child --clock_period_ps=9 --io_constraints=rx:recv:tx:send:1:1"),
        "ra|s"
    );
}

#[test]
fn a_receive_waits_a_stage_after_a_send_and_min_delay_adds_more() {
    let body = "acc: bits[8] = state_read(state_element=acc)
        s: token = send(tok, acc, channel=out, pos=[(0,2,0)])
        later: token = after_all(s, tok)
        r: (token, bits[8]) = receive(later, channel=in)";
    assert_eq!(stages(&exclusive(body), "--clock_period_ps=9"), "s|r");
    assert_eq!(
        stages(
            &exclusive(&body.replace("after_all(s, tok)", "min_delay(s, delay=3)")),
            "--clock_period_ps=9"
        ),
        "s|||r"
    );
    let error = run(&exclusive(body), "--pipeline_stages=1").failure(1);
    assert_has(
        &error,
        "the receive on `in` follows the send on `out` at p.x:3:1, so it needs a later stage",
    );
    assert_has(&error, "help: it works with --pipeline_stages=2");
    let error = run(&exclusive(body), "--pipeline_stages=3 --receives_first_sends_last").failure(1);
    assert_has(
        &error,
        "these cannot all hold:\n         - --receives_first_sends_last puts the send on `out` at p.x:3:1 in the last stage",
    );
    let error = run(&exclusive(body), "--clock_period_ps=9 --receives_first_sends_last").failure(1);
    assert_has(
        &error,
        "--receives_first_sends_last puts the receive on `in` in the first stage, but:",
    );
}

#[test]
fn a_receive_stays_behind_a_send_that_precedes_it_if_it_can() {
    let body = "acc: bits[8] = state_read(state_element=acc)
        a: bits[8] = not(acc)
        b: bits[8] = neg(a)
        s: token = send(tok, b, channel=out)
        r: (token, bits[8]) = receive(tok, channel=in)
        data: bits[8] = tuple_index(r, index=1)
        c: bits[8] = not(data)
        d: bits[8] = neg(c)";
    let order = |flags| stages(&exclusive(body), flags).replace(['a', 'b', 'c', 'd'], "");
    let is_in_order = |order: String| order.find('s') < order.find('r');
    assert!(is_in_order(order("--pipeline_stages=3")) && is_in_order(order("--clock_period_ps=2")));
    assert!(!is_in_order(order("--pipeline_stages=4 --clock_period_ps=1")));
}

/// Sends a late value and then an early one, each if its own bit is set.
const TWO_SENDS: &str = "r: (token, bits[8]) = receive(tok, channel=in)
    data: bits[8] = tuple_index(r, index=1)
    a: bits[8] = not(data)
    b: bits[8] = neg(a)
    low: bits[1] = bit_slice(data, start=0, width=1)
    high: bits[1] = bit_slice(data, start=7, width=1)
    s: token = send(tok, b, predicate=low, channel=out)
    t: token = send(tok, data, predicate=high, channel=out)";

#[test]
fn operations_on_one_channel_stay_together_and_in_order() {
    let flags = "--clock_period_ps=4 --worst_case_throughput=2";
    assert_eq!(stages(&exclusive(TWO_SENDS), flags), "r|abst");
    // Apart they would cost a cycle, so that takes a weight which says that a cycle is cheap.
    let apart = format!("{flags} --nomerge_on_mutual_exclusion");
    assert_eq!(stages(&exclusive(TWO_SENDS), &apart), "r|abst");
    assert_eq!(
        stages(&exclusive(TWO_SENDS), &format!("{apart} --dynamic_throughput_objective_weight=0")),
        "rt|abs"
    );
    assert_eq!(
        stages(
            &proc("arbitrary_static_order", TWO_SENDS),
            &format!("{flags} --scheduling_strategy=asap")
        ),
        "rab|st"
    );
}

#[test]
fn operations_that_must_be_apart_lower_the_throughput_with_a_warning() {
    let design = exclusive(&TWO_SENDS.replace(
        "t: token = send(tok,",
        "later: token = min_delay(s, delay=2)\nt: token = send(later,",
    ));
    assert_has(
        &run(&design, "--clock_period_ps=9").stderr,
        "on channel `out` take 3 cycles, more than the throughput bound of 1",
    );
    assert_eq!(run(&design, "--clock_period_ps=9 --worst_case_throughput=3").stderr, "");
}
