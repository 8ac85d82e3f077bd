// The state joins each tree last, so that the loop is one adder or one XOR however many words there are.
proc Sum {
    i: chan<u32[16]> in;
    o: chan<u32> out;

    config(i: chan<u32[16]> in, o: chan<u32> out) { (i, o) }

    init { u32:0 }

    next(total: u32) {
        let (tok, v) = recv(join(), i);
        send(tok, o, total);
        total + for (k, a) in u32:0..u32:16 { a + v[k] }(u32:0)
    }
}

proc Parity {
    i: chan<u32[64]> in;
    o: chan<u32> out;

    config(i: chan<u32[64]> in, o: chan<u32> out) { (i, o) }

    init { u32:0 }

    next(total: u32) {
        let (tok, v) = recv(join(), i);
        send(tok, o, total);
        total ^ for (k, a) in u32:0..u32:64 { a ^ v[k] }(u32:0)
    }
}
