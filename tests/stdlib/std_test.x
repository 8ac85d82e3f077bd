import std;

#[test]
fn widths_and_limits() {
    assert_eq((std::sizeof(u5:0), std::sizeof(s9:0), std::sizeof(uN[0]:0)), (u32:5, u32:9, u32:0));
    assert_eq((std::signed_min_value<u32:4>(), std::signed_max_value<u32:4>()), (s4:-8, s4:7));
    assert_eq((std::unsigned_min_value<u32:4>(), std::unsigned_max_value<u32:4>()), (u4:0, u4:15));
    assert_eq(std::mask_bits<u32:3>(), u3:7);
    assert_eq((std::to_signed(u4:15), std::to_unsigned(s4:-8)), (s4:-1, u4:8));
}

#[test]
fn comparisons_mind_the_sign() {
    assert_eq((std::min(s4:-1, s4:1), std::max(s4:-1, s4:1)), (s4:-1, s4:1));
    assert_eq((std::min(u4:15, u4:1), std::max(u4:15, u4:1)), (u4:1, u4:15));
    assert_eq(std::compare(s4:-1, s4:1), std::Ordering::Less);
    assert_eq(std::compare(u4:15, u4:1), std::Ordering::Greater);
    assert_eq(std::compare(u4:3, u4:3), std::Ordering::Equal);
}

#[quickcheck(exhaustive)]
fn signed_comparisons(x: u2, y: u2) -> bool {
    let (a, b) = (x as s2, y as s2);
    [std::sge(x, y), std::sgt(x, y), std::sle(x, y), std::slt(x, y)] ==
    [a >= b, a > b, a <= b, a < b]
}

#[test]
fn arithmetic() {
    assert_eq((std::uadd(u4:15, u2:3), std::sadd(s4:-8, s2:-2)), (u5:18, s5:-10));
    assert_eq((std::umul(u4:15, u2:3), std::smul(s4:-8, s2:-2)), (u6:45, s6:16));
    assert_eq((std::usub_or_zero(u4:3, u4:5), std::usub_or_zero(u4:15, u4:5)), (u4:0, u4:10));
    assert_eq(map(u4[3]:[0, 1, 8], std::bounded_minus_1), u4[3]:[0, 0, 7]);
    assert_eq(map(s4[3]:[-3, 3, -8], std::abs), s4[3]:[3, 3, -8]);
    assert_eq(map(s4[3]:[-3, 0, -8], std::is_even), [false, true, true]);
    assert_eq(
        (std::ceil_div(u8:255, u8:2), std::ceil_div(u8:6, u8:3), std::ceil_div(u8:0, u8:3)),
        (u8:128, u8:2, u8:0));
    assert_eq(std::round_up_to_nearest(u32:13, u32:6), u32:18);
    assert_eq(
        (std::pow(u8:3, u8:5), std::pow(s8:-2, u8:7), std::pow(u8:0, u8:0)), (u8:243, s8:-128, u8:1));
}

#[quickcheck(exhaustive)]
fn overflows(x: u5, y: u3) -> bool {
    let (sum, product) = (x as u8 + y as u8, x as u8 * y as u8);
    std::uadd_with_overflow<u32:4>(x, y) == (sum > 15, sum as u4) &&
    std::uadd_with_overflow<u32:7>(x, y) == (false, sum as u7) &&
    std::umul_with_overflow<u32:2>(x, y) == (product > 3, product as u2) &&
    std::umul_with_overflow<u32:6>(x, y) == (product > 63, product as u6)
}

#[quickcheck(exhaustive)]
fn division(n: u5, d: u3) -> bool {
    let expected = if d == 0 { (u5:31, n as u3) } else { (n / d as u5, (n % d as u5) as u3) };
    std::iterative_div_mod(n, d) == expected && std::iterative_div(n, d) == expected.0
}

#[test]
fn powers_of_two() {
    const NUMBERS = u4[7]:[0, 1, 2, 3, 8, 9, 15];
    assert_eq(map(NUMBERS, std::flog2), u4[7]:[0, 0, 1, 1, 3, 3, 3]);
    assert_eq(map(NUMBERS, std::clog2), u4[7]:[0, 0, 1, 2, 3, 4, 4]);
    assert_eq(map(NUMBERS, std::is_pow2), [false, true, true, false, true, false, false]);
    assert_eq(map(u32[4]:[0, 4, 5, 0x8000_0001], std::next_pow2), u32[4]:[1, 4, 8, 0]);
    assert_eq((std::div_pow2(u8:43, u8:8), std::mod_pow2(u8:43, u8:8)), (u8:5, u8:3));
    assert_eq(std::round_up_to_nearest_pow2_unsigned(u8:43, u8:8), u8:48);
    assert_eq(std::round_up_to_nearest_pow2_signed(s8:-43, u8:8), s8:-40);
}

#[test]
fn slices() {
    const X = u5:0b10110;
    assert_eq((std::msb(X), std::lsb(X), std::is_unsigned_msb_set(X)), (u1:1, u1:0, true));
    assert_eq((std::msbs<u32:3>(X as s5), std::lsbs<u32:3>(X as s5)), (u3:0b101, u3:0b110));
    assert_eq(std::split_msbs<u32:2>(X), (u2:0b10, u3:0b110));
    assert_eq(std::split_lsbs<u32:2>(X), (u3:0b101, u2:0b10));
    assert_eq(std::split_lsbs<u32:5>(X), (uN[0]:0, X));
    assert_eq(std::vslice<u32:3, u32:1>(X), u3:0b011);
    assert_eq(std::extract_bits<u32:1, u32:9, u32:2>(X), u8:0b00101100);
    assert_eq(std::extract_bits<u32:20, u32:22, u32:2>(X), u2:0);
    assert_eq(std::extract_bits<u32:3, u32:1, u32:0>(X), uN[0]:0);
    assert_eq(std::concat3(u1:1, u2:0b01, u2:0b10), X);
    assert_eq((std::zero_pad_lsbs<u32:4>(s2:-1), std::zero_pad_msbs<u32:4>(s2:-1)), (u4:12, u4:3));
    assert_eq((std::zero_pad_lsbs<u32:2>(X), std::zero_pad_msbs<u32:2>(X)), (X, X));
}

#[quickcheck(exhaustive)]
fn masks(x: u5, n: u3) -> bool {
    let (without_low, without_high) = (x >> n << n, x << n >> n);
    (std::clear_lsbs(x, n), std::keep_lsbs(x, n)) == (without_low, x ^ without_low) &&
    (std::clear_msbs(x, n), std::keep_msbs(x, n)) == (without_high, x ^ without_high) &&
    std::or_reduce_lsb(x, n) == (x != without_low)
}

#[quickcheck(exhaustive)]
fn rotations(x: u5, n: u5) -> bool {
    std::rotr(x, n) == ((x ++ x) >> (n % 5))[:5] && std::rotl(x, n) == ((x ++ x) << (n % 5))[5:]
}

#[quickcheck(exhaustive)]
fn counts(x: u7) -> bool {
    let ones = for (i, ones) in u32:0..7 {
        ones + x[i+:u1] as u7
    }(u7:0);
    std::popcount(x) == ones && std::clzt(x) == clz(x) as u3 &&
    std::clzt_pow2(x[:4]) == clz(x[:4]) as u3
}

#[test]
fn one_bit_is_enough() {
    assert_eq((std::rotr(u1:1, u1:1), std::popcount(u1:1), std::clzt(u1:0)), (u1:1, u1:1, u1:1));
}

#[test]
fn so_are_no_bits() {
    const NONE = uN[0]:0;
    assert_eq((std::popcount(NONE), std::clog2(NONE), std::pow(NONE, NONE)), (NONE, NONE, NONE));
    assert_eq(std::iterative_div_mod(NONE, u2:3), (NONE, u2:0));
    assert_eq(std::umul_with_overflow<u32:1>(NONE, u2:3), (false, u1:0));
}

#[test]
fn arrays() {
    assert_eq(std::convert_to_bits_msb0([true, true, false]), u3:0b110);
    assert_eq(std::convert_to_bools_lsb0(u3:0b110), [false, true, true]);
    assert_eq(std::enumerate(s4[2]:[-1, 5]), [(u32:0, s4:-1), (u32:1, s4:5)]);
    assert_eq(std::find_index(u4[4]:[3, 5, 7, 5], u4:5), (true, u32:1));
    assert_eq(std::find_index(u4[4]:[3, 5, 7, 5], u4:6), (false, u32:0));
    assert_eq(std::distinct(u4[3]:[1, 2, 1], [true, true, false]), true);
    assert_eq(std::distinct(u4[3]:[1, 2, 1], [true, false, true]), false);
}

#[test]
fn older_names() {
    assert_eq((std::sizeof_signed(s3:0), std::sizeof_unsigned(u4:0)), (u32:3, u32:4));
    assert_eq((std::umin(u4:15, u4:1), std::umax(u4:15, u4:1)), (u4:1, u4:15));
    assert_eq((std::smin(s4:-1, s4:1), std::smax(s4:-1, s4:1)), (s4:-1, s4:1));
    assert_eq((std::upow(u8:2, u8:7), std::spow(s8:-3, u8:3)), (u8:128, s8:-27));
    assert_eq(std::rrot(u4:0b0011, u4:1), u4:0b1001);
    assert_eq(std::convert_to_bits([true, false]), u2:0b10);
}
