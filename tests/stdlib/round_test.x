import std;
import round;

type Mode = round::RoundingMode;
type Sign = round::Sign;

const MODES = [Mode::RNE, Mode::RNA, Mode::RTZ, Mode::RTN, Mode::RTP];

// The definition: a choice between the multiples of `2^dropped` on either side.
fn reference(mode: Mode, dropped: u3, x: s16) -> s16 {
    let below = x >> dropped << dropped;
    let above = if below == x { x } else { below + (s16:1 << dropped) };
    let (inner, outer) = if x < 0 { (above, below) } else { (below, above) };
    let even = if std::is_even(below >> dropped) { below } else { above };
    let nearest = if x - below < above - x { below } else { above };
    let is_tie = x - below == above - x;
    match mode {
        Mode::RNE => if is_tie { even } else { nearest },
        Mode::RNA => if is_tie { outer } else { nearest },
        Mode::RTZ => inner,
        Mode::RTN => below,
        Mode::RTP => above,
    }
}

fn fitted<S: bool>(x: s16) -> (u1, xN[S][4]) {
    if x as xN[S][4] as s16 == x { (u1:0, x as xN[S][4]) } else { (u1:1, xN[S][4]:0) }
}

#[quickcheck(exhaustive)]
fn follows_the_definition(dropped: u3, x: u4) -> bool {
    for (mode, holds) in MODES {
        holds &&
        round::round_u(mode, dropped, x) == fitted<false>(reference(mode, dropped, x as s16)) &&
        round::round_s(mode, dropped, x as s4) ==
        fitted<true>(reference(mode, dropped, x as s4 as s16)) &&
        round::round_sm(mode, dropped, Sign::Negative, x) ==
        fitted<false>(-reference(mode, dropped, -(x as s16)))
    }(true)
}

#[test]
fn a_signed_number_has_its_own_sign() {
    assert_eq(round::round(Mode::RTZ, u3:2, Sign::NonNegative, s4:-5), (u1:0, s4:-4));
}

#[test]
fn drops_the_rounded_bits() {
    assert_eq(round::round_trunc_u<u32:2>(Mode::RNE, u5:14), (u1:0, u3:4));
    assert_eq(round::round_trunc_u<u32:2>(Mode::RNE, u5:30), (u1:1, u3:0));
    assert_eq(round::round_trunc_s<u32:2>(Mode::RNA, s5:-10), (u1:0, s3:-3));
    assert_eq(round::round_trunc_sm<u32:2>(Mode::RTN, Sign::Negative, u5:9), (u1:0, u3:3));
    assert_eq(round::round_trunc_to_u<u32:8>(Mode::RTP, u5:9), (u1:0, u5:9));
    assert_eq(round::round_trunc_to_s<u32:3>(Mode::RTN, s5:-9), (u1:0, s3:-3));
    assert_eq(round::round_trunc_to_sm<u32:3>(Mode::RTP, Sign::Negative, u5:11), (u1:0, u3:2));
}
