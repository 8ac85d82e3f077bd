// Eight small stages in a row, so that most of the work is passing words on.
proc Source {
    count: chan<u32> in;
    items: chan<(u32, bool)> out;

    config(count: chan<u32> in, items: chan<(u32, bool)> out) { (count, items) }

    init { u32:0 }

    next(left: u32) {
        let (tok, left) = recv_if(join(), count, left == u32:0, left);
        send(tok, items, (left, left == u32:1));
        left - u32:1
    }
}

proc Stage<SHIFT: u32> {
    input: chan<(u32, bool)> in;
    output: chan<(u32, bool)> out;

    config(input: chan<(u32, bool)> in, output: chan<(u32, bool)> out) { (input, output) }

    init { SHIFT }

    next(sum: u32) {
        let (tok, (word, is_last)) = recv(join(), input);
        send(tok, output, (word ^ (sum >> SHIFT), is_last));
        sum + word
    }
}

pub proc main {
    items: chan<(u32, bool)> in;
    checksum: chan<u32> out;

    config(count: chan<u32> in, checksum: chan<u32> out) {
        let (senders, receivers) = chan<(u32, bool), u32:2>[9]("links");
        spawn Source(count, senders[0]);
        unroll_for! (i, _) in u32:0..u32:8 {
            spawn Stage<{i + u32:1}>(receivers[i], senders[i + u32:1]);
        }(());
        (receivers[8], checksum)
    }

    init { u32:0 }

    next(sum: u32) {
        let (tok, (word, is_last)) = recv(join(), items);
        send_if(tok, checksum, is_last, sum + word);
        sum + word
    }
}
