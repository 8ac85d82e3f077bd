// The two sums exclude each other, but one adder for both would pull the multipliers into the state's loop.
proc Main {
    commands: chan<(bool, u32, u32)> in;
    results: chan<u32> out;

    config(commands: chan<(bool, u32, u32)> in, results: chan<u32> out) { (commands, results) }

    init { u32:0 }

    next(total: u32) {
        let (tok, (accumulate, a, b)) = recv(join(), commands);
        let cube = total * total * total;
        send_if(tok, results, !accumulate, cube + b);
        if accumulate { total + a } else { total }
    }
}
