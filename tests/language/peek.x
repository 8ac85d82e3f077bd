// `peek` looks at the first value of a channel, and leaves it there.

// Merges two ascending streams.
proc Merge {
    left: chan<u8> in;
    right: chan<u8> in;
    merged: chan<u8> out;

    config(left: chan<u8> in, right: chan<u8> in, merged: chan<u8> out) { (left, right, merged) }

    init { () }

    next(state: ()) {
        let (left_tok, a) = peek(join(), left);
        let (right_tok, b) = peek(join(), right);
        let (left_tok, x) = recv_if(left_tok, left, a <= b, 0);
        let (right_tok, y) = recv_if(right_tok, right, a > b, 0);
        send(join(left_tok, right_tok), merged, x | y);
    }
}

// Passes an odd value on twice, by leaving it in the channel the first time.
proc Stutter {
    values: chan<u8> in;
    repeated: chan<u8> out;

    config(values: chan<u8> in, repeated: chan<u8> out) { (values, repeated) }

    init { false }

    next(has_sent: bool) {
        let (tok, value, is_there) = peek_non_blocking(join(), values, 0xff);
        let is_done = is_there && (has_sent || !value[0:1]);
        let (tok, _) = recv_if(tok, values, is_done, 0);
        send_if(tok, repeated, is_there, value);
        if is_there { !is_done } else { has_sent }
    }
}

// Adds to each value the one that follows it, if the first is not zero.
proc LookAhead {
    values: chan<u8> in;
    sums: chan<u8> out;

    config(values: chan<u8> in, sums: chan<u8> out) { (values, sums) }

    init { () }

    next(state: ()) {
        let (tok, value) = recv(join(), values);
        let (tok, following) = peek_if(tok, values, value != 0, 7);
        send(tok, sums, value + following);
    }
}

#[test]
fn the_lesser_head_goes_first() {
    let (left, left_in) = chan<u8>("left");
    let (right, right_in) = chan<u8>("right");
    let (merged_out, merged) = chan<u8>("merged");
    spawn Merge(left_in, right_in, merged_out);
    let tok = for ((a, b), tok) in zip([u8:1, 5, 6, 99], [u8:2, 3, 9, 99]) {
        send(send(tok, left, a), right, b)
    }(join());
    for (expected, tok) in [u8:1, 2, 3, 5, 6, 9] {
        let (tok, value) = recv(tok, merged);
        assert_eq(value, expected);
        tok
    }(tok);
}

#[test]
fn a_value_stays_until_it_is_received() {
    let (values, values_in) = chan<u8>("values");
    let (repeated_out, repeated) = chan<u8>("repeated");
    spawn Stutter(values_in, repeated_out);
    let tok = for (value, tok) in [u8:2, 3, 4, 5] {
        send(tok, values, value)
    }(join());
    for (expected, tok) in [u8:2, 3, 3, 4, 5, 5] {
        let (tok, value) = recv(tok, repeated);
        assert_eq(value, expected);
        tok
    }(tok);
}

#[test]
fn a_peek_may_follow_a_receive() {
    let (values, values_in) = chan<u8>("values");
    let (sums_out, sums) = chan<u8>("sums");
    spawn LookAhead(values_in, sums_out);
    let tok = for (value, tok) in [u8:1, 20, 0, 30, 0] {
        send(tok, values, value)
    }(join());
    for (expected, tok) in [u8:21, 20, 7, 30, 7] {
        let (tok, value) = recv(tok, sums);
        assert_eq(value, expected);
        tok
    }(tok);
}
