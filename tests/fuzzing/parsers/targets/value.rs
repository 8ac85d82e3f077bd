//! A value, after its type and a `=` if it has one, prints as text that gives the same value.

#![no_main]

use dslx_bits::FormatPreference;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (ty, text) = match text.split_once('=') {
        Some((ty, value)) => (dslx_ir::parse_type(ty).ok(), value),
        None => (None, &*text),
    };
    if let Ok(value) = dslx_ir::parse_value(text, ty.as_ref()) {
        assert!(ty.as_ref().is_none_or(|ty| value.has_type(ty)));
        let printed = value.format(FormatPreference::Hex);
        assert_eq!(dslx_ir::parse_value(&printed, ty.as_ref()).ok(), Some(value));
    }
});
