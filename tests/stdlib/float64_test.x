import float64;

fn whole(n: s16) -> float64::F64 { float64::cast_from_fixed_using_rne(n) }

fn quarters(n: s16) -> float64::F64 { float64::ldexp(whole(n), s32:-2) }

#[test]
fn constants_and_fields() {
    assert_eq(float64::flatten(float64::one(u1:0)), u64:0x3ff0000000000000);
    assert_eq(float64::flatten(float64::max_normal(u1:0)), u64:0x7fefffffffffffff);
    assert_eq(float64::unflatten(u64:0x8000000000000000), float64::zero(u1:1));
    assert_eq((float64::min_normal_exp(), float64::max_normal_exp()), (s11:-1022, s11:1023));
    assert_eq(float64::unbiased_exponent(whole(9)), s11:3);
    assert_eq(float64::normalize(u1:0, float64::bias(s11:52), u53:5), whole(5));
}

#[test]
fn classes() {
    let tiny = float64::unflatten(u64:1);
    let numbers = [tiny, whole(1), float64::inf(u1:0), float64::inf(u1:1), float64::qnan()];
    let tagged: float64::TaggedF64 = (float64::tag(tiny), tiny);
    assert_eq(tagged.0, float64::FloatTag::SUBNORMAL);
    assert_eq(float64::subnormals_to_zero(tiny), whole(0));
    assert_eq(map(numbers, float64::is_zero_or_subnormal) as u5, u5:0b10000);
    assert_eq(map(numbers, float64::is_inf) as u5, u5:0b00110);
    assert_eq(map(numbers, float64::is_pos_inf) as u5, u5:0b00100);
    assert_eq(map(numbers, float64::is_neg_inf) as u5, u5:0b00010);
    assert_eq(map(numbers, float64::is_nan) as u5, u5:0b00001);
}

fn compare(x: float64::F64) -> u5 {
    let y = whole(2);
    float64::eq_2(x, y) ++ float64::gt_2(x, y) ++ float64::gte_2(x, y) ++ float64::lt_2(x, y) ++
    float64::lte_2(x, y)
}

#[test]
fn comparisons() {
    assert_eq(map([whole(-3), whole(2), whole(3)], compare), u5[3]:[0b00011, 0b10101, 0b01100]);
}

#[test]
fn arithmetic() {
    let (x, y) = (quarters(6), whole(5));
    assert_eq((float64::add(x, y), float64::sub(x, y)), (quarters(26), quarters(-14)));
    assert_eq(
        (float64::mul(x, y), float64::fma(x, y, float64::negate(x))), (quarters(30), whole(6)));
}

#[test]
fn whole_numbers() {
    let (x, tiny) = (quarters(-11), float64::unflatten(u64:1));
    assert_eq((float64::has_fractional_part(x), float64::has_negative_exponent(x)), (true, false));
    assert_eq((float64::trunc(x), float64::round(x)), (whole(-2), whole(-3)));
    assert_eq((float64::ceil_daz(x), float64::floor_daz(x)), (whole(-2), whole(-3)));
    assert_eq(
        (float64::ceil_with_denorms(tiny), float64::floor_with_denorms(float64::negate(tiny))),
        (whole(1), whole(-1)));
}

#[test]
fn integers() {
    assert_eq(float64::cast_from_fixed_using_rz(s64:0x3fffffffffffff).fraction, u52::MAX);
    assert_eq(
        (float64::cast_to_fixed<u32:4>(whole(9)), float64::to_int<u32:4>(whole(9))), (s4:-8, s4:7));
}

#[test]
fn of_this_format_alone() {
    assert_eq(
        (float64::F64_EXP_SZ, float64::F64_FRACTION_SZ, float64::F64_TOTAL_SZ),
        (u32:11, u32:52, u32:64));
    assert_eq(float64::to_int64(quarters(-11)), s64:-2);
}

#[test]
fn quotients_and_roots() {
    assert_eq(float64::div(whole(-9), whole(4)), quarters(-9));
    assert_eq(float64::sqrt(quarters(25)), quarters(10));
}
