use dslx_bits::Value;
use dslx_eval::ProcRuntime;
use dslx_ir::{Package, parse};

fn start<'p>(package: &'p Package, top: &str) -> ProcRuntime<'p> {
    ProcRuntime::new(package, package.proc_named(top).unwrap()).unwrap()
}

fn feed(runtime: &mut ProcRuntime, channel: &str, values: &[u64]) {
    let link = runtime.network().link_named(channel).unwrap();
    values.iter().for_each(|&value| runtime.push(link, Value::from_u64(8, value)));
}

fn drain(runtime: &mut ProcRuntime, channel: &str) -> Vec<u64> {
    let link = runtime.network().link_named(channel).unwrap();
    std::iter::from_fn(|| runtime.pop(link)).map(|value| value.bits().to_u64().unwrap()).collect()
}

#[test]
fn each_instance_has_its_own_state_and_channels() {
    let text = "package p
        proc total<i: bits[8] in, o: bits[8] out>(sum: bits[8], init={0}) {
          t: token = after_all()
          got: (token, bits[8]) = receive(t, channel=i)
          word: bits[8] = tuple_index(got, index=1)
          more: bits[8] = add(sum, word)
          sent: token = send(t, more, channel=o)
          next (more)
        }
        proc twice<input: bits[8] in, output: bits[8] out>() {
          chan middle(bits[8], ops=send_receive)
          proc_instantiation second(middle, output, proc=total)
          proc_instantiation first(input, middle, proc=total)
        }";
    let package = parse(text).unwrap();
    let mut runtime = start(&package, "twice");
    feed(&mut runtime, "input", &[1, 2, 3]);
    for _ in 0..10 {
        runtime.tick().unwrap();
    }
    assert_eq!(drain(&mut runtime, "output"), [1, 4, 10]);
    let network = runtime.network();
    let waiting: Vec<_> = runtime
        .blocked()
        .iter()
        .map(|it| {
            format!("{} {}", network.instances[it.instance].path, network.links[it.link].name)
        })
        .collect();
    assert_eq!(waiting, ["twice::second middle", "twice::first input"]);
    assert_eq!(runtime.state(2), [Value::from_u64(8, 6)]);
}

#[test]
fn a_receive_that_does_not_fire_gives_zero_and_a_single_value_stays() {
    let text = "package p
        chan polled(bits[8], ops=receive_only, initial_values={5})
        chan held(bits[8], kind=single_value, ops=receive_only)
        chan out(bits[8], ops=send_only)
        proc q() {
          t: token = after_all()
          a: (token, bits[8], bits[1]) = receive(t, channel=polled, blocking=false)
          b: (token, bits[8]) = receive(t, channel=held)
          x: bits[8] = tuple_index(a, index=1)
          y: bits[8] = tuple_index(b, index=1)
          sum: bits[8] = add(x, y)
          sent: token = send(t, sum, channel=out)
        }";
    let package = parse(text).unwrap();
    let mut runtime = start(&package, "q");
    feed(&mut runtime, "held", &[90, 100]);
    (0..3).for_each(|_| assert!(runtime.tick().unwrap()));
    assert_eq!(drain(&mut runtime, "out"), [105, 100, 100]);
}

#[test]
fn only_running_ahead_passes_a_waiting_receive() {
    let text = "package p
        chan back(bits[8], ops=send_receive)
        chan out(bits[8], ops=send_only)
        proc q() {
          t: token = after_all()
          got: (token, bits[8]) = receive(t, channel=back)
          word: bits[8] = tuple_index(got, index=1)
          shown: token = send(t, word, channel=out)
          seven: bits[8] = literal(value=7)
          after: token = send(t, seven, channel=out)
          nine: bits[8] = literal(value=9)
          looped: token = send(t, nine, channel=back)
        }";
    let package = parse(text).unwrap();
    let mut runtime = start(&package, "q");
    assert_eq!([runtime.tick(), runtime.tick()], [Ok(true), Ok(false)]);
    runtime.run_ahead();
    (0..4).for_each(|_| assert!(runtime.tick().unwrap()));
    assert_eq!(drain(&mut runtime, "out"), [9, 7, 9, 7]);
}

#[test]
fn two_writes_to_one_state_element_fail() {
    let package = parse("package p proc q(s: bits[1], init={0}) { next (s) next (s) }").unwrap();
    assert_eq!(
        start(&package, "q").tick().unwrap_err().message,
        "state `s` of `q` is written twice in one activation"
    );
}
