//! Failures of running DSLX.

catalogue! {
    Error ASSERTION_FAILED = "assertion_failed" {
        summary: "An assertion did not hold when it ran.",
        example: "#[test]\nfn t() { assert_eq(u8:1, u8:2) }",
    }
    Error INDEX_OUT_OF_RANGE = "index_out_of_range" {
        summary: "An array was read or updated past its end.",
        example: "fn at(i: u2) -> u8 { [u8:1, 2, 3][i] }\n#[test]\nfn t() { assert_eq(at(3), 3) }",
    }
    Error CHECKED_CAST_FAILED = "checked_cast_failed" {
        summary: "The value given to `checked_cast` does not fit the new type.",
        example: "fn low(x: u8) -> u4 { checked_cast<u4>(x) }\n#[test]\nfn t() { assert_eq(low(16), 0) }",
    }
    Error INVALID_ENUM_VALUE = "invalid_enum_value" {
        summary: "A number was cast to an enum that has no such value.",
        example: "enum E : u2 { A = 0 }\nfn f(x: u2) -> E { x as E }\n#[test]\nfn t() { assert_eq(f(3), E::A) }",
    }
    Error NO_ARM_MATCHED = "no_arm_matched" {
        summary: "A `match` met an enum value that has no name, or one that differs from a variable in its last pattern.",
        example: "enum E : u2 { A = 1, B = 2 }\nfn f(x: bool) -> u1 { match gate!(x, E::A) { E::A => 0, E::B => 1 } }\n#[test]\nfn t() { assert_eq(f(false), 1) }",
    }
    Error RUNTIME_VALUE = "runtime_value" {
        summary: "A value that is needed earlier is only known while the design runs.",
        example: "",
    }
    Error STEP_LIMIT = "step_limit" {
        summary: "Computing a constant, or configuring procs, went past its limit.",
        example: "",
    }
    Error DEADLOCK = "deadlock" {
        summary: "Every proc of a test is waiting for a value that nothing will send.",
        example: "#[test_proc]\nproc T {\n    r: chan<u8> in;\n    config(_done: chan<bool> out) { let (_s, r) = chan<u8>(\"c\"); (r,) }\n    init {  }\n    next(state: ()) { recv(join(), r); }\n}",
    }
    Error TICK_LIMIT = "tick_limit" {
        summary: "A test proc gave no verdict within `--max_ticks`.",
        example: "#[test_proc]\nproc T {\n    config(_done: chan<bool> out) { () }\n    init { u32:0 }\n    next(state: u32) { state + 1 }\n}",
    }
    Error TEST_PROC_FAILED = "test_proc_failed" {
        summary: "A test proc sent `false`, or did not fail with the label that it expects.",
        example: "#[test_proc]\nproc T {\n    done: chan<bool> out;\n    config(done: chan<bool> out) { (done,) }\n    init {  }\n    next(state: ()) { send(join(), done, false); }\n}",
    }
    Error PROPERTY_FALSE = "property_false" {
        summary: "A quickcheck is false for some arguments.",
        example: "#[quickcheck]\nfn small(x: u8) -> bool { x < 100 }",
    }
    Error NO_CASES = "no_cases" {
        summary: "A quickcheck has a parameter of a type with no values, so it would check nothing.",
        example: "enum Empty : u2 {}\n\n#[quickcheck(exhaustive)]\nfn holds(value: Empty) -> bool { value != value }",
    }
    Error TOO_MANY_CASES = "too_many_cases" {
        summary: "An exhaustive quickcheck has too many cases to try.",
        example: "#[quickcheck(exhaustive)]\nfn same(x: u64) -> bool { x == x }",
    }
    Error CANNOT_RUN = "cannot_run" {
        summary: "The chosen evaluator cannot run the converted IR, or the Verilog cannot be generated or compiled.",
        example: "",
    }
    Error ENGINES_DISAGREE = "engines_disagree" {
        summary: "Under `--compare` or `--evaluator=verilog`, the IR or the Verilog behaved differently from the DSLX.",
        example: "",
    }
}
