// A pulse-width modulator with a period and a duty.
// Stages: 2
pub proc main {
    input: chan<(u12, u12)> in;
    output: chan<u2> out;
    config(input: chan<(u12, u12)> in, output: chan<u2> out) { (input, output) }
    init { u12:0 }
    next(s: u12) {
        let (tok, v) = recv(join(), input);
        let wraps = s >= v.0;
        send(tok, output, wraps ++ (s < v.1));
        if wraps { u12:0 } else { s + u12:1 }
    }
}
