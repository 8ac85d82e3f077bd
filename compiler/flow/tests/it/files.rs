use dslx_flow::decode_text;

#[test]
fn every_usual_encoding_gives_the_same_text() {
    let clean = "// café\nfn f() {}\n";
    let windows = clean.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        clean.replace('\n', "\r").into_bytes(),
        marked.clone().into_bytes(),
        windows.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ] {
        assert_eq!(decode_text(bytes).unwrap(), clean);
    }
    assert!(decode_text(vec![0xff, 0xfe, b'a']).unwrap_err().to_string().contains("UTF-16"));
}
