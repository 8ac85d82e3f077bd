pub proc Reader {
    reads: chan<(u4, ())> out;
    words: chan<(u8,)> in;
    writes: chan<(u4, u8, ())> out;
    written: chan<()> in;

    config(
        reads: chan<(u4, ())> out, words: chan<(u8,)> in, writes: chan<(u4, u8, ())> out,
        written: chan<()> in
    ) {
        (reads, words, writes, written)
    }

    init { () }

    next(state: ()) {
        let (tok, (word,)) = recv(send(join(), reads, (u4:1, ())), words);
        recv(send(tok, writes, (u4:2, word, ())), written);
    }
}
