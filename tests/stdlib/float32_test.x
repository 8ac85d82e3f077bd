import float32;

fn whole(n: s16) -> float32::F32 { float32::cast_from_fixed_using_rne(n) }

fn quarters(n: s16) -> float32::F32 { float32::ldexp(whole(n), s32:-2) }

#[test]
fn constants_and_fields() {
    assert_eq(float32::flatten(float32::one(u1:0)), u32:0x3f800000);
    assert_eq(float32::flatten(float32::max_normal(u1:0)), u32:0x7f7fffff);
    assert_eq(float32::unflatten(u32:0x80000000), float32::zero(u1:1));
    assert_eq((float32::min_normal_exp(), float32::max_normal_exp()), (s8:-126, s8:127));
    assert_eq(float32::unbiased_exponent(whole(9)), s8:3);
    assert_eq(float32::normalize(u1:0, float32::bias(s8:23), u24:5), whole(5));
}

#[test]
fn classes() {
    let tiny = float32::unflatten(u32:1);
    let numbers = [tiny, whole(1), float32::inf(u1:0), float32::inf(u1:1), float32::qnan()];
    let tagged: float32::TaggedF32 = (float32::tag(tiny), tiny);
    assert_eq(tagged.0, float32::FloatTag::SUBNORMAL);
    assert_eq(float32::subnormals_to_zero(tiny), whole(0));
    assert_eq(map(numbers, float32::is_zero_or_subnormal) as u5, u5:0b10000);
    assert_eq(map(numbers, float32::is_inf) as u5, u5:0b00110);
    assert_eq(map(numbers, float32::is_pos_inf) as u5, u5:0b00100);
    assert_eq(map(numbers, float32::is_neg_inf) as u5, u5:0b00010);
    assert_eq(map(numbers, float32::is_nan) as u5, u5:0b00001);
}

fn compare(x: float32::F32) -> u5 {
    let y = whole(2);
    float32::eq_2(x, y) ++ float32::gt_2(x, y) ++ float32::gte_2(x, y) ++ float32::lt_2(x, y) ++
    float32::lte_2(x, y)
}

#[test]
fn comparisons() {
    assert_eq(map([whole(-3), whole(2), whole(3)], compare), u5[3]:[0b00011, 0b10101, 0b01100]);
}

#[test]
fn arithmetic() {
    let (x, y) = (quarters(6), whole(5));
    assert_eq((float32::add(x, y), float32::sub(x, y)), (quarters(26), quarters(-14)));
    assert_eq(
        (float32::mul(x, y), float32::fma(x, y, float32::negate(x))), (quarters(30), whole(6)));
}

#[test]
fn whole_numbers() {
    let (x, tiny) = (quarters(-11), float32::unflatten(u32:1));
    assert_eq((float32::has_fractional_part(x), float32::has_negative_exponent(x)), (true, false));
    assert_eq((float32::trunc(x), float32::round(x)), (whole(-2), whole(-3)));
    assert_eq((float32::ceil_daz(x), float32::floor_daz(x)), (whole(-2), whole(-3)));
    assert_eq(
        (float32::ceil_with_denorms(tiny), float32::floor_with_denorms(float32::negate(tiny))),
        (whole(1), whole(-1)));
}

#[test]
fn integers() {
    assert_eq(float32::cast_from_fixed_using_rz(s64:0x1ffffff).fraction, u23::MAX);
    assert_eq(
        (float32::cast_to_fixed<u32:4>(whole(9)), float32::to_int<u32:4>(whole(9))), (s4:-8, s4:7));
    assert_eq(float32::to_uint<u32:3>(whole(9)), u3:7);
}

#[test]
fn of_this_format_alone() {
    assert_eq(
        (float32::F32_EXP_SZ, float32::F32_FRACTION_SZ, float32::F32_TOTAL_SZ),
        (u32:8, u32:23, u32:32));
    assert_eq(float32::F32_ONE_FLAT, float32::flatten(whole(1)));
    assert_eq((float32::to_int32(quarters(-11)), float32::to_uint32(quarters(11))), (s32:-2, u32:2));
    assert_eq(float32::flatten(float32::from_int32(s32::MIN)), u32:0xcf00_0000);
    assert_eq(float32::flatten(float32::from_uint32(u32::MAX)), u32:0x4f80_0000);
    assert_eq(
        map([quarters(9), quarters(-1)], float32::fixed_fraction), u23[2]:[0x20_0000, 0x60_0000]);
    assert_eq(
        float32::flatten(float32::fast_rsqrt_config_refinements<u32:0>(whole(4))), u32:0x3ef7_59df);
    assert_eq(float32::to_int32(float32::mul(float32::fast_rsqrt(whole(4)), whole(1000))), s32:499);
}

#[test]
fn quotients_and_roots() {
    assert_eq(float32::div(whole(-9), whole(4)), quarters(-9));
    assert_eq(float32::sqrt(quarters(25)), quarters(10));
}
