// A long state loop that few activations close, so that the others may overtake it.
proc main {
    input: chan<(bool, u6)> in;
    output: chan<u6> out;

    config(input: chan<(bool, u6)> in, output: chan<u6> out) { (input, output) }

    init { u6:1 }

    next(key: u6) {
        let (tok, (changes, word)) = recv(join(), input);
        let mixed = ((key * word) ^ (word >> 1)) * key + word;
        send(tok, output, key + word);
        if changes { mixed * mixed + u6:5 } else { key }
    }
}
