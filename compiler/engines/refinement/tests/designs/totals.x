// Running totals: state that feeds an output, and a send that only some activations make.
proc main {
    input: chan<u8> in;
    output: chan<(u8, u16, u16)> out;

    config(input: chan<u8> in, output: chan<(u8, u16, u16)> out) { (input, output) }

    init { (u16:0, u16:7) }

    next(state: (u16, u16)) {
        let (tok, word) = recv(join(), input);
        let is_large = word > u8:100;
        let count = if is_large { state.0 + u16:1 } else { state.0 };
        let sum = state.1 + (word ^ (word >> 3)) as u16;
        send_if(tok, output, is_large, (word - u8:3, count, sum));
        (count, sum)
    }
}
