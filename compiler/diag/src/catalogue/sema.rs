//! Errors of imports, name resolution and type checking.

catalogue! {
    Error UNKNOWN_NAME = "unknown_name" {
        summary: "Nothing in scope has this name.",
        example: "fn f(count: u8) -> u8 { cuont }",
    }
}
