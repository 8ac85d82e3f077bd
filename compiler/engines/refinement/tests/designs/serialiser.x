// Takes a word in one activation of ten. The optimiser narrows the counter, which holds only if that never passes 9.
proc main {
    input: chan<u10> in;
    output: chan<u1> out;

    config(input: chan<u10> in, output: chan<u1> out) { (input, output) }

    init { (u32:0, u10:0) }

    next(state: (u32, u10)) {
        let (place, kept) = state;
        let (tok, word) = recv_if(join(), input, place == u32:0, kept);
        send(tok, output, word[place+:u1]);
        (if place == u32:9 { u32:0 } else { place + u32:1 }, word)
    }
}
