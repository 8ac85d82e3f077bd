// run:
// run: --test_filter=Echo --trace_channels
// run: --test_filter=formats --trace_calls --v=2 --format_preference=hex
// run: --test_filter=nothing
// run: --noexecute
struct Packet { id: u4, body: s8 }

fn show(packet: Packet) -> u4 {
    trace_fmt!("{} {:#x} {:0b} {{literal}}", packet, packet.body, packet.id);
    vtrace_fmt!(u32:2, "detail {}", packet.id);
    packet.id
}

#[test]
fn formats() { assert_eq(show(Packet { id: u4:3, body: s8:-2 }), u4:3); }

#[test_proc]
proc Echo {
    loop_s: chan<Packet> out;
    loop_r: chan<Packet> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (loop_s, loop_r) = chan<Packet>("loop");
        (loop_s, loop_r, done)
    }

    init {  }

    next(state: ()) {
        let tok = send(join(), loop_s, Packet { id: u4:1, body: s8:2 });
        let (tok, packet) = recv(tok, loop_r);
        send(tok, done, packet.id == u4:1);
    }
}
