// A single-value channel holds the last value that was sent, and a receive leaves it there.
#![feature(single_value_channels)]

proc Scale {
    #[channel(kind=single_value)]
    gain: chan<u8> in;
    samples: chan<u8> in;
    scaled: chan<u8> out;

    config(gain: chan<u8> in, samples: chan<u8> in, scaled: chan<u8> out) {
        (gain, samples, scaled)
    }

    init { () }

    next(state: ()) {
        let (tok, sample) = recv(join(), samples);
        let (tok, factor) = recv(tok, gain);
        send(tok, scaled, sample * factor);
    }
}

#[test]
fn the_last_gain_serves_every_sample() {
    let (gain, gain_in) = chan<u8>("gain");
    let (samples, samples_in) = chan<u8>("samples");
    let (scaled_out, scaled) = chan<u8>("scaled");
    spawn Scale(gain_in, samples_in, scaled_out);
    let tok = send(send(join(), gain, 9), gain, 3);
    let tok = send(send(tok, samples, 1), samples, 2);
    let (tok, first) = recv(tok, scaled);
    let (tok, second) = recv(tok, scaled);
    let (tok, third) = recv(send(send(tok, gain, 5), samples, 4), scaled);
    assert_eq([first, second, third], [3, 6, 20]);
}
