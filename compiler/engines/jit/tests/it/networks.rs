//! Procs that pass values to each other without the host, and that write parts of a large state.

use dslx_bits::Value;
use dslx_eval::{ProcRuntime, RandomStream, Tiering};
use dslx_ir::parse;
use dslx_jit::Jit;

/// `source` sends twice for each value that `sink` takes, so their queue grows. `sink` also polls a slow channel.
const NETWORK: &str = "package p
chan fast((bits[3], bits[70]), id=0, kind=streaming, ops=send_receive, flow_control=ready_valid, strictness=arbitrary_static_order)
chan slow(bits[8], id=1, kind=streaming, ops=send_receive, flow_control=ready_valid)
chan go(bits[8], id=2, kind=streaming, ops=receive_only, flow_control=ready_valid)
chan out(((bits[3], bits[70]), bits[8], bits[1]), id=3, kind=streaming, ops=send_only, flow_control=ready_valid)

proc sink() {
  t: token = after_all()
  first: (token, (bits[3], bits[70])) = receive(t, channel=fast)
  pair: (bits[3], bits[70]) = tuple_index(first, index=1)
  second: (token, bits[8], bits[1]) = receive(t, channel=slow, blocking=false)
  data: bits[8] = tuple_index(second, index=1)
  valid: bits[1] = tuple_index(second, index=2)
  all: ((bits[3], bits[70]), bits[8], bits[1]) = tuple(pair, data, valid)
  sent: token = send(t, all, channel=out)
}

proc source() {
  t: token = after_all()
  got: (token, bits[8]) = receive(t, channel=go)
  n: bits[8] = tuple_index(got, index=1)
  low: bits[3] = bit_slice(n, start=0, width=3)
  wide: bits[70] = sign_ext(n, new_bit_count=70)
  other: bits[70] = not(wide)
  one: (bits[3], bits[70]) = tuple(low, wide)
  two: (bits[3], bits[70]) = tuple(low, other)
  t1: token = send(t, one, channel=fast)
  t2: token = send(t1, two, channel=fast)
  is_odd: bits[1] = bit_slice(n, start=0, width=1)
  t3: token = send(t2, n, predicate=is_odd, channel=slow)
}";

#[test]
fn a_network_gives_the_same_values_whenever_it_moves_to_native_code() {
    let package = parse(NETWORK).unwrap();
    for switch in [0, 7, 45] {
        let mut runtimes = [(); 2]
            .map(|()| ProcRuntime::new(&package, package.proc_named("sink").unwrap()).unwrap());
        let [go, out] = ["go", "out"].map(|name| runtimes[0].network().link_named(name).unwrap());
        let mut count = 0;
        for tick in 0..150 {
            if tick == switch {
                runtimes[1]
                    .use_compiler(Tiering { compiler: &Jit { opt_level: 3 }, is_eager: true })
                    .unwrap();
            }
            let [interpreted, native] = runtimes.each_mut().map(|runtime| {
                if tick % 50 < 20 {
                    runtime.push(go, Value::from_u64(8, tick * 7));
                }
                (runtime.tick(), runtime.pop(out), runtime.blocked(), runtime.activity())
            });
            assert_eq!(native, interpreted, "switch {switch}, tick {tick}");
            count += usize::from(native.1.is_some());
        }
        assert_eq!(count, 120);
    }
}

#[test]
fn writing_parts_of_a_state_changes_it_as_writing_all_of_it_does() {
    let (memory, state) = ("bits[2][70]", "(bits[2], bits[2][70], bits[2][70])");
    let zeros = ["0"; 70].join(", ");
    let package = parse(&format!(
        "package p
         chan go(bits[12], id=0, kind=streaming, ops=receive_only, flow_control=ready_valid)
         proc ram(all: {state}, init={{(0, [{zeros}], [{zeros}])}}) {{
           t: token = after_all()
           got: (token, bits[12]) = receive(t, channel=go)
           request: bits[12] = tuple_index(got, index=1)
           address: bits[7] = bit_slice(request, start=0, width=7)
           data: bits[2] = bit_slice(request, start=7, width=2)
           writes: bits[1] = bit_slice(request, start=9, width=1)
           swaps: bits[1] = bit_slice(request, start=10, width=1)
           acts: bits[1] = bit_slice(request, start=11, width=1)
           last: bits[2] = tuple_index(all, index=0)
           a: {memory} = tuple_index(all, index=1)
           b: {memory} = tuple_index(all, index=2)
           updated: {memory} = array_update(a, data, indices=[address])
           new: {memory} = sel(writes, cases=[a, updated])
           kept: {state} = tuple(last, new, b)
           read: bits[2] = array_index(new, indices=[address])
           swapped: {state} = tuple(read, b, new)
           chosen: {state} = sel(swaps, cases=[kept, swapped])
           write: () = next_value(param=all, value=chosen, predicate=acts)
         }}"
    ))
    .unwrap();
    let mut runtimes =
        [(); 2].map(|()| ProcRuntime::new(&package, package.proc_named("ram").unwrap()).unwrap());
    runtimes[1].use_compiler(Tiering { compiler: &Jit { opt_level: 3 }, is_eager: true }).unwrap();
    let (go, random) = (runtimes[0].network().link_named("go").unwrap(), RandomStream::new(3));
    for tick in 0..600 {
        let [interpreted, native] = runtimes.each_mut().map(|runtime| {
            runtime.push(go, random.bits(12, tick).into());
            (runtime.tick(), runtime.state(0), runtime.activity())
        });
        assert_eq!(native, interpreted, "tick {tick}");
    }
}
