// `Drain` reads none of a burst until it is over, so the FIFO of `data` must hold what the buffers cannot.

proc Burst {
    i: chan<u8> in;
    data: chan<u8> out;
    fin: chan<()> out;

    config(i: chan<u8> in, data: chan<u8> out, fin: chan<()> out) { (i, data, fin) }

    init { u3:0 }

    next(k: u3) {
        let (t, v) = recv(join(), i);
        let t = send(t, data, v);
        send_if(t, fin, k == u3:7, ());
        k + u3:1
    }
}

proc Drain {
    data: chan<u8> in;
    fin: chan<()> in;
    o: chan<u8> out;

    config(data: chan<u8> in, fin: chan<()> in, o: chan<u8> out) { (data, fin, o) }

    init { u3:0 }

    next(k: u3) {
        let (t, _) = recv_if(join(), fin, k == u3:0, ());
        let (t, v) = recv(t, data);
        send(t, o, v);
        k + u3:1
    }
}

proc main {
    config(i: chan<u8> in, o: chan<u8> out) {
        let (a, b) = chan<u8, u32:1>("data");
        let (c, d) = chan<(), u32:1>("fin");
        spawn Burst(i, a, c);
        spawn Drain(b, d, o);
    }

    init { () }

    next(s: ()) {  }
}

#[test_proc]
proc T {
    i: chan<u8> out;
    o: chan<u8> in;
    d: chan<bool> out;

    config(d: chan<bool> out) {
        let (a, b) = chan<u8>("a");
        let (c, e) = chan<u8>("c");
        spawn main(b, c);
        (a, e, d)
    }

    init { () }

    next(s: ()) {
        let t = for (k, t) in u8:0..u8:8 {
            send(t, i, k)
        }(join());
        let (t, v) = recv(t, o);
        assert_eq(v, u8:0);
        send(t, d, true);
    }
}
