// A packet parser: 0x7e, a length, the payload, and a Fletcher-like checksum.
// Stages: 2
enum Phase : u2 {
    IDLE = 0,
    LENGTH = 1,
    PAYLOAD = 2,
    CHECK = 3,
}

struct State { phase: Phase, left: u8, sum1: u8, sum2: u8, good: u16, bad: u16 }

struct Beat { data: u8, last: bool, ok: bool, good: u16, bad: u16 }

pub proc main {
    input: chan<u8> in;
    output: chan<Beat> out;

    config(input: chan<u8> in, output: chan<Beat> out) { (input, output) }

    init { zero!<State>() }

    next(s: State) {
        let (tok, byte) = recv(join(), input);
        let ok = byte == s.sum2;
        let after = match s.phase {
            Phase::IDLE => State {
                phase: if byte == u8:0x7e { Phase::LENGTH } else { Phase::IDLE },
                ..s
            },
            Phase::LENGTH => State {
                phase: if byte == u8:0 { Phase::IDLE } else { Phase::PAYLOAD },
                left: byte,
                sum1: u8:0,
                sum2: u8:0,
                ..s
            },
            Phase::PAYLOAD => State {
                phase: if s.left == u8:1 { Phase::CHECK } else { Phase::PAYLOAD },
                left: s.left - u8:1,
                sum1: s.sum1 + byte,
                sum2: s.sum2 + s.sum1 + byte,
                ..s
            },
            _ => State {
                phase: Phase::IDLE,
                good: if ok { s.good + u16:1 } else { s.good },
                bad: if ok { s.bad } else { s.bad + u16:1 },
                ..s
            },
        };
        let last = s.phase == Phase::CHECK;
        send_if(
            tok, output, last || s.phase == Phase::PAYLOAD,
            Beat { data: byte, last, ok: last && ok, good: after.good, bad: after.bad });
        after
    }
}
