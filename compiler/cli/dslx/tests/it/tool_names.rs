//! What `dslx` does under the names of XLS's tools, and under those that packagers give them.

use std::fs;

use crate::sandbox::{DSLX, Outcome, Sandbox};

const SOURCE: &str = "pub fn flip(v: u4) -> u4 { !v }\n\npub fn keep(v: u4) -> u4 { v }\n\n#[test]\nfn flips() { assert_eq(flip(u4:1), u4:14); }\n";

/// Runs the program under a name, with no other tool beside it.
fn run_as(sandbox: &Sandbox, name: &str, line: &str) -> Outcome {
    let program = sandbox.path(name);
    if !program.exists() {
        fs::hard_link(DSLX, &program).unwrap();
    }
    sandbox.run(&program, &Vec::from_iter(line.split_whitespace()), "")
}

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.x", SOURCE)
        .write("m.ir", sandbox.dslx(&["ir", "m.x", "--top=flip"]).success());
    sandbox
}

#[test]
fn a_packagers_name_does_the_tools_job() {
    let sandbox = project();
    for (name, line, same_as) in [
        ("xls-ir-converter", "--top=flip m.x", "ir"),
        ("ir_converter_main-ubuntu2004", "m.x", "ir"),
        ("xls-opt", "m.ir", "opt"),
        ("XLS_opt_main.exe", "m.ir", "opt"),
        ("dslx-fmt", "m.x", "fmt"),
        ("xls-dslx-fmt-0.1.0", "m.x", "fmt"),
        ("xls-codegen", "m.ir --pipeline_stages=1", "codegen"),
        ("dslx-build", "m.x", "build"),
        ("xls-interpreter", "m.x", "test"),
        ("interpreter_main", "m.x", "test"),
        ("parse_and_typecheck_dslx_main", "m.x --output_path=-", "check"),
    ] {
        let (renamed, plain) =
            (run_as(&sandbox, name, line), run_as(&sandbox, "dslx", &format!("{same_as} {line}")));
        assert_eq!(renamed.stderr, plain.stderr, "{name}");
        assert_eq!(renamed.success(), plain.success(), "{name}");
    }
}

#[test]
fn a_name_that_cannot_be_placed_says_so_and_still_takes_subcommands() {
    let sandbox = project();
    let message = run_as(&sandbox, "xls-frobnicate", "--top=flip m.x").failure(2);
    assert!(message.contains("`xls-frobnicate` is not the name of a tool"), "{message}");
    let message = run_as(&sandbox, "benchmark_codegen_main", "m.ir").failure(2);
    assert!(
        message.contains("`benchmark_codegen_main` is not among these tools: `dslx benchmark`"),
        "{message}"
    );
    for name in ["xls-frobnicate", "dslx-opt"] {
        assert!(run_as(&sandbox, name, "ir m.x").success().contains("fn __m__keep"));
    }
}

#[test]
fn the_test_runner_alone_compares_without_a_jit() {
    let sandbox = project();
    let log = run_as(&sandbox, "interpreter_main", "m.x --compare=jit").failure(0);
    assert!(
        log.contains("runs as `--compare=interpreter`") && log.contains("1 test(s) ran; 0 failed"),
        "{log}"
    );
    assert!(
        run_as(&sandbox, "dslx", "test m.x --compare=jit").failure(1).contains("needs the JIT")
    );
}

#[test]
fn codegen_main_keeps_the_top_of_the_ir() {
    let sandbox = project();
    let both = sandbox.dslx(&["ir", "m.x"]).success();
    sandbox
        .write("none.ir", &both)
        .write("both.ir", both.replace("fn __m__flip", "top fn __m__flip"));
    let generate =
        |name, line| run_as(&sandbox, name, &format!("{line} --generator=combinational"));
    let by_source_name = generate("codegen_main", "m.ir --top=flip");
    assert_eq!(by_source_name.stderr, "");
    assert!(by_source_name.success().contains("module __m__flip"));
    let overruled = generate("codegen_main", "both.ir --top=__m__keep");
    assert!(overruled.stderr.contains("--nokeep_package_top"), "{overruled:?}");
    assert!(overruled.success().contains("module __m__flip"));
    for (name, line) in [
        ("codegen_main", "none.ir --top=__m__keep"),
        ("codegen_main", "both.ir --top=__m__keep --nokeep_package_top"),
        ("dslx", "codegen both.ir --top=__m__keep"),
    ] {
        assert!(generate(name, line).success().contains("module __m__keep"), "{line}");
    }
}

const COUNTER: &str = r#"proc main {
    i: chan<u8> in;
    o: chan<u8> out;
    config(i: chan<u8> in, o: chan<u8> out) { (i, o) }
    init { u8:0 }
    next(n: u8) { let (tok, _) = recv(join(), i); assert!(n < u8:5, "small"); send(tok, o, n); n + u8:1 }
}"#;

#[test]
fn eval_proc_main_has_the_defaults_and_spellings_of_xls() {
    let sandbox = Sandbox::new();
    sandbox.write("p.x", COUNTER).write("p.ir", sandbox.dslx(&["ir", "p.x"]).success());
    let line = "p.ir --ticks=9 --random_inputs 9";
    assert!(run_as(&sandbox, "eval_proc_main", line).failure(0).starts_with("warning: [5]"));
    run_as(&sandbox, "eval_proc_main", &format!("{line} --fail_on_assert")).failure(1);
    run_as(&sandbox, "dslx", &format!("eval-proc {line}")).failure(1);

    let outcome =
        run_as(&sandbox, "eval_proc_main", "--random_inputs p.ir --ticks=4 --trace_per_ticks=3");
    assert_eq!(outcome.stderr, "[0] tick\n[3] tick\n");
    assert_eq!(outcome.success().matches("bits[8]").count(), 4);
}

#[test]
fn the_flags_that_the_rules_of_xls_pass_take_effect() {
    let sandbox = project();
    let ir = run_as(&sandbox, "ir_converter_main", "m.x --force_implicit_token_calling_convention");
    assert!(ir.success().contains("fn __itok__m__flip(__token: token"));
    run_as(
        &sandbox,
        "opt_main",
        "m.ir --opt_level=2 --area_model=asap7 --opt_options_used_textproto_file=used",
    )
    .success();
    assert!(sandbox.read("used").starts_with("opt_level: 2\n"));

    let delays = include_str!("../../../../hardware/timing/models/sky130.delays");
    let families = delays.lines().filter(|line| line.contains('=') && !line.starts_with('#'));
    let areas: String = families.map(|line| format!("{line}\n")).collect();
    sandbox.write("cells.delays", format!("{delays}\narea_model register=1000\n{areas}"));
    let report = |model| {
        run_as(
            &sandbox,
            "benchmark_main",
            &format!("m.ir --pipeline_stages=1 --area_model={model}"),
        )
    };
    assert!(report("cells.delays").success().contains("Estimated area: 8"));
    assert!(report("missing").failure(2).contains("--area_model: `missing`"));
}
