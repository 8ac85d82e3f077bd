// Networks that get stuck in each way, and some that only look as if they might.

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

proc PollDrain<BEATS: bool> {
    data: chan<u8> in;
    fin: chan<()> in;
    o: chan<u8> out;

    config(data: chan<u8> in, fin: chan<()> in, o: chan<u8> out) { (data, fin, o) }

    init { u4:0 }

    next(left: u4) {
        let (t, _, came) = recv_if_non_blocking(join(), fin, left == 0, ());
        let (t, v) = recv_if(t, data, left != 0, u8:0);
        send_if(t, o, BEATS || left != 0, v);
        if came {
            8
        } else if left != 0 {
            left - 1
        } else {
            0
        }
    }
}

// With `BEATS`, the drain keeps sending while it polls.
proc Polled<BEATS: bool> {
    config(i: chan<u8> in, o: chan<u8> out) {
        let (a, b) = chan<u8, u32:1>("data");
        let (c, d) = chan<(), u32:1>("fin");
        spawn Burst(i, a, c);
        spawn PollDrain<BEATS>(b, d, o);
    }

    init {  }

    next(s: ()) {  }
}

pub proc Polls = Polled<false>;

pub proc PollsAndBeats = Polled<true>;

proc Copy {
    i: chan<u32> in;
    o: chan<u32> out;

    config(i: chan<u32> in, o: chan<u32> out) { (i, o) }

    init {  }

    next(s: ()) {
        let (t, v) = recv(join(), i);
        send(t, o, v * v);
    }
}

// Two procs wait for each other, while a third runs.
pub proc Ring {
    config(i: chan<u32> in, o: chan<u32> out) {
        let (a, b) = chan<u32, 1>("ping");
        let (c, d) = chan<u32, 1>("pong");
        spawn Copy(b, c);
        spawn Copy(d, a);
        spawn Copy(i, o);
    }

    init {  }

    next(s: ()) {  }
}

proc Four {
    o: chan<u32> out;

    config(o: chan<u32> out) { (o,) }

    init { u32:0 }

    next(n: u32) {
        send_if(join(), o, n < 4, n);
        if n < 4 { n + 1 } else { n }
    }
}

// The source ends, and the copier is then idle for ever.
pub proc Finishes {
    config(o: chan<u32> out) {
        let (a, b) = chan<u32, 1>("c");
        spawn Four(a);
        spawn Copy(b, o);
    }

    init {  }

    next(s: ()) {  }
}

proc Pick {
    which: chan<bool> in;
    a: chan<u32> in;
    b: chan<u32> in;
    o: chan<u32> out;

    config(which: chan<bool> in, a: chan<u32> in, b: chan<u32> in, o: chan<u32> out) {
        (which, a, b, o)
    }

    init {  }

    next(s: ()) {
        let (t, w) = recv(join(), which);
        let (t, x) = recv_if(t, a, w, u32:0);
        let (t, y) = recv_if(t, b, !w, u32:0);
        send(t, o, x | y);
    }
}

// The neighbours can leave either lane waiting for as long as they like, but can always serve it.
pub proc Lanes {
    config(which: chan<bool> in, i: chan<u32> in, j: chan<u32> in, o: chan<u32> out) {
        let (a, b) = chan<u32, 2>("left");
        let (c, d) = chan<u32, 2>("right");
        spawn Copy(i, a);
        spawn Copy(j, c);
        spawn Pick(which, b, d, o);
    }

    init {  }

    next(s: ()) {  }
}

proc Sulk {
    i: chan<u32> in;
    ticks: chan<u32> out;

    config(i: chan<u32> in, ticks: chan<u32> out) { (i, ticks) }

    init { (false, u32:0) }

    next(s: (bool, u32)) {
        let (t, v) = recv_if(join(), i, !s.0, u32:0);
        send(t, ticks, s.1);
        (s.0 || v as u3 == 5, s.1 + 1)
    }
}

proc Pass {
    i: chan<u32> in;
    o: chan<u32> out;

    config(i: chan<u32> in, o: chan<u32> out) { (i, o) }

    init {  }

    next(s: ()) {
        let (t, v) = recv(join(), i);
        send(t, o, v);
    }
}

// One value makes the receiver ignore its input from then on, though it keeps running.
pub proc Starves {
    config(i: chan<u32> in, o: chan<u32> out) {
        let (a, b) = chan<u32, 1>("c");
        spawn Pass(i, a);
        spawn Sulk(b, o);
    }

    init {  }

    next(s: ()) {  }
}

proc Fork {
    i: chan<u32> in;
    a: chan<u32> out;
    b: chan<u32> out;

    config(i: chan<u32> in, a: chan<u32> out, b: chan<u32> out) { (i, a, b) }

    init {  }

    next(s: ()) {
        let (t, v) = recv(join(), i);
        send(t, a, v);
        send(t, b, v);
    }
}

proc Join {
    a: chan<u32> in;
    b: chan<u32> in;
    o: chan<u32> out;

    config(a: chan<u32> in, b: chan<u32> in, o: chan<u32> out) { (a, b, o) }

    init {  }

    next(s: ()) {
        let (t, x) = recv(join(), a);
        let (t, y) = recv(t, b);
        send(t, o, x + y);
    }
}

proc Filter<KEEPS_ALL: bool> {
    i: chan<u32> in;
    o: chan<u32> out;

    config(i: chan<u32> in, o: chan<u32> out) { (i, o) }

    init {  }

    next(s: ()) {
        let (t, v) = recv(join(), i);
        send_if(t, o, KEEPS_ALL || v != 0, v);
    }
}

// If the filter drops values, the short branch fills up whatever its depth.
proc Diamond<KEEPS_ALL: bool> {
    config(i: chan<u32> in, o: chan<u32> out) {
        let (a, b) = chan<u32, 16>("short");
        let (c, d) = chan<u32, 2>("l0");
        let (e, f) = chan<u32, 2>("l1");
        let (g, h) = chan<u32, 4>("l2");
        let (k, l) = chan<u32, 4>("l3");
        spawn Fork(i, a, c);
        spawn Filter<KEEPS_ALL>(d, e);
        spawn Copy(f, g);
        spawn Copy(h, k);
        spawn Join(b, l, o);
    }

    init {  }

    next(s: ()) {  }
}

pub proc Balanced = Diamond<true>;

pub proc Lossy = Diamond<false>;
