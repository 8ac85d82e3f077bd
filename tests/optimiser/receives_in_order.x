// The two products exclude each other, but one multiplier for both would make the early send wait for `body`,
// and pull that receive ahead of `header`.
proc Main {
    commands: chan<(bool, u16, u16)> in;
    words: chan<u16> in;
    early: chan<u16> out;
    late: chan<(u16, u16)> out;

    config(commands: chan<(bool, u16, u16)> in, words: chan<u16> in, early: chan<u16> out,
           late: chan<(u16, u16)> out) {
        (commands, words, early, late)
    }

    init { () }

    next(state: ()) {
        let (tok, (p, a, b)) = recv(join(), commands);
        send_if(tok, early, p, a * b);
        let (_, header) = recv(tok, words);
        let (_, body) = recv(tok, words);
        send_if(tok, late, !p, (header, body * b));
    }
}

#[test_proc]
proc InOrder {
    commands: chan<(bool, u16, u16)> out;
    words: chan<u16> out;
    early: chan<u16> in;
    late: chan<(u16, u16)> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (commands_s, commands_r) = chan<(bool, u16, u16)>("commands");
        let (words_s, words_r) = chan<u16>("words");
        let (early_s, early_r) = chan<u16>("early");
        let (late_s, late_r) = chan<(u16, u16)>("late");
        spawn Main(commands_r, words_r, early_s, late_s);
        (commands_s, words_s, early_r, late_r, done)
    }

    init { () }

    next(state: ()) {
        let tok = send(join(), commands, (false, u16:0, u16:100));
        let tok = send(send(tok, words, u16:1), words, u16:2);
        let (tok, got) = recv(tok, late);
        assert_eq(got, (u16:1, u16:200));
        send(tok, done, true);
    }
}
