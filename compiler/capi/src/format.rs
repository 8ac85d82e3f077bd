//! Bits and values as text.

use dslx_bits::{Bits, FormatPreference, Value};

use crate::boundary::*;

pub fn preference(number: i32) -> Result<FormatPreference> {
    let entry = usize::try_from(number).ok().and_then(|index| FormatPreference::ALL.get(index));
    entry.map(|entry| entry.0).ok_or_else(|| format!("{number} is not an xls_format_preference"))
}

#[unsafe(no_mangle)]
extern "C" fn xls_format_preference_from_string(
    name: Text,
    error: Out<OwnedText>,
    out: Out<i32>,
) -> bool {
    fallible(error, out, || Ok(name.get()?.parse::<FormatPreference>()? as i32))
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_to_string(
    bits: Option<&Bits>,
    format: i32,
    include_bit_count: bool,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || {
        let bits = required(bits)?;
        let number = bits.format(preference(format)?);
        Ok(if include_bit_count { format!("{number} [{} bits]", bits.width()) } else { number }
            .into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_bits_to_debug_string(bits: Option<&Bits>) -> OwnedText {
    plain(|| {
        let digits = bits?.iter().rev().map(|bit| if bit { '1' } else { '0' });
        Some("0b".chars().chain(digits).collect::<String>().into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_to_string(value: Option<&Value>, out: Out<OwnedText>) -> bool {
    fallible(None, out, || Ok(required(value)?.to_string().into()))
}

#[unsafe(no_mangle)]
extern "C" fn xls_value_to_string_format_preference(
    value: Option<&Value>,
    format: i32,
    error: Out<OwnedText>,
    out: Out<OwnedText>,
) -> bool {
    fallible(error, out, || Ok(required(value)?.format(preference(format)?).into()))
}
