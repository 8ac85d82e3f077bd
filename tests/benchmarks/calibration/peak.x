// A peak detector that decays.
// Stages: 2
pub proc main {
    input: chan<u16> in;
    output: chan<u16> out;

    config(input: chan<u16> in, output: chan<u16> out) { (input, output) }

    init { u16:0 }

    next(s: u16) {
        let (tok, v) = recv(join(), input);
        let n = if v > s { v } else { s - (s >> 4) };
        send_if(tok, output, n > u16:1000, n ^ v);
        n
    }
}
