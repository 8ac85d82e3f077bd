use crate::sandbox::Sandbox;

#[test]
fn writes_the_wire_format() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "b.txt",
        "name: \"b\" channels { name: \"c\" is_input: true type: CHANNEL_TYPE_FIFO }",
    );
    let binary = sandbox.dslx(&["encode-proto", "b.txt", "--message=xlscc.HLSBlock"]).success();
    assert_eq!(binary.as_bytes(), b"\x0a\x07\x0a\x01c\x10\x01\x18\x02\x12\x01b");
}

#[test]
fn names_an_unknown_field_or_message() {
    let sandbox = Sandbox::new();
    sandbox.write("b.txt", "\nnmae: \"b\"");
    let field = sandbox.dslx(&["encode-proto", "b.txt", "--message=xlscc.HLSBlock"]).failure(1);
    assert!(field.contains("b.txt:2:1") && field.contains("nmae"), "{field}");
    assert!(
        sandbox
            .dslx(&["encode-proto", "b.txt", "--message=Block"])
            .failure(2)
            .contains("xlscc.HLSBlock")
    );
}
