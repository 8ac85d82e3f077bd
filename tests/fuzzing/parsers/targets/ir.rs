//! What parses prints as text that parses again.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    match dslx_ir::parse(&text) {
        Ok(package) => {
            let printed = package.to_string();
            dslx_ir::parse(&printed).unwrap_or_else(|error| panic!("{error:?} in\n{printed}"));
        }
        Err(error) => assert!(text.is_char_boundary(error.offset)),
    }
});
