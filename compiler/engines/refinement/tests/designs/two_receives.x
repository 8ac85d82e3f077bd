// Two receives on one channel, between two sends whose multipliers can be shared.
proc main {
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
