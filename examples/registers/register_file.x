// A bank of control registers on a bus. Its requests and replies are sum types, so each carries just
// the fields that it needs, and a `match` that forgets one of them does not compile.

pub enum Request<WIDTH: u32> {
    Clear,
    Read { address: u4 },
    Write { address: u4, data: uN[WIDTH] },
}

pub enum Reply<WIDTH: u32> {
    Done,
    Data(uN[WIDTH]),
    NoSuchRegister(u4),
}

fn serve<WIDTH: u32, COUNT: u32>
    (registers: uN[WIDTH][COUNT], request: Request<WIDTH>) -> (uN[WIDTH][COUNT], Reply<WIDTH>) {
    const LAST = (COUNT - 1) as u4;
    match request {
        Request::Clear => (zero!<uN[WIDTH][COUNT]>(), Reply::Done),
        Request::Read { address } => {
            let reply = if address <= LAST {
                Reply::Data(registers[address])
            } else {
                Reply::NoSuchRegister(address)
            };
            (registers, reply)
        },
        Request::Write { address, data } => {
            if address <= LAST {
                (update(registers, address, data), Reply::Done)
            } else {
                (registers, Reply::NoSuchRegister(address))
            }
        },
    }
}

pub proc RegisterFile<WIDTH: u32, COUNT: u32> {
    requests: chan<Request<WIDTH>> in;
    replies: chan<Reply<WIDTH>> out;

    config(requests: chan<Request<WIDTH>> in, replies: chan<Reply<WIDTH>> out) {
        const_assert!(COUNT >= 1 && COUNT <= 16);
        (requests, replies)
    }

    init { zero!<uN[WIDTH][COUNT]>() }

    next(registers: uN[WIDTH][COUNT]) {
        let (tok, request) = recv(join(), requests);
        let (registers, reply) = serve(registers, request);
        send(tok, replies, reply);
        registers
    }
}

// The proof covers every valid request, and no bit pattern that is none.
#[quickcheck]
fn a_refused_request_changes_nothing(before: u16[6], request: Request<16>) -> bool {
    match serve(before, request) {
        (after, Reply::NoSuchRegister(address)) => after == before && address >= 6,
        _ => true,
    }
}

#[test]
fn a_register_keeps_its_value_until_it_is_cleared() {
    let (requests, requests_in) = chan<Request<16>>("requests");
    let (replies_out, replies) = chan<Reply<16>>("replies");
    spawn RegisterFile<16, 6>(requests_in, replies_out);
    let script: (Request<16>, Reply<16>)[5] = [
        (Request::Write { address: 2, data: 0xbeef }, Reply::Done),
        (Request::Read { address: 2 }, Reply::Data(0xbeef)),
        (Request::Read { address: 9 }, Reply::NoSuchRegister(9)), (Request::Clear, Reply::Done),
        (Request::Read { address: 2 }, Reply::Data(0)),
    ];
    for ((request, expected), tok) in script {
        let (tok, reply) = recv(send(tok, requests, request), replies);
        assert_eq(reply, expected);
        tok
    }(join());
}
