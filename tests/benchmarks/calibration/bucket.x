// A token bucket that passes a packet if it can pay for it.
// Stages: 2
pub proc main {
    input: chan<u8> in;
    output: chan<u8> out;
    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }
    init { u12:0 }
    next(s: u12) {
        let (tok, v) = recv(join(), input);
        let filled = if s > u12:4000 { s } else { s + u12:37 };
        let passes = filled >= v as u12;
        send_if(tok, output, passes, v);
        if passes { filled - v as u12 } else { filled }
    }
}
