// Procs whose outputs do not depend on timing. Each has a hazard that stalls could expose.
#![feature(channel_attributes)]

// Long enough to spread over several stages.
fn stir(x: u16) -> u16 { ((x + u16:77) ^ (x >> 3)) * u16:5 + (x << 2) }

// State that a late stage writes and the first one reads.
proc Feedback {
    words: chan<u16> in;
    sums: chan<u16> out;

    config(words: chan<u16> in, sums: chan<u16> out) { (words, sums) }

    init { u16:9 }

    next(sum: u16) {
        let (tok, word) = recv(join(), words);
        let sum = stir(sum + word);
        send(tok, sums, stir(sum));
        sum
    }
}

// Two inputs and two outputs, which the data decides whether to use.
proc Cross {
    left: chan<u16> in;
    right: chan<u16> in;
    early: chan<u16> out;
    late: chan<(u16, u16)> out;

    config(left: chan<u16> in, right: chan<u16> in, early: chan<u16> out, late: chan<(u16, u16)> out) {
        (left, right, early, late)
    }

    init {  }

    next(state: ()) {
        let (tok, a) = recv(join(), left);
        send_if(tok, early, a[0:1], a);
        let mixed = stir(a);
        let (tok, b) = recv_if(tok, right, mixed[3:4], u16:0);
        send_if(tok, late, a[1:3] != u2:0, (mixed, stir(b)));
    }
}

// Each channel is used up to three times in an activation.
proc Repeat {
    #[channel_strictness("total_order")]
    words: chan<u16> in;
    #[channel_strictness("total_order")]
    results: chan<u16> out;

    config(words: chan<u16> in, results: chan<u16> out) { (words, results) }

    init {  }

    next(state: ()) {
        let (tok, a) = recv(join(), words);
        let (tok, b) = recv_if(tok, words, a[0:1], u16:3);
        let tok = send(tok, results, a);
        let (tok, c) = recv_if(tok, words, stir(b)[2:3], u16:4);
        let tok = send_if(tok, results, b[1:2], b);
        send(tok, results, stir(a + c));
    }
}

// Exclusive sends, of which one could overtake the other.
proc Shortcut {
    words: chan<u16> in;
    results: chan<u16> out;

    config(words: chan<u16> in, results: chan<u16> out) { (words, results) }

    init {  }

    next(state: ()) {
        let (tok, word) = recv(join(), words);
        send_if(tok, results, word[0:1], word);
        send_if(tok, results, !word[0:1], stir(stir(word)));
    }
}

struct Table { entries: u16[5], turn: u3, last: u16 }

// No input starts it, and it waits for an answer in the middle of an activation.
proc Client {
    requests: chan<u16> out;
    answers: chan<u16> in;
    results: chan<u16> out;

    config(requests: chan<u16> out, answers: chan<u16> in, results: chan<u16> out) {
        (requests, answers, results)
    }

    init { Table { entries: u16[5]:[1, 2, 3, 4, 5], turn: u3:0, last: u16:0 } }

    next(table: Table) {
        let tok = send(join(), requests, table.entries[table.turn]);
        let (tok, answer) = recv(tok, answers);
        send(tok, results, answer + table.last);
        Table {
            entries: if answer[0:1] {
                update(table.entries, table.turn, stir(answer))
            } else {
                table.entries
            },
            turn: if table.turn == u3:4 { u3:0 } else { table.turn + u3:1 },
            last: answer,
        }
    }
}

proc Fork {
    words: chan<u16> in;
    copies: chan<u16>[2] out;
    ticks: chan<()> out;

    config(words: chan<u16> in, copies: chan<u16>[2] out, ticks: chan<()> out) {
        (words, copies, ticks)
    }

    init {  }

    next(state: ()) {
        let (tok, word) = recv(join(), words);
        send(tok, copies[0], word);
        send(tok, copies[1], !word);
        send(tok, ticks, ());
    }
}

proc Join {
    left: chan<u16> in;
    right: chan<u16> in;
    ticks: chan<()> in;
    pairs: chan<u16[2]> out;

    config(left: chan<u16> in, right: chan<u16> in, ticks: chan<()> in, pairs: chan<u16[2]> out) {
        (left, right, ticks, pairs)
    }

    init {  }

    next(state: ()) {
        let (first, a) = recv(join(), left);
        let (second, b) = recv(join(), right);
        let (third, _) = recv(join(), ticks);
        send(join(first, second, third), pairs, [a, b]);
    }
}

// Paths that part and meet again, through FIFOs of every shape.
proc Network {
    config(words: chan<u16> in, pairs: chan<u16[2]> out) {
        let (copies_s, copies_r) = #[channel(depth=3, bypass=true, register_push_outputs=true, register_pop_outputs=false)]
                                   chan<u16>[2]("copies");
        let (ticks_s, ticks_r) = #[channel(depth=4, bypass=false, register_push_outputs=false, register_pop_outputs=true)]
                                 chan<()>("ticks");
        let (sums_s, sums_r) = #[channel(depth=0)]
                               chan<u16>("sums");
        let (short_s, short_r) = #[channel(depth=2, bypass=true, register_push_outputs=false, register_pop_outputs=true)]
                                 chan<u16>("short");
        let (twice_s, twice_r) = chan<u16>("twice");
        spawn Fork(words, copies_s, ticks_s);
        spawn Feedback(copies_r[0], twice_s);
        spawn Feedback(twice_r, sums_s);
        spawn Shortcut(copies_r[1], short_s);
        spawn Join(sums_r, short_r, ticks_r, pairs);
        ()
    }

    init {  }

    next(state: ()) {  }
}

// A proc that sends to itself: each word comes out three activations later.
proc Delay {
    words: chan<u16> in;
    delayed: chan<u16> out;
    line_s: chan<u16> out;
    line_r: chan<u16> in;

    config(words: chan<u16> in, delayed: chan<u16> out) {
        let (line_s, line_r) = #[channel(depth=5, bypass=false, register_push_outputs=true, register_pop_outputs=false)]
                               chan<u16>("line");
        (words, delayed, line_s, line_r)
    }

    init { u2:0 }

    next(filled: u2) {
        let (tok, word) = recv(join(), words);
        let (tok, old) = recv_if(tok, line_r, filled == u2:3, u16:0);
        send(tok, line_s, word);
        send(tok, delayed, stir(old));
        if filled == u2:3 { filled } else { filled + u2:1 }
    }
}

// `total` and `errors` change only with a send, so the output can share their registers. `seen` cannot.
proc Totals {
    words: chan<u16> in;
    status: chan<(u16, u16, u8, u16)> out;

    config(words: chan<u16> in, status: chan<(u16, u16, u8, u16)> out) { (words, status) }

    init { (u16:5, u8:1, u16:0) }

    next(state: (u16, u8, u16)) {
        let (total, errors, seen) = state;
        let (tok, word) = recv(join(), words);
        let is_sent = word[0:2] != u2:0;
        let total = if is_sent { total + word } else { total };
        let errors = if word[0:3] == u3:5 { errors + u8:1 } else { errors };
        let seen = if word[4:5] { seen ^ word } else { seen };
        send_if(tok, status, is_sent, (word, total, errors, seen));
        (total, errors, seen)
    }
}
