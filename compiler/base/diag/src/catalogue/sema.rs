//! Errors of imports, name resolution and type checking.

catalogue! {
    Error UNKNOWN_NAME = "unknown_name" {
        summary: "Nothing in scope has this name.",
        example: "fn f(count: u8) -> u8 { cuont }",
    }
    Error UNKNOWN_MEMBER = "unknown_member" {
        summary: "The module, struct, enum or type has no member with this name.",
        example: "struct Point { x: u8 }\n\nfn f(p: Point) -> u8 { p.y }",
    }
    Error WRONG_KIND_OF_NAME = "wrong_kind_of_name" {
        summary: "The name is of a type where a value is needed, or the like.",
        example: "type Byte = u8;\n\nfn f() -> u8 { Byte }",
    }
    Error DUPLICATE_DEFINITION = "duplicate_definition" {
        summary: "Two items, fields, variants or parameters have the same name.",
        example: "fn f(x: u8, x: u8) -> u8 { x }",
    }
    Error PRIVATE_ITEM = "private_item" {
        summary: "An item of another module is used, but it is not `pub`.",
        example: "",
    }
    Error MODULE_NOT_FOUND = "module_not_found" {
        summary: "No search path has the file that an import names.",
        example: "import no.such.module;",
    }
    Error IMPORT_CYCLE = "import_cycle" {
        summary: "A module imports itself, directly or through others.",
        example: "",
    }
    Error RECURSION = "recursion" {
        summary: "A function, proc, constant or type is defined in terms of itself.",
        example: "fn f(x: u8) -> u8 { f(x) }",
    }
    Error TYPE_MISMATCH = "type_mismatch" {
        summary: "An expression does not have the type that its place needs.",
        example: "fn f(x: u8) -> u16 { x }",
    }
    Error CANNOT_INFER = "cannot_infer" {
        summary: "Nothing decides a type or a parametric.",
        example: "fn zeros<N: u32>() -> uN[N] { 0 }\n\nfn f() -> u8 { zeros() }",
    }
    Error INVALID_OPERAND = "invalid_operand" {
        summary: "An operator or built-in function does not take this sort of type.",
        example: "fn f(x: u8, amount: s3) -> u8 { x << amount }",
    }
    Error INVALID_CAST = "invalid_cast" {
        summary: "There is no such conversion.",
        example: "fn f(x: u8[2]) -> u32 { x as u32 }",
    }
    Error INVALID_TYPE = "invalid_type" {
        summary: "This type cannot be used here.",
        example: "enum Level : u2 {\n    LOW = 1,\n}\n\nfn f() -> Level { zero!<Level>() }",
    }
    Error LITERAL_OUT_OF_RANGE = "literal_out_of_range" {
        summary: "A number does not fit in its type.",
        example: "fn f() -> u8 { 256 }",
    }
    Error OUT_OF_BOUNDS = "out_of_bounds" {
        summary: "A constant index, slice, shift or range is outside what its type allows.",
        example: "fn f(x: u8[4]) -> u8 { x[4] }",
    }
    Error MISSING_FIELD = "missing_field" {
        summary: "A struct literal leaves out a field.",
        example: "struct Point { x: u8, y: u8 }\n\nfn f() -> Point { Point { x: 1 } }",
    }
    Error WRONG_ARGUMENT_COUNT = "wrong_argument_count" {
        summary: "A call has too many or too few arguments.",
        example: "fn f(x: u8) -> u8 { clz(x, x) }",
    }
    Error WRONG_PARAMETRICS = "wrong_parametrics" {
        summary: "There are too many parametrics, or one is a type where a value is needed.",
        example: "fn size<N: u32>() -> u32 { N }\n\nfn f() -> u32 { size<1, 2>() }",
    }
    Error NOT_CONSTANT = "not_constant" {
        summary: "A value that is needed at compile time is known only at run time.",
        example: "fn f(x: u8, end: s32) -> u4 { x[0:end] }",
    }
    Error CONST_ASSERT_FAILED = "const_assert_failed" {
        summary: "The condition of a `const_assert!` is false.",
        example: "const SIZE = u32:3;\n\nconst_assert!(SIZE % 2 == 0);",
    }
    Error INVALID_PATTERN = "invalid_pattern" {
        summary: "This sort of pattern cannot stand here.",
        example: "fn f(x: (u8, u8)) -> u8 {\n    match x {\n        (0, y) | (y, 0) => y,\n        _ => 0,\n    }\n}",
    }
    Error DUPLICATE_PATTERN = "duplicate_pattern" {
        summary: "A `match` has the same pattern twice.",
        example: "fn f(x: u8) -> u8 {\n    match x {\n        1 => 2,\n        1 => 3,\n        _ => 0,\n    }\n}",
    }
    Error NON_EXHAUSTIVE_MATCH = "non_exhaustive_match" {
        summary: "Some value matches no arm.",
        example: "fn f(x: u2) -> u8 {\n    match x {\n        0..=2 => 1,\n    }\n}",
    }
    Error INVALID_FORMAT = "invalid_format" {
        summary: "A format string is malformed, or does not fit its arguments.",
        example: "fn f(x: u8) { trace_fmt!(\"{} and {}\", x); }",
    }
    Error INVALID_LABEL = "invalid_label" {
        summary: "A label is not an identifier, is used twice, or is on something that takes none.",
        example: "fn f(x: u8) { cover!(\"is zero\", x == 0); }",
    }
    Error INVALID_ATTRIBUTE = "invalid_attribute" {
        summary: "An attribute is unknown, out of place, or has the wrong arguments.",
        example: "#[tset]\nfn f() {}",
    }
    Error INVALID_TEST = "invalid_test" {
        summary: "A test does not have the signature that its attribute needs.",
        example: "#[test]\nfn f(x: u8) {}",
    }
    Error INVALID_PROC = "invalid_proc" {
        summary: "A proc is malformed, or one of its operations is out of place.",
        example: "fn f(c: chan<u8> out) -> token { send(join(), c, 1) }",
    }
    Error INVALID_CONFIGURED_VALUE = "invalid_configured_value" {
        summary: "A value in `--configured_values` is not of the type that the source asks for.",
        example: "",
    }
    Error LIMIT_EXCEEDED = "limit_exceeded" {
        summary: "The program is past a limit. The message names the flag that raises it.",
        example: "type Huge = uN[4000000000];",
    }
    Error FEATURE_NOT_ENABLED = "feature_not_enabled" {
        summary: "XLS cannot read this, so the file must ask for it with `#![feature]`.",
        example: "pub fn f(x: u8) -> u8 {\n    match x {\n        n if n > 9 => 9,\n        n => n,\n    }\n}",
    }
    Warning UNKNOWN_FEATURE = "unknown_feature" {
        summary: "`#![feature]` names something that does not exist.",
        example: "#![feature(generic)]",
    }
    Warning TEST_ONLY_ITEM = "test_only_item" {
        summary: "Code that is not for tests uses a test, or an item with `#[cfg(test)]`.",
        example: "#[cfg(test)]\nfn model(x: u8) -> u8 { x }\n\npub fn f(x: u8) -> u8 { model(x) }",
    }
    Advice COMPARED_NAME = "compared_name" {
        summary: "A `match` counts on a pattern to catch all the rest, but it names a variable, so it compares.",
        example: "pub fn f(x: u8) -> u8 {\n    match x + 1 {\n        0 => 1,\n        x => x,\n    }\n}",
    }
    Advice REVERSED_SLICE = "reversed_slice" {
        summary: "A slice gives its high bound first, as Verilog does, so it has no bits.",
        example: "pub fn high(x: u8) -> u8 { x[7:4] as u8 }",
    }
    Advice UNTYPED_ARITHMETIC = "untyped_arithmetic" {
        summary: "Arithmetic on untyped literals is done in the narrowest type that holds them.",
        example: "pub fn f(x: u8) -> u8 { x << (1 + 1) }",
    }
    Advice UNKNOWN_SWITCH = "unknown_switch" {
        summary: "`#![allow]` names a warning that does not exist.",
        example: "#![allow(unused_definitions)]",
    }
    Advice WRAPPED_LITERAL = "wrapped_literal" {
        summary: "A negative number is below the least value of its type, and wraps around.",
        example: "pub const LOW = s8:-150;",
    }
    Advice IGNORED_PARAMETRICS = "ignored_parametrics" {
        summary: "A function that has no parametrics is given some.",
        example: "fn one() -> u8 { 1 }\n\npub fn f() -> u8 { one<8>() }",
    }
    Caution UNREACHABLE_ARM = "unreachable_arm" {
        summary: "Earlier arms take every value that this pattern matches.",
        example: "pub fn f(x: u8) -> u8 {\n    match x {\n        0..10 => 1,\n        5 => 2,\n        _ => 0,\n    }\n}",
    }
    Caution MISLEADING_BINDING = "misleading_binding" {
        summary: "A name in a pattern looks as if it compares, being that of a function or an enum's member, but it binds and matches everything.",
        example: "fn limit() -> u8 { 9 }\n\npub fn f(x: u8) -> u8 {\n    match x {\n        limit => limit,\n    }\n}",
    }
    Caution UNUSED_IMPORT = "unused_import" {
        summary: "Nothing in the file uses what an `import` or `use` brings in.",
        example: "import std;",
    }
    Caution HIDDEN_PARAMETRIC = "hidden_parametric" {
        summary: "A method's parametric has the name of one of its struct's, and hides it.",
        example: "struct Word<N: u32> { value: uN[N] }\n\nimpl Word<N> {\n    fn width<N: u32>(self) -> u32 { N }\n}",
    }
    Caution UNFIT_FUZZ_DOMAIN = "unfit_fuzz_domain" {
        summary: "A fuzz domain has no values, or has values that its field or parameter cannot take.",
        example: "#[fuzz_domain(\"PointDomain\")]\nstruct Point { x: u8 }\n\nfn domain() -> PointDomain { PointDomain { x: u32:0..1000 } }",
    }
    Caution STATE_WRITTEN_TWICE = "state_written_twice" {
        summary: "One activation of a proc writes a state element twice, and only the last write counts.",
        example: "#![feature(explicit_state_access)]\n\nproc Counter {\n    config() { () }\n\n    init { 0 }\n\n    next(count: u8) {\n        write(count, read(count) + 1);\n        write(count, 0);\n    }\n}",
    }
}
