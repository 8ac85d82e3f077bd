//! Errors in IR text.

catalogue! {
    Error INVALID_IR = "invalid_ir" {
        summary: "IR text is malformed, or a node's operands and type do not agree.",
        example: "",
    }
}
