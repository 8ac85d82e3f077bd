use dslx_bits::{Bits, FormatPreference, Number, NumberError, Type, Value};

#[test]
fn every_placeholder_prints_its_form() {
    let expected = [
        "48879",
        "0b1011_1110_1110_1111",
        "48879",
        "48879",
        "0xbeef",
        "1011111011101111",
        "beef",
        "0000_1011_1110_1110_1111",
        "0_beef",
    ];
    for ((preference, name, placeholder), expected) in
        FormatPreference::ALL.into_iter().zip(expected)
    {
        assert_eq!(Bits::from_u64(20, 0xbeef).format(preference), expected);
        assert_eq!(FormatPreference::from_placeholder(placeholder), Some(preference));
        assert_eq!((name.parse(), preference.name()), (Ok(preference), name));
    }
    assert_eq!(Bits::signed_min(8).format(FormatPreference::SignedDecimal), "-128");
    assert_eq!(Bits::single_bit(65, 64).to_string(), "bits[65]:0x1_0000_0000_0000_0000");
}

#[test]
fn numbers_must_fit() {
    assert_eq!(Bits::parse("-128", 8), Ok(Bits::from_u64(8, 128)));
    assert_eq!(Bits::parse("0b1111_1111", 8), Ok(Bits::ones(8)));
    assert_eq!(Bits::parse("-0", 0), Ok(Bits::zero(0)));
    assert_eq!(Bits::parse("18_446_744_073_709_551_616", 65), Ok(Bits::single_bit(65, 64)));
    assert_eq!(Bits::parse("-129", 8), Err(NumberError::DoesNotFit { width: 8 }));
    assert_eq!(Bits::parse("0x100", 8), Err(NumberError::DoesNotFit { width: 8 }));
    assert_eq!(Bits::parse("0x_", 8), Err(NumberError::NoDigits));
    assert_eq!(Bits::parse("0b12", 8), Err(NumberError::BadDigit { digit: '2', radix: 2 }));
    assert_eq!(
        ["0", "-1", "1", "-128", "128"].map(|text| Number::parse(text).unwrap().signed_width()),
        [0, 1, 2, 8, 9]
    );
}

#[test]
fn values_and_types_print_as_ir() {
    let ty =
        Type::tuple([Type::array(Type::array(Type::Bits(4), 1), 2), Type::unit(), Type::Token]);
    assert_eq!(ty.to_string(), "(bits[4][1][2], (), token)");
    assert_eq!(ty.ones().to_string(), "([[bits[4]:15], [bits[4]:15]], (), token)");
    assert_eq!(
        Value::array([Value::from_u64(8, 42)]).format_untyped(FormatPreference::Hex),
        "[0x2a]"
    );
}

#[test]
fn only_decimal_numbers_are_limited_in_length() {
    let digits = "1".repeat(Number::MAX_DIGITS + 1);
    let width = digits.len() as u32;
    assert!(Bits::parse(&format!("0b{digits}"), width) == Ok(Bits::ones(width)));
    assert_eq!(Number::parse(&digits).err(), Some(NumberError::TooLong));
}
