// Adds half of what came out 128 samples ago.
// Stages: 2
pub proc main {
    input: chan<u8> in;
    output: chan<u8> out;
    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }
    init { (u8[128]:[0, ...], u7:0) }
    next(s: (u8[128], u7)) {
        let (tok, v) = recv(join(), input);
        let mixed = (v >> 1) + (s.0[s.1] >> 1);
        send(tok, output, mixed);
        (update(s.0, s.1, mixed), s.1 + u7:1)
    }
}
