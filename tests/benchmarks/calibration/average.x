// The mean of the last four samples.
// Stages: 2
pub proc main {
    input: chan<u10> in;
    output: chan<u10> out;
    config(input: chan<u10> in, output: chan<u10> out) { (input, output) }
    init { (u10[4]:[0, ...], u12:0) }
    next(s: (u10[4], u12)) {
        let (tok, v) = recv(join(), input);
        let total = s.1 + v as u12 - s.0[3] as u12;
        send(tok, output, total[2:]);
        ([v, s.0[0], s.0[1], s.0[2]], total)
    }
}
