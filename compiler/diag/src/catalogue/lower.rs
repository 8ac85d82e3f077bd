//! Errors of conversion to IR.

catalogue! {
    Error NOT_CONVERTIBLE = "not_convertible" {
        summary: "The construct can run in a test, but has no form in hardware.",
        example: "",
    }
}
