//! What a command says of its files and its run. Only `--error_format=json` shows these names.

catalogue! {
    Error BAD_INPUT = "bad_input" {
        summary: "A fault that has no place in DSLX source, such as a file that cannot be read or written.",
        example: "",
    }
    Advice REMARK = "remark" {
        summary: "Something about the run may not be as meant, such as a filter that matches no test.",
        example: "",
    }
}
