import hfloat16;
import float32;

fn whole(n: s16) -> hfloat16::HF16 { hfloat16::cast_from_fixed_using_rne(n) }

fn quarters(n: s16) -> hfloat16::HF16 { hfloat16::ldexp(whole(n), s32:-2) }

#[test]
fn constants_and_fields() {
    assert_eq(hfloat16::flatten(hfloat16::one(u1:0)), u16:0x3c00);
    assert_eq(hfloat16::flatten(hfloat16::max_normal(u1:0)), u16:0x7bff);
    assert_eq(hfloat16::unflatten(u16:0x8000), hfloat16::zero(u1:1));
    assert_eq((hfloat16::min_normal_exp(), hfloat16::max_normal_exp()), (s5:-14, s5:15));
    assert_eq(hfloat16::unbiased_exponent(whole(9)), s5:3);
    assert_eq(hfloat16::normalize(u1:0, hfloat16::bias(s5:10), u11:5), whole(5));
}

#[test]
fn classes() {
    let tiny = hfloat16::unflatten(u16:1);
    let numbers = [tiny, whole(1), hfloat16::inf(u1:0), hfloat16::inf(u1:1), hfloat16::qnan()];
    let tagged: hfloat16::TaggedHF16 = (hfloat16::tag(tiny), tiny);
    assert_eq(tagged.0, hfloat16::FloatTag::SUBNORMAL);
    assert_eq(hfloat16::subnormals_to_zero(tiny), whole(0));
    assert_eq(map(numbers, hfloat16::is_zero_or_subnormal) as u5, u5:0b10000);
    assert_eq(map(numbers, hfloat16::is_inf) as u5, u5:0b00110);
    assert_eq(map(numbers, hfloat16::is_pos_inf) as u5, u5:0b00100);
    assert_eq(map(numbers, hfloat16::is_neg_inf) as u5, u5:0b00010);
    assert_eq(map(numbers, hfloat16::is_nan) as u5, u5:0b00001);
}

fn compare(x: hfloat16::HF16) -> u5 {
    let y = whole(2);
    hfloat16::eq_2(x, y) ++ hfloat16::gt_2(x, y) ++ hfloat16::gte_2(x, y) ++ hfloat16::lt_2(x, y) ++
    hfloat16::lte_2(x, y)
}

#[test]
fn comparisons() {
    assert_eq(map([whole(-3), whole(2), whole(3)], compare), u5[3]:[0b00011, 0b10101, 0b01100]);
}

#[test]
fn arithmetic() {
    let (x, y) = (quarters(6), whole(5));
    assert_eq((hfloat16::add(x, y), hfloat16::sub(x, y)), (quarters(26), quarters(-14)));
    assert_eq(
        (hfloat16::mul(x, y), hfloat16::fma(x, y, hfloat16::negate(x))), (quarters(30), whole(6)));
}

#[test]
fn whole_numbers() {
    let (x, tiny) = (quarters(-11), hfloat16::unflatten(u16:1));
    assert_eq((hfloat16::has_fractional_part(x), hfloat16::has_negative_exponent(x)), (true, false));
    assert_eq((hfloat16::trunc(x), hfloat16::round(x)), (whole(-2), whole(-3)));
    assert_eq((hfloat16::ceil_daz(x), hfloat16::floor_daz(x)), (whole(-2), whole(-3)));
    assert_eq(
        (hfloat16::ceil_with_denorms(tiny), hfloat16::floor_with_denorms(hfloat16::negate(tiny))),
        (whole(1), whole(-1)));
}

#[test]
fn integers() {
    assert_eq(hfloat16::cast_from_fixed_using_rz(s64:0xfff).fraction, u10::MAX);
    assert_eq(
        (hfloat16::cast_to_fixed<u32:4>(whole(9)), hfloat16::to_int<u32:4>(whole(9))), (s4:-8, s4:7));
    assert_eq(hfloat16::to_uint<u32:3>(whole(9)), u3:7);
}

#[test]
fn of_this_format_alone() {
    assert_eq(
        (hfloat16::to_int16(quarters(-11)), hfloat16::to_uint16(quarters(11))), (s16:-2, u16:2));
    assert_eq(hfloat16::from_float32(float32::from_int32(s32:2051)), whole(2052));
    assert_eq(hfloat16::from_float32(float32::from_int32(s32:65520)), hfloat16::inf(u1:0));
}

#[test]
fn quotients_and_roots() {
    assert_eq(hfloat16::div(whole(-9), whole(4)), quarters(-9));
    assert_eq(hfloat16::sqrt(quarters(25)), quarters(10));
}
