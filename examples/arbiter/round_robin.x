// A round-robin arbiter for eight requesters. Requests and grants have one bit for each.

fn lowest(requests: u8) -> u8 { requests & -requests }

// Grants the first request after the one that was granted last.
fn arbitrate(requests: u8, last: u8) -> u8 {
    let later = requests & !(last | (last - u8:1));
    lowest(if later != u8:0 { later } else { requests })
}

pub proc RoundRobin {
    requests: chan<u8> in;
    grants: chan<u8> out;

    config(requests: chan<u8> in, grants: chan<u8> out) { (requests, grants) }

    init { u8:0x80 }

    next(last: u8) {
        let (tok, wanted) = recv(join(), requests);
        let grant = arbitrate(wanted, last);
        send(tok, grants, grant);
        if grant != u8:0 { grant } else { last }
    }
}

#[quickcheck]
fn grants_one_request(requests: u8, last: u8) -> bool {
    let grant = arbitrate(requests, last);
    grant == lowest(grant & requests) && (grant == u8:0) == (requests == u8:0)
}

// Whatever the others ask for, a requester that keeps asking waits at most eight rounds.
#[quickcheck]
fn nobody_starves(others: u8[8], requester: u3, last: u3) -> bool {
    let own = u8:1 << requester;
    let (_, granted) = for (requests, (last, granted)) in others {
        let grant = arbitrate(requests | own, last);
        (grant, granted | grant)
    }((u8:1 << last, u8:0));
    (granted & own) != u8:0
}

#[test_proc]
proc TakesTurns {
    requests: chan<u8> out;
    grants: chan<u8> in;
    done: chan<bool> out;

    config(done: chan<bool> out) {
        let (requests_out, requests_in) = chan<u8>("requests");
        let (grants_out, grants_in) = chan<u8>("grants");
        spawn RoundRobin(requests_in, grants_out);
        (requests_out, grants_in, done)
    }

    init { () }

    next(_state: ()) {
        let tok = for (expected, tok) in u8[4]:[0x01, 0x04, 0x40, 0x01] {
            let (tok, grant) = recv(send(tok, requests, u8:0x45), grants);
            assert_eq(grant, expected);
            tok
        }(join());
        send(tok, done, true);
    }
}
