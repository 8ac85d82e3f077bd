//! Failures of running DSLX.

catalogue! {
    Error ASSERTION_FAILED = "assertion_failed" {
        summary: "An assertion did not hold when it ran.",
        example: "#[test]\nfn t() { assert_eq(u8:1, u8:2) }",
    }
}
