use crate::sandbox::Sandbox;

const MULTIPLY_ADD: &str = "pub fn main(a: u8, b: u8, c: (uN[70], s3[2])) -> uN[70] { (a * b) as uN[70] + c.0 + c.1[1] as uN[70] }";
const GUARDED: &str = r#"pub fn main(x: u16) -> u16 { trace_fmt!("x is {}", x); assert!(x != u16:77, "not_77"); x + u16:1 }"#;

pub fn with_ir(source: &str, top: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.x", source).dslx(&["ir", "m.x", "--top", top, "--output_file=m.ir"]).success();
    sandbox
}

fn eval(sandbox: &Sandbox, flags: &[&str]) -> crate::sandbox::Outcome {
    sandbox.dslx(&[&["eval", "m.ir"], flags].concat())
}

#[test]
fn every_source_of_arguments_and_every_engine_gives_the_result() {
    let sandbox = with_ir(MULTIPLY_ADD, "main");
    let line = "bits[8]:3; bits[8]:5; (bits[70]:0x20_0000_0000_0000_0000, [bits[3]:0, bits[3]:7])";
    sandbox
        .write("args.txt", format!("\u{feff}\r\n{line}\r\n\r\n"))
        .write("v.textproto", format!("function_args {{ args: \"{line}\" }}"));
    for source in [
        format!("--input={line}").as_str(),
        "--input_file=args.txt",
        "--testvector_textproto=v.textproto",
    ] {
        for engine in ["--use_llvm_jit=false", "--eager_jit", "--test_llvm_jit"] {
            assert_eq!(
                eval(&sandbox, &[source, engine]).success(),
                "bits[70]:0x20_0000_0000_0000_000e\n"
            );
        }
    }
}

#[test]
fn a_seed_gives_the_same_results_on_any_engine_and_threads() {
    let sandbox = with_ir(MULTIPLY_ADD, "main");
    let run =
        |flags: &[&str]| eval(&sandbox, &[&["--random_inputs=5000"], flags].concat()).success();
    let interpreted = run(&["--nouse_llvm_jit", "--threads=1"]);
    assert_eq!(interpreted.lines().collect::<std::collections::HashSet<_>>().len(), 5000);
    assert_eq!(run(&["--nouse_llvm_jit", "--threads=3"]), interpreted);
    assert_eq!(run(&["--eager_jit", "--optimize_ir"]), interpreted);
    assert_eq!(run(&["--eager_jit", "--trace_to_stderr", "--llvm_opt_level=0"]), interpreted);
    assert_ne!(run(&["--seed=2"]), interpreted);
}

#[test]
fn a_long_run_stops_at_the_same_failed_assertion_as_the_interpreter() {
    let sandbox = with_ir(GUARDED, "main");
    let run = |flags: &[&str]| {
        eval(&sandbox, &[&["--random_inputs=100000000", "--quiet"], flags].concat()).failure(1)
    };
    let message = run(&["--threads=3"]);
    assert!(
        message.contains("m.x:1:")
            && message.contains("not_77")
            && message.contains("\"bits[16]:0x4d\""),
        "{message}"
    );
    assert_eq!(run(&["--nouse_llvm_jit"]), message);
}

#[test]
fn traces_are_printed_on_request() {
    let sandbox = with_ir(GUARDED, "main");
    assert_eq!(
        eval(&sandbox, &["--input=5", "--trace_to_stderr", "--eager_jit"]).stderr,
        "x is 5\n"
    );
    assert_eq!(eval(&sandbox, &["--input=5"]).stderr, "");
}

#[test]
fn a_wrong_expectation_is_a_miscompare() {
    let sandbox = with_ir(GUARDED, "main");
    sandbox
        .write("in.txt", "1\n2\n")
        .write("good.txt", "2\n3\n")
        .write("bad.txt", "2\n4\n")
        .write("short.txt", "2\n");
    eval(&sandbox, &["--input_file=in.txt", "--expected_file=good.txt"]).success();
    let message = eval(&sandbox, &["--input_file=in.txt", "--expected_file=bad.txt"]).failure(1);
    assert!(message.contains("Miscompare for input[1] \"bits[16]:0x2\"\n  actual: bits[16]:0x3\n  expected: bits[16]:0x4"), "{message}");
    assert!(
        eval(&sandbox, &["--input_file=in.txt", "--expected=bits[16]:2"])
            .failure(1)
            .contains("input[1]")
    );
    assert!(
        eval(&sandbox, &["--input_file=in.txt", "--expected_file=short.txt"])
            .failure(1)
            .contains("1 result(s) for 2 input(s)")
    );
}

#[test]
fn every_pass_can_be_compared() {
    let sandbox = with_ir(MULTIPLY_ADD, "main");
    assert_eq!(
        eval(&sandbox, &["--random_inputs=20", "--optimize_ir", "--eval_after_each_pass"])
            .success()
            .lines()
            .count(),
        20
    );
    assert!(
        eval(&sandbox, &["--random_inputs=20", "--eval_after_each_pass"])
            .failure(2)
            .contains("--optimize_ir")
    );
}

#[test]
fn a_validator_filters_random_inputs() {
    let sandbox = with_ir("pub fn main(x: u4) -> u4 { x }", "main");
    let validator = "fn validator(x: u4) -> bool { x > u4:13 }";
    sandbox.write("v.x", validator);
    for flag in
        [format!("--input_validator_expr={validator}").as_str(), "--input_validator_path=v.x"]
    {
        let results = eval(&sandbox, &["--random_inputs=500", "--eager_jit", flag]).success();
        assert_eq!(
            Vec::from_iter(results.lines().collect::<std::collections::BTreeSet<_>>()),
            ["bits[4]:0xe", "bits[4]:0xf"]
        );
    }
    let refused = |text: &str| {
        eval(&sandbox, &["--random_inputs=1", "--input_validator_expr", text]).failure(1)
    };
    assert!(refused("fn validator(x: u4) -> bool { x != x }").contains("--input_validator_limit"));
    assert!(refused("fn validator(x: u5) -> bool { x == x }").contains("must take (bits[4])"));
    assert!(refused("fn other(x: u4) -> bool { x == x }").contains("no function `validator`"));
}

#[test]
fn bad_arguments_are_named_with_their_line() {
    let sandbox = with_ir(GUARDED, "main");
    sandbox.write("args.txt", "1\n\nbits[3]:1\n");
    assert!(
        eval(&sandbox, &["--input_file=args.txt"])
            .failure(1)
            .contains("args.txt:3: `bits[3]:1` is not a `bits[16]`")
    );
    assert!(eval(&sandbox, &["--input=1; 2"]).failure(1).contains("takes 1 argument(s), not 2"));
    assert!(eval(&sandbox, &[]).failure(2).contains("--random_inputs"));
}

#[test]
fn llvm_listings_link_into_a_program_that_agrees() {
    let sandbox = with_ir(MULTIPLY_ADD, "main");
    let flags = [
        "--random_inputs=3",
        "-v=3",
        "--llvm_jit_opt_ir_output=f.ll",
        "--llvm_jit_main_wrapper_output=main.ll",
    ];
    let outcome = eval(&sandbox, &flags);
    assert!(
        outcome.stderr.contains("define i32 @entry") && outcome.stderr.contains("entry:"),
        "{}",
        outcome.stderr
    );
    sandbox.run("llvm-link-19".as_ref(), &["f.ll", "main.ll", "-o", "all.bc"], "").success();
    sandbox.run("lli-19".as_ref(), &["all.bc"], "").success();
}
