// An 8-tap low-pass filter for 16-bit samples.
import common.saturate;

const TAPS = u32:8;
const FRACTION_BITS = u32:15;

// Q1.15, and they sum to 1.0.
const COEFFICIENTS = s16[TAPS]:[-512, 1024, 5632, 10240, 10240, 5632, 1024, -512];

pub fn lowpass(window: s16[TAPS]) -> s16 {
    let half = s34:1 << (FRACTION_BITS - u32:1);
    let sum = for (i, sum) in u32:0..TAPS {
        sum + (window[i] as s34) * (COEFFICIENTS[i] as s34)
    }(half);
    saturate::saturate<u32:16>(sum >> FRACTION_BITS)
}

#[test]
fn an_impulse_gives_a_coefficient() {
    assert_eq(lowpass(s16[TAPS]:[0, 0, 16384, 0, 0, 0, 0, 0]), s16:2816);
}

#[test]
fn overshoot_saturates() {
    let step = s16[TAPS]:[-32768, 32767, 32767, 32767, 32767, 32767, 32767, 32767];
    assert_eq(lowpass(step), s16:32767);
}

#[quickcheck]
fn passes_a_constant_unchanged(x: s16) -> bool { lowpass([x, x, x, x, x, x, x, x]) == x }
