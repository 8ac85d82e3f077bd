// A memory that is written in order.
proc main {
    input: chan<u8> in;
    output: chan<u8> out;

    config(input: chan<u8> in, output: chan<u8> out) { (input, output) }

    init { (u8[128]:[0, ...], u7:0) }

    next(state: (u8[128], u7)) {
        let (line, place) = state;
        let (tok, word) = recv(join(), input);
        send(tok, output, word - line[place]);
        (update(line, place, word), place + u7:1)
    }
}
