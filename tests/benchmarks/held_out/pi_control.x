// A proportional-integral controller with programmable gains, and limits against wind-up.
// Stages: 4
struct Step { wanted: s10, measured: s10, proportional_gain: u8, integral_gain: u8 }

fn limit(value: s22, most: s22) -> s22 {
    if value > most {
        most
    } else if value < -most {
        -most
    } else {
        value
    }
}

pub proc main {
    input: chan<Step> in;
    output: chan<s12> out;

    config(input: chan<Step> in, output: chan<s12> out) { (input, output) }

    init { s20:0 }

    next(integral: s20) {
        let (tok, step) = recv(join(), input);
        let error = (step.wanted as s11 - step.measured as s11) as s22;
        let integral = limit(integral as s22 + error * step.integral_gain as s22, s22:500000);
        let drive = (error * step.proportional_gain as s22 + integral) >> 8;
        send(tok, output, limit(drive, s22:2047) as s12);
        integral as s20
    }
}
