// A self-synchronising scrambler.
// Stages: 1
pub proc main {
    input: chan<u16> in;
    output: chan<u16> out;

    config(input: chan<u16> in, output: chan<u16> out) { (input, output) }

    init { u23:1 }

    next(s: u23) {
        let (tok, v) = recv(join(), input);
        let (r, o) = for (i, (r, o)) in u32:0..u32:16 {
            let b = r[22:23] ^ r[17:18] ^ v[i+:u1];
            (r[0:22] ++ b, o[0:15] ++ b)
        }((s, u16:0));
        send(tok, output, o);
        r
    }
}
