//! Diagnostics of the lexer and the parser.

catalogue! {
    Error UNEXPECTED_TOKEN = "unexpected_token" {
        summary: "The grammar does not allow this token here.",
        example: "fn f() -> u8 { u8:1 + }",
    }
}
