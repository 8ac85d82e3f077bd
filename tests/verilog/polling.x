// Receives that do not block. What they find depends on timing, but no value may be lost.
proc Merge {
    left: chan<u16> in;
    right: chan<u16> in;
    log: chan<u2> out;
    merged: chan<(bool, u16, bool, u16)> out;

    config(left: chan<u16> in, right: chan<u16> in, log: chan<u2> out,
           merged: chan<(bool, u16, bool, u16)> out) {
        (left, right, log, merged)
    }

    init {  }

    next(state: ()) {
        let (tok, a, has_a) = recv_non_blocking(join(), left, u16:0);
        let (tok, b, has_b) = recv_if_non_blocking(tok, right, !has_a || a[0:1], u16:0);
        send_if(tok, log, has_a || has_b, has_a ++ has_b);
        send_if(tok, merged, has_a || has_b, (has_a, a, has_b, b));
    }
}
