proc Scale<FACTOR: u8> {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init {  }

    next(state: ()) {
        let (tok, x) = recv(join(), input);
        assert!(x != u8:99, "forbidden");
        send(tok, output, x * FACTOR);
    }
}

#[test_proc]
proc ChainThroughAnArrayOfChannels {
    first: chan<u8> out;
    last: chan<u8> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (senders, receivers) = chan<u8>[3]("link");
        spawn Scale<u8:3>(receivers[1], senders[2]);
        spawn Scale<u8:2>(receivers[0], senders[1]);
        (senders[0], receivers[2], done)
    }

    init { u8:1 }

    next(x: u8) {
        let tok = send(join(), first, x);
        let tok = send_if(tok, first, false, u8:99);
        let (tok, early, arrived) = recv_non_blocking(tok, last, u8:77);
        assert_eq((early, arrived), (u8:77, false));
        let (tok, skipped) = recv_if(tok, last, false, u8:55);
        let (tok, y) = recv(tok, last);
        assert_eq((skipped, y), (u8:55, x * u8:6));
        send_if(tok, done, x == u8:4, true);
        x + u8:1
    }
}

#[test_proc(expected_fail_label="forbidden")]
proc FailsAsExpected {
    input: chan<u8> out;

    config(_done: chan<bool> out) {
        let (input_s, input_r) = chan<u8>("input");
        let (output_s, _output_r) = chan<u8>("output");
        spawn Scale<u8:1>(input_r, output_s);
        (input_s,)
    }

    init {  }

    next(state: ()) { send(join(), input, u8:99); }
}

// It says nothing for a long time, but is not idle: its state changes.
#[test_proc]
proc QuietCounter {
    done: chan<bool> out;

    config(done: chan<bool> out) { (done,) }

    init { u32:0 }

    next(count: u32) {
        send_if(join(), done, count == u32:300, true);
        count + u32:1
    }
}
