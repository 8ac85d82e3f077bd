// Sends the sum of every twelve samples.
// Stages: 2
pub proc main {
    input: chan<u12> in;
    output: chan<u16> out;

    config(input: chan<u12> in, output: chan<u16> out) { (input, output) }

    init { (u16:0, u4:0) }

    next(s: (u16, u4)) {
        let (tok, v) = recv(join(), input);
        let t = s.0 + v as u16;
        let last = s.1 == u4:11;
        send_if(tok, output, last, t);
        if last { (u16:0, u4:0) } else { (t, s.1 + u4:1) }
    }
}
