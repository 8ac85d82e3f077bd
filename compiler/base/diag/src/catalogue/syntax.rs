//! Diagnostics of the lexer and the parser.

catalogue! {
    Error UNEXPECTED_TOKEN = "unexpected_token" {
        summary: "The grammar does not allow this token here.",
        example: "fn f() -> u8 { u8:1 + }",
    }
    Error INVALID_CHARACTER = "invalid_character" {
        summary: "This character has no meaning outside strings and comments.",
        example: "fn f(x: u8) -> u8 { ~x }",
    }
    Error INVALID_LITERAL = "invalid_literal" {
        summary: "A number, character or string is malformed.",
        example: "const MODE = u8:011;",
    }
    Error UNCLOSED_DELIMITER = "unclosed_delimiter" {
        summary: "A bracket is opened and never closed.",
        example: "fn f() -> u8 { u8:1",
    }
    Error RESERVED_WORD = "reserved_word" {
        summary: "A keyword is used as a name.",
        example: "fn f(in: u8) {}",
    }
    Error CHAINED_COMPARISON = "chained_comparison" {
        summary: "Comparisons do not chain; join them with `&&` or add parentheses.",
        example: "fn f(a: u8, b: u8, c: u8) -> bool { a < b < c }",
    }
    Error MALFORMED_PATTERN = "malformed_pattern" {
        summary: "A pattern has more than one `..`.",
        example: "fn f(t: (u8, u8, u8)) -> u8 {\n    let (.., x, ..) = t;\n    x\n}",
    }
    Error MIXED_DISCRIMINANTS = "mixed_discriminants" {
        summary: "Some members of an enum are given a value, and others are not.",
        example: "enum Mode : u2 {\n    IDLE = 0,\n    BUSY,\n}",
    }
    Error MISPLACED_ITEM = "misplaced_item" {
        summary: "This kind of declaration cannot stand here.",
        example: "struct S {}\n\nimpl S {\n    struct Inner {}\n}",
    }
    Error MALFORMED_PROC = "malformed_proc" {
        summary: "A proc needs exactly one each of `config`, `init` and `next`.",
        example: "proc P {\n    config() { () }\n\n    next(state: ()) { () }\n}",
    }
    Error REMOVED_SYNTAX = "removed_syntax" {
        summary: "This form is from an older DSLX, and must be rewritten as the message shows.",
        example: "fn f(c: bool) -> u8 { u8:1 if c else u8:2 }",
    }
    Advice RETIRED_SYNTAX = "retired_syntax" {
        summary: "This form is from an older DSLX. It still works, and the message shows today's.",
        example: "pub fn f<N: u32, M: u32 = N + N>() -> u32 { M }",
    }
    Error SYNTAX_LIMIT = "syntax_limit" {
        summary: "The source is nested too deeply, is too large, or has too many errors to go on.",
        example: "",
    }
}
