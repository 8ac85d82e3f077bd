//! Errors of conversion to IR.

catalogue! {
    Error NOT_CONVERTIBLE = "not_convertible" {
        summary: "The construct can run in a test, but has no form in IR.",
        example: "",
    }
    Error BAD_TOP = "bad_top" {
        summary: "`--top` must name a function or proc, with values for any parametrics.",
        example: "",
    }
    Error OUTSIDE_PROC = "outside_proc" {
        summary: "A function that uses channels or state can only be converted as part of a proc.",
        example: "",
    }
    Error BAD_EXTERN_TEMPLATE = "bad_extern_template" {
        summary: "A placeholder in `#[extern_verilog]` names nothing, or a brace is unmatched.",
        example: "#[extern_verilog(\"inc {fn} (.x({b}), .out({return}));\")]\npub fn inc(a: u8) -> u8 { a + u8:1 }",
    }
    Error TOO_LARGE_TO_UNROLL = "too_large_to_unroll" {
        summary: "Unrolling a loop that uses channels or state, or taking an array apart, passes `--max_expanded_size`.",
        example: "",
    }
    Error SV_NAME_CLASH = "sv_name_clash" {
        summary: "In `dslx sv-types`, two things would get one name, or two members of an enum one value.",
        example: "pub enum Light : u1 { OFF = 0, ON = 1 }\n\npub enum Fan : u1 { OFF = 0, FAST = 1 }",
    }
}
