// The lengths in the headers that are on their way add up to the words that are, which the prover must find.

proc Frames {
    i: chan<u8> in;
    hdr: chan<u8> out;
    body: chan<u8> out;

    config(i: chan<u8> in, hdr: chan<u8> out, body: chan<u8> out) { (i, hdr, body) }

    init { u8:0 }

    next(left: u8) {
        let (t, v) = recv(join(), i);
        send_if(t, hdr, left == 0, v);
        send_if(t, body, left != 0, v);
        if left == 0 { v } else { left - 1 }
    }
}

proc Merge {
    hdr: chan<u8> in;
    body: chan<u8> in;
    o: chan<u8> out;

    config(hdr: chan<u8> in, body: chan<u8> in, o: chan<u8> out) { (hdr, body, o) }

    init { u8:0 }

    next(left: u8) {
        let (t, h) = recv_if(join(), hdr, left == 0, u8:0);
        let (t, b) = recv_if(t, body, left != 0, u8:0);
        send(t, o, h | b);
        if left == 0 { h } else { left - 1 }
    }
}

proc Packets {
    config(i: chan<u8> in, o: chan<u8> out) {
        let (a, b) = chan<u8, 1>("hdr");
        let (c, d) = chan<u8, 2>("body");
        spawn Frames(i, a, c);
        spawn Merge(b, d, o);
    }

    init {  }

    next(s: ()) {  }
}
