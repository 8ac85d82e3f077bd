// A streaming direct-form-I biquad with programmable Q10 coefficients.
// Stages: 2
struct Sample { x: s12, b0: s12, b1: s12, b2: s12, a1: s12, a2: s12 }

struct History { x1: s12, x2: s12, y1: s12, y2: s12 }

pub proc main {
    input: chan<Sample> in;
    output: chan<s12> out;

    config(input: chan<Sample> in, output: chan<s12> out) { (input, output) }

    init { zero!<History>() }

    next(h: History) {
        let (tok, s) = recv(join(), input);
        let forward =
            s.b0 as s26 * s.x as s26 + s.b1 as s26 * h.x1 as s26 + s.b2 as s26 * h.x2 as s26;
        let acc = forward - s.a1 as s26 * h.y1 as s26 - s.a2 as s26 * h.y2 as s26;
        let y = (acc >> 10) as s12;
        send(tok, output, y);
        History { x1: s.x, x2: h.x1, y1: y, y2: h.y1 }
    }
}
