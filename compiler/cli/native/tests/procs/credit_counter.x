// `Safe` holds only because `free + used` is always 24. `Unsafe` fails on 25 requests with no return.

proc Credits<LIMIT: u8> {
    events: chan<(bool, bool)> in;
    grants: chan<bool> out;

    config(events: chan<(bool, bool)> in, grants: chan<bool> out) { (events, grants) }

    init { (u8:24, u8:0) }

    next(state: (u8, u8)) {
        let (free, used) = state;
        let (tok, (request, returned)) = recv(join(), events);
        let grant = request && used < LIMIT;
        let back = returned && used != 0;
        assert!(!grant || free != 0, "has_credit");
        send(tok, grants, grant);
        (free - grant as u8 + back as u8, used + grant as u8 - back as u8)
    }
}

pub proc Safe = Credits<24>;
pub proc Unsafe = Credits<25>;
