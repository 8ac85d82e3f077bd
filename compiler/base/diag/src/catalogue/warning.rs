//! The warnings that upstream has, under its names and with its defaults.

catalogue! {
    Warning CONSTEXPR_EVAL_ROLLOVER = "constexpr_eval_rollover" {
        summary: "Arithmetic in a constant expression wrapped around.",
        example: "fn f<N: u32, M: u32 = {N - u32:2}>() -> u32 { M }\npub fn g() -> u32 { f<u32:1>() }",
    }
    Warning SINGLE_LINE_TUPLE_TRAILING_COMMA = "single_line_tuple_trailing_comma" {
        summary: "A tuple of several elements on one line ends in a comma.",
        example: "pub fn f() -> (u8, u8) { (u8:1, u8:2,) }",
    }
    Warning MISLEADING_FUNCTION_NAME = "misleading_function_name" {
        summary: "A function's name ends in `_test`, but it has no `#[test]`.",
        example: "fn adder_test() { assert_eq(u8:1 + u8:1, u8:2) }",
    }
    Warning USELESS_LET_BINDING = "useless_let_binding" {
        summary: "`let _ = e;` does no more than `e;`.",
        example: "pub fn f(x: u8) -> u8 {\n    let _ = trace_fmt!(\"{}\", x);\n    x\n}",
    }
    Warning USELESS_STRUCT_SPLAT = "useless_struct_splat" {
        summary: "Every field is given, so `..base` supplies nothing.",
        example: "pub struct P { x: u8 }\n\npub fn f(p: P) -> P { P { x: u8:1, ..p } }",
    }
    Warning EMPTY_RANGE_LITERAL = "empty_range_literal" {
        summary: "A range has no elements.",
        example: "pub fn f() -> u8 {\n    for (i, sum) in u8:4..u8:4 {\n        sum + i\n    }(u8:0)\n}",
    }
    Warning UNUSED_DEFINITION = "unused_definition" {
        summary: "A name is bound and never used. Start it with `_` if that is meant.",
        example: "pub fn f(x: u8) -> u8 {\n    let y = x + u8:1;\n    x\n}",
    }
    Warning USELESS_EXPRESSION_STATEMENT = "useless_expression_statement" {
        summary: "A statement has no effect, and its value is dropped.",
        example: "pub fn f(x: u8) -> u8 {\n    x + u8:1;\n    x\n}",
    }
    Warning TRAILING_TUPLE_AFTER_SEMI = "trailing_tuple_after_semi" {
        summary: "A block that ends in `;` already gives `()`.",
        example: "pub fn f(x: u8) {\n    trace_fmt!(\"{}\", x);\n    ()\n}",
    }
    Warning CONSTANT_NAMING = "constant_naming" {
        summary: "A constant's name is not in SCREAMING_SNAKE_CASE.",
        example: "pub const wordSize = u32:8;",
    }
    Warning MEMBER_NAMING = "member_naming" {
        summary: "A struct field's name is not in snake_case.",
        example: "pub struct P { byteCount: u8 }",
    }
    OptionalWarning SHOULD_USE_ASSERT = "should_use_assert" {
        summary: "An `if` whose only work is `fail!` is clearer as `assert!`.",
        example: "pub fn f(x: u8) -> u8 {\n    if x == u8:0 { fail!(\"zero\", ()) } else { () };\n    x\n}",
    }
    OptionalWarning ALREADY_EXHAUSTIVE_MATCH = "already_exhaustive_match" {
        summary: "The arms above this one already cover every value.",
        example: "pub fn f(x: bool) -> u8 {\n    match x {\n        true => u8:1,\n        false => u8:2,\n        _ => u8:3,\n    }\n}",
    }
    Warning ILLEGAL_PACKAGE_NAME = "illegal_package_name" {
        summary: "The file's name is not an identifier, so it cannot name an IR package as it is.",
        example: "",
    }
    Warning WIDTH_SLICE_OUT_OF_RANGE = "width_slice_out_of_range" {
        summary: "A slice with a constant start reaches past the end of its operand.",
        example: "pub fn f(x: u8) -> u4 { x[6+:u4] }",
    }
}
