pub proc Total {
    terms: chan<u8> in;
    sums: chan<u16> out;

    config(terms: chan<u8> in, sums: chan<u16> out) { (terms, sums) }

    init { u16:0 }

    next(sum: u16) {
        let (tok, term) = recv(join(), terms);
        let sum = sum + term as u16;
        send(tok, sums, sum);
        sum
    }
}
