// Packs fields of any length into words.
// Stages: 2
pub proc main {
    input: chan<(u8, u3)> in;
    output: chan<u16> out;

    config(input: chan<(u8, u3)> in, output: chan<u16> out) { (input, output) }

    init { (u24:0, u5:0) }

    next(s: (u24, u5)) {
        let (tok, v) = recv(join(), input);
        let w = s.0 | (v.0 as u24 << s.1);
        let n = s.1 + v.1 as u5;
        let full = n >= u5:16;
        send_if(tok, output, full, w as u16);
        if full { (w >> 16, n - u5:16) } else { (w, n) }
    }
}
