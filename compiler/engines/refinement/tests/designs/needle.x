// A fault here shows only for inputs that chance does not find.
proc main {
    input: chan<u32> in;
    output: chan<u8> out;

    config(input: chan<u32> in, output: chan<u8> out) { (input, output) }

    init { (u32:0, u8:0) }

    next(state: (u32, u8)) {
        let (last, hits) = state;
        let (tok, word) = recv(join(), input);
        let is_hit = (word ^ u32:0x5a5a1234) + last == u32:0xdeadbeef && last[4:20] == u16:0xc0de;
        send(tok, output, hits);
        (word ^ (word << 7), if is_hit { hits + u8:3 } else { hits })
    }
}
