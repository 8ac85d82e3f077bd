// Procs and networks whose assertions each need another part of the prover.

proc Count {
    start: chan<()> in;
    numbers: chan<u32> out;

    config(start: chan<()> in, numbers: chan<u32> out) { (start, numbers) }

    init { u32:0 }

    next(n: u32) {
        let (tok, _) = recv(join(), start);
        send(tok, numbers, n);
        n + 1
    }
}

proc Relay {
    numbers: chan<u32> in;
    copies: chan<u32> out;

    config(numbers: chan<u32> in, copies: chan<u32> out) { (numbers, copies) }

    init {  }

    next(s: ()) {
        let (tok, n) = recv(join(), numbers);
        send(tok, copies, n);
    }
}

proc Expect<WRAP: u32> {
    wants: chan<bool> in;
    numbers: chan<u32> in;

    config(wants: chan<bool> in, numbers: chan<u32> in) { (wants, numbers) }

    init { u32:0 }

    next(expected: u32) {
        let (tok, want) = recv(join(), wants);
        let (_, n) = recv_if(tok, numbers, want, expected);
        assert!(n == expected, "in_order");
        cover!("tenth", want && n == 9);
        if !want {
            expected
        } else if expected == WRAP {
            0
        } else {
            expected + 1
        }
    }
}

// The assertion ties two counters of 32 bits together through two queues.
proc Sequence<WRAP: u32> {
    config(start: chan<()> in, wants: chan<bool> in) {
        let (a_s, a_r) = chan<u32, 2>("a");
        let (b_s, b_r) = chan<u32, 2>("b");
        spawn Count(start, a_s);
        spawn Relay(a_r, b_s);
        spawn Expect<WRAP>(wants, b_r);
    }

    init {  }

    next(s: ()) {  }
}

pub proc InOrder = Sequence<0xffffffff>;

pub proc Wraps = Sequence<12>;

proc Sender<CREDITS: u8> {
    words: chan<u32> in;
    link: chan<u32> out;
    returns: chan<()> in;

    config(words: chan<u32> in, link: chan<u32> out, returns: chan<()> in) {
        (words, link, returns)
    }

    init { CREDITS }

    next(credits: u8) {
        let (tok, _, returned) = recv_non_blocking(join(), returns, ());
        let (tok, word, has_word) = recv_if_non_blocking(tok, words, credits != 0, u32:0);
        send_if(tok, link, has_word, word);
        credits + returned as u8 - has_word as u8
    }
}

proc Buffer {
    link: chan<u32> in;
    pops: chan<bool> in;
    returns: chan<()> out;

    config(link: chan<u32> in, pops: chan<bool> in, returns: chan<()> out) { (link, pops, returns) }

    init { u8:0 }

    next(held: u8) {
        let (tok, _, came) = recv_non_blocking(join(), link, u32:0);
        let (tok, pop, _) = recv_non_blocking(tok, pops, false);
        let pop = pop && held != 0;
        assert!(!came || held < 4, "has_room");
        send_if(tok, returns, pop, ());
        held + came as u8 - pop as u8
    }
}

// Flow control by credits, in which every receive polls.
proc Link<CREDITS: u8> {
    config(words: chan<u32> in, pops: chan<bool> in) {
        let (l_s, l_r) = chan<u32, 4>("link");
        let (r_s, r_r) = chan<(), 4>("returns");
        spawn Sender<CREDITS>(words, l_s, r_r);
        spawn Buffer(l_r, pops, r_s);
    }

    init {  }

    next(s: ()) {  }
}

pub proc Credited = Link<4>;

pub proc Overdrawn = Link<5>;

proc Writer {
    go: chan<u8> in;
    data: chan<u8> out;
    flag: chan<()> out;

    config(go: chan<u8> in, data: chan<u8> out, flag: chan<()> out) { (go, data, flag) }

    init {  }

    next(s: ()) {
        let (t, v) = recv(join(), go);
        let t = send(t, data, v);
        send(t, flag, ());
    }
}

proc Reader {
    data: chan<u8> in;
    flag: chan<()> in;

    config(data: chan<u8> in, flag: chan<()> in) { (data, flag) }

    init {  }

    next(s: ()) {
        let (t, _) = recv(join(), flag);
        let (_, _, ok) = recv_non_blocking(t, data, u8:0);
        assert!(ok, "has_data");
    }
}

// The data is sent before the flag, but hardware may deliver it later.
pub proc Race {
    config(go: chan<u8> in) {
        let (a, b) = chan<u8>("data");
        let (c, d) = chan<()>("flag");
        spawn Writer(go, a, c);
        spawn Reader(b, d);
    }

    init {  }

    next(s: ()) {  }
}

enum Op : u2 {
    PUSH = 0,
    POP = 1,
    NOP = 2,
}

struct Request { op: Op, value: u16 }

// The pointers of a ring of 20 slots.
pub proc Fifo {
    requests: chan<Request>[2] in;

    config(requests: chan<Request>[2] in) { (requests,) }

    init { (u5:0, u5:0, u5:0) }

    next(s: (u5, u5, u5)) {
        let (head, tail, count) = s;
        let (_, r) = recv(join(), requests[1]);
        let (push, pop) = match r.op {
            Op::PUSH => (count < 20, false),
            Op::POP => (false, count > 0),
            Op::NOP => (false, false),
            _ => fail!("bad_op", (false, false)),
        };
        assert!(count != 0 || head == tail, "empty");
        assert!(head != tail || count == 0 || count == 20, "apart");
        cover!("full", count == 20);
        cover!("over", count == 21);
        (
            if pop { if head == 19 { 0 } else { head + 1 } } else { head },
            if push { if tail == 19 { 0 } else { tail + 1 } } else { tail },
            count + push as u5 - pop as u5,
        )
    }
}

// Only a value that is there in the very first activation fails.
pub proc Eager {
    x: chan<u8> in;

    config(x: chan<u8> in) { (x,) }

    init { true }

    next(first: bool) {
        let (_, v, ok) = recv_non_blocking(join(), x, u8:0);
        assert!(!(first && ok && v == 77), "early");
        false
    }
}
