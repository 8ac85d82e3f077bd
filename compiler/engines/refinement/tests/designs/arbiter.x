// Polls two inputs, and sends on two outputs.
proc main {
    left: chan<u8> in;
    right: chan<u8> in;
    output: chan<u8> out;
    misses: chan<u4> out;

    config(left: chan<u8> in, right: chan<u8> in, output: chan<u8> out, misses: chan<u4> out) {
        (left, right, output, misses)
    }

    init { u4:0 }

    next(missed: u4) {
        let (tok, one, has_one) = recv_non_blocking(join(), left, u8:0);
        let (tok, other, has_other) = recv_if_non_blocking(tok, right, !has_one, u8:0);
        send_if(tok, output, has_one || has_other, one | other);
        send_if(tok, misses, has_other, missed);
        if has_one || has_other { u4:0 } else { missed + u4:1 }
    }
}
