// State that becomes a memory, with words that do not start at zero and a size that is no power of two.
proc main {
    input: chan<u7> in;
    output: chan<u8> out;

    config(input: chan<u7> in, output: chan<u8> out) { (input, output) }

    init { u8[70]:[1, 2, 3, 9, ...] }

    next(counts: u8[70]) {
        let (tok, bin) = recv(join(), input);
        let count = counts[bin] + u8:1;
        send(tok, output, count);
        update(counts, bin, count)
    }
}
