// `Drain` reads none of a burst of eight until it is over, so the FIFO must hold what the buffers cannot.
proc Burst {
    words: chan<u8> in;
    data: chan<u8> out;
    ends: chan<()> out;

    config(words: chan<u8> in, data: chan<u8> out, ends: chan<()> out) { (words, data, ends) }

    init { u3:0 }

    next(count: u3) {
        let (tok, word) = recv(join(), words);
        send_if(send(tok, data, word), ends, count == 7, ());
        count + 1
    }
}

proc Drain<MOST: u3> {
    data: chan<u8> in;
    ends: chan<()> in;
    copies: chan<u8> out;

    config(data: chan<u8> in, ends: chan<()> in, copies: chan<u8> out) { (data, ends, copies) }

    init { u3:0 }

    next(count: u3) {
        let (tok, _) = recv_if(join(), ends, count == 0, ());
        let (tok, word) = recv(tok, data);
        assert!(count <= MOST, "few_enough");
        send(tok, copies, word);
        count + 1
    }
}

proc Pair<DEPTH: u32, MOST: u3> {
    config(words: chan<u8> in, copies: chan<u8> out) {
        let (data_out, data_in) = chan<u8, DEPTH>("data");
        let (ends_out, ends_in) = chan<(), 1>("ends");
        spawn Burst(words, data_out, ends_out);
        spawn Drain<MOST>(data_in, ends_in, copies);
    }

    init { () }

    next(state: ()) { () }
}

pub proc Shallow = Pair<5, 3>;
pub proc Roomy = Pair<5, 7>;
