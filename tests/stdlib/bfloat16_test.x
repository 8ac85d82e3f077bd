import bfloat16;
import float32;

fn whole(n: s16) -> bfloat16::BF16 { bfloat16::cast_from_fixed_using_rne(n) }

fn quarters(n: s16) -> bfloat16::BF16 { bfloat16::ldexp(whole(n), s32:-2) }

#[test]
fn constants_and_fields() {
    assert_eq(bfloat16::flatten(bfloat16::one(u1:0)), u16:0x3f80);
    assert_eq(bfloat16::flatten(bfloat16::max_normal(u1:0)), u16:0x7f7f);
    assert_eq(bfloat16::unflatten(u16:0x8000), bfloat16::zero(u1:1));
    assert_eq((bfloat16::min_normal_exp(), bfloat16::max_normal_exp()), (s8:-126, s8:127));
    assert_eq(bfloat16::unbiased_exponent(whole(9)), s8:3);
    assert_eq(bfloat16::normalize(u1:0, bfloat16::bias(s8:7), u8:5), whole(5));
}

#[test]
fn classes() {
    let tiny = bfloat16::unflatten(u16:1);
    let numbers = [tiny, whole(1), bfloat16::inf(u1:0), bfloat16::inf(u1:1), bfloat16::qnan()];
    let tagged: bfloat16::TaggedBF16 = (bfloat16::tag(tiny), tiny);
    assert_eq(tagged.0, bfloat16::FloatTag::SUBNORMAL);
    assert_eq(bfloat16::subnormals_to_zero(tiny), whole(0));
    assert_eq(map(numbers, bfloat16::is_zero_or_subnormal) as u5, u5:0b10000);
    assert_eq(map(numbers, bfloat16::is_inf) as u5, u5:0b00110);
    assert_eq(map(numbers, bfloat16::is_pos_inf) as u5, u5:0b00100);
    assert_eq(map(numbers, bfloat16::is_neg_inf) as u5, u5:0b00010);
    assert_eq(map(numbers, bfloat16::is_nan) as u5, u5:0b00001);
}

fn compare(x: bfloat16::BF16) -> u5 {
    let y = whole(2);
    bfloat16::eq_2(x, y) ++ bfloat16::gt_2(x, y) ++ bfloat16::gte_2(x, y) ++ bfloat16::lt_2(x, y) ++
    bfloat16::lte_2(x, y)
}

#[test]
fn comparisons() {
    assert_eq(map([whole(-3), whole(2), whole(3)], compare), u5[3]:[0b00011, 0b10101, 0b01100]);
}

#[test]
fn arithmetic() {
    let (x, y) = (quarters(6), whole(5));
    assert_eq((bfloat16::add(x, y), bfloat16::sub(x, y)), (quarters(26), quarters(-14)));
    assert_eq(
        (bfloat16::mul(x, y), bfloat16::fma(x, y, bfloat16::negate(x))), (quarters(30), whole(6)));
}

#[test]
fn whole_numbers() {
    let (x, tiny) = (quarters(-11), bfloat16::unflatten(u16:1));
    assert_eq((bfloat16::has_fractional_part(x), bfloat16::has_negative_exponent(x)), (true, false));
    assert_eq((bfloat16::trunc(x), bfloat16::round(x)), (whole(-2), whole(-3)));
    assert_eq((bfloat16::ceil_daz(x), bfloat16::floor_daz(x)), (whole(-2), whole(-3)));
    assert_eq(
        (bfloat16::ceil_with_denorms(tiny), bfloat16::floor_with_denorms(bfloat16::negate(tiny))),
        (whole(1), whole(-1)));
}

#[test]
fn integers() {
    assert_eq(bfloat16::cast_from_fixed_using_rz(s64:0x1ff).fraction, u7::MAX);
    assert_eq(
        (bfloat16::cast_to_fixed<u32:4>(whole(9)), bfloat16::to_int<u32:4>(whole(9))), (s4:-8, s4:7));
    assert_eq(bfloat16::to_uint<u32:3>(whole(9)), u3:7);
}

#[test]
fn of_this_format_alone() {
    assert_eq(
        (bfloat16::to_int16(quarters(-11)), bfloat16::to_uint16(quarters(11))), (s16:-2, u16:2));
    assert_eq(
        (bfloat16::from_int8(s8:-128), bfloat16::from_uint8(u8:255)), (whole(-128), whole(255)));
    assert_eq(bfloat16::increment_fraction(whole(255)), whole(256));
    assert_eq(bfloat16::full_precision_mul(whole(255), whole(255)).fraction, u15:0x7e01);
    assert_eq(bfloat16::from_float32(float32::from_int32(s32:259)), whole(260));
}

#[test]
fn quotients_and_roots() {
    assert_eq(bfloat16::div(whole(-9), whole(4)), quarters(-9));
    assert_eq(bfloat16::sqrt(quarters(25)), quarters(10));
}
