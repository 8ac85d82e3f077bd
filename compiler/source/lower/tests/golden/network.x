#![feature(channel_attributes)]

proc Stage<N: u32> {
    #[channel_strictness("total_order")]
    input: chan<uN[N]> in;
    output: chan<uN[N]> out;

    config(from: chan<uN[N]> in, to: chan<uN[N]> out) { (from, to) }

    init { uN[N]:1 }

    next(previous: uN[N]) {
        let (tok, value) = recv(join(), input);
        send(tok, output, previous);
        value
    }
}

pub proc Line {
    config(inputs: chan<u8>[2] in, output: chan<u8> out) {
        let (sender, receiver) = #[channel(depth=2, register_pop_outputs=true)] chan<u8>("middle");
        spawn Stage<u32:8>(inputs[0], sender);
        spawn Stage<u32:8>(receiver, output);
    }

    init {  }

    next(state: ()) {  }
}

pub proc Nibbles = Stage<u32:4>;
