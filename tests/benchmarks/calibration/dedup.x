// Drops a byte that is among the last four.
// Stages: 2
pub proc main {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init { (u8[4]:[0, ...], u2:0) }

    next(s: (u8[4], u2)) {
        let (tok, v) = recv(join(), input);
        let hit = v == s.0[0] || v == s.0[1] || v == s.0[2] || v == s.0[3];
        send_if(tok, output, !hit, v);
        if hit { s } else { (update(s.0, s.1, v), s.1 + u2:1) }
    }
}
