proc Sum {
    values: chan<u8> in;
    sums: chan<u16> out;

    config(values: chan<u8> in, sums: chan<u16> out) { (values, sums) }

    init { u16:1000 }

    next(sum: u16) {
        let (tok, value) = recv(join(), values);
        let sum = sum + value as u16;
        send(tok, sums, sum);
        sum
    }
}

pub proc Totals {
    sums: chan<u16> in;
    totals: chan<u16> out;

    config(values: chan<u8> in, totals: chan<u16> out) {
        let (sums_out, sums_in) = chan<u16, u32:2>("sums");
        spawn Sum(values, sums_out);
        (sums_in, totals)
    }

    init { () }

    next(state: ()) {
        let (tok, sum) = recv(join(), sums);
        send_if(tok, totals, sum[0:1] == u1:0, sum * u16:3);
    }
}
