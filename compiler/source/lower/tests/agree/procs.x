pub proc SendInArm {
    words: chan<u4> in;
    evens: chan<u4> out;
    others: chan<u4> out;

    config(words: chan<u4> in, evens: chan<u4> out, others: chan<u4> out) { (words, evens, others) }

    init { u4:0 }

    next(count: u4) {
        let (tok, word) = recv(join(), words);
        let (tok, count) = match word[0:2] {
            u2:0 | u2:2 => (send(tok, evens, word), count + u4:1),
            u2:1 => (send_if(tok, others, word > count, word), count),
            _ => (tok, count),
        };
        if count == u4:3 { send(tok, others, count); };
        count
    }
}

pub proc JoinInLoop {
    masks: chan<u3> in;
    lanes: chan<u3>[3] out;

    config(masks: chan<u3> in, lanes: chan<u3>[3] out) { (masks, lanes) }

    init {  }

    next(state: ()) {
        let (tok, mask) = recv(join(), masks);
        unroll_for! (i, all): (u32, token) in u32:0..u32:3 {
            if mask[i+:u1] { join(all, send(tok, lanes[i], mask)) } else { all }
        }(tok);
        for (i, all) in u32:0..u32:3 {
            send_if(all, lanes[i], mask == u3:0, i as u3)
        }(tok);
    }
}

pub proc Defaults {
    wanted: chan<u2> in;
    data: chan<u8> in;
    results: chan<(u8, u8, bool)> out;

    config(wanted: chan<u2> in, data: chan<u8> in, results: chan<(u8, u8, bool)> out) { (wanted, data, results) }

    init {  }

    next(state: ()) {
        let (tok, which) = recv(join(), wanted);
        let (tok, first) = recv_if(tok, data, which[0:1], u8:7);
        let (tok, second, valid) = recv_if_non_blocking(tok, data, which[1:2], first);
        send(tok, results, (first, second, valid));
    }
}

proc Add {
    input: chan<u8> in;
    output: chan<u8> out;
    amount: u8;

    config(input: chan<u8> in, output: chan<u8> out, amount: u8) { (input, output, amount) }

    init {  }

    next(state: ()) {
        let (tok, value) = recv(join(), input);
        send(tok, output, value * u8:3 + amount);
    }
}

// Instances that differ only in a constant argument.
pub proc Chain {
    config(input: chan<u8>[2][3] in, output: chan<u8> out) {
        let (senders, receivers) = chan<u8, u32:1>[2]("link");
        spawn Add(input[2][1], senders[0], u8:1);
        spawn Add(receivers[0], senders[1], u8:2);
        spawn Add(receivers[1], output, u8:1);
    }

    init {  }

    next(state: ()) {  }
}

// Channels that are picked at run time.
pub proc Crossbar {
    routes: chan<(u2, bool, bool)> in;
    inputs: chan<u8>[3] in;
    left: chan<u8> out;
    right: chan<u8> out;

    config(routes: chan<(u2, bool, bool)> in, inputs: chan<u8>[3] in, left: chan<u8> out, right: chan<u8> out) {
        (routes, inputs, left, right)
    }

    init {  }

    next(state: ()) {
        let (tok, (from, to_left, wanted)) = recv(join(), routes);
        let (tok, value) = recv_if(tok, inputs[from], wanted, u8:9);
        let output = if to_left { left } else { right };
        send(tok, output, value);
    }
}
