// An oscillator that makes a triangle wave.
// Stages: 2
pub proc main {
    input: chan<u20> in;
    output: chan<u8> out;

    config(input: chan<u20> in, output: chan<u8> out) { (input, output) }

    init { u20:0 }

    next(s: u20) {
        let (tok, v) = recv(join(), input);
        let n = s + v;
        send(tok, output, if n[19:20] { !n[11:19] } else { n[11:19] });
        n
    }
}
