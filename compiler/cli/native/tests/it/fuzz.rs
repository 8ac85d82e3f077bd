//! `dslx fuzz`, and the commands that follow up what it finds.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::sandbox::{DSLX, Outcome, Sandbox};

fn run(sandbox: &Sandbox, command: &str) -> Outcome {
    sandbox.dslx(&Vec::from_iter(command.split_whitespace()))
}

fn entries(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    paths
}

fn write_program(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write(name, format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

/// Runs one sample with `script` in place of Icarus's runtime.
fn fuzz_with_simulator(sandbox: &Sandbox, script: &str, flags: &str) -> Outcome {
    write_program(sandbox, "bin/vvp", script);
    let path = format!("PATH={}:{}", sandbox.path("bin").display(), env!("PATH"));
    let command = "fuzz --crash_path=crashers --seed=0 --simulate --nominimize_ir --nouse_llvm_jit";
    let words = [&path, DSLX].into_iter().chain(command.split(' ')).chain(flags.split(' '));
    sandbox.run(Path::new("env"), &Vec::from_iter(words), "")
}

#[test]
fn every_engine_agrees_on_a_fixed_seed() {
    let sandbox = Sandbox::new();
    let command = "fuzz --crash_path=crashers --summary_path=summaries --seed=0 --sample_count=150 \
                   --simulate --jit_percent=40 --worker_count=2";
    let tally = run(&sandbox, command).success();
    assert!(tally.starts_with("150 sample(s) passed"), "{tally}");
    // Three procs are asked for stages and a rate that no level of optimisation can meet.
    assert!(tally.ends_with("147 as blocks, 147 simulated); 0 failed\n"), "{tally}");
    assert!(entries(&sandbox, "crashers").is_empty());
    let command = "fuzz-summary summaries/summary_0.binarypb summaries/summary_1.binarypb";
    let summary = run(&sandbox, command).success();
    for expected in ["150 sample", "simulated Verilog", "array_update", "next_value"] {
        assert!(summary.contains(expected), "{expected}: {summary}");
    }
}

#[test]
fn samples_do_not_depend_on_the_number_of_workers() {
    let sandbox = Sandbox::new();
    let sources = |workers: u32| {
        let flags = format!("--worker_count={workers} --save_temps_path=kept{workers}");
        let command = "fuzz --crash_path=crashers --seed=7 --sample_count=6 --ir_percent=0";
        run(&sandbox, &format!("{command} --nouse_llvm_jit {flags}")).success();
        [0, 5].map(|number| sandbox.read(&format!("kept{workers}/sample{number}/sample.x")))
    };
    let alone = sources(1);
    assert_ne!(alone[0], alone[1]);
    assert_eq!(sources(3), alone);
}

#[test]
fn a_failing_sample_leaves_a_folder_that_replays() {
    let sandbox = Sandbox::new();
    let command = "fuzz --crash_path=crashers --seed=0 --sample_count=1 --force_failure --codegen \
                   --generate_proc=false --ir_percent=0 --use_system_verilog=false";
    assert!(run(&sandbox, command).failure(1).contains("noted crasher #1 for sampleno 0"));
    let [folder] = &entries(&sandbox, "crashers")[..] else { panic!("one folder is expected") };
    let hash = folder.file_name().unwrap().to_str().unwrap();
    let read = |name: &str| sandbox.read(&format!("crashers/{hash}/{name}"));
    assert_eq!(read("exception.txt"), "--force_failure was given\n");
    assert_eq!(read("sample.x.results"), read("sample.opt.ir.results"));
    assert!(read("sample.v").contains("endmodule"));
    assert!(read(&format!("crasher_{hash}.x")).ends_with(&read("sample.x")));
    let script = format!("crashers/{hash}/run.sh");
    let replay = sandbox.run(Path::new("env"), &[&format!("DSLX={DSLX}"), &script], "");
    assert_eq!(replay.success(), "the sample passes\n");
}

#[test]
fn a_simulator_that_says_nothing_fails_the_sample() {
    let log = fuzz_with_simulator(&Sandbox::new(), "true", "--sample_count=1").failure(1);
    assert!(log.contains("noted crasher #1") && log.contains("simulated Verilog"), "{log}");
}

#[test]
fn a_worker_that_dies_costs_one_sample_at_a_time() {
    let sandbox = Sandbox::new();
    let outcome =
        fuzz_with_simulator(&sandbox, "kill -9 $PPID", "--sample_count=2 --worker_count=1");
    assert!(outcome.stdout.ends_with("2 failed\n"), "{outcome:?}");
    assert_eq!(entries(&sandbox, "crashers").len(), 2);
}

#[test]
fn a_file_that_is_no_reproducer_is_refused() {
    let sandbox = Sandbox::new();
    let log = run(sandbox.write("a.x", "fn main() {}"), "run-crasher a.x").failure(1);
    assert!(log.contains("a.x") && log.contains("not a reproducer"), "{log}");
}

const LONG_FUNCTION: &str = "package p
top fn f(a: bits[8], b: bits[8]) -> bits[8] {
  sum: bits[8] = add(a, b)
  inverse: bits[8] = not(sum)
  quotient: bits[8] = udiv(inverse, b)
  mixed: bits[8] = xor(quotient, sum)
  ret difference: bits[8] = sub(mixed, a)
}";

#[test]
fn minimising_keeps_only_what_the_test_needs() {
    let sandbox = Sandbox::new();
    write_program(sandbox.write("f.ir", LONG_FUNCTION), "divides", "grep -q udiv \"$1\"");
    let least = run(&sandbox, "minimize f.ir --test_executable=./divides").success();
    assert!(least.contains("udiv("), "{least}");
    assert!(["add(", "not(", "xor(", "sub("].iter().all(|gone| !least.contains(gone)), "{least}");
    run(sandbox.write("least.ir", least), "verify least.ir").success();
}

#[test]
fn ir_with_no_fault_is_not_minimised() {
    let sandbox = Sandbox::new();
    sandbox.write("f.ir", LONG_FUNCTION);
    for test in ["--test_optimizer", "--test_llvm_jit"] {
        let log = run(&sandbox, &format!("minimize f.ir {test} --input=bits[8]:1;bits[8]:2"));
        assert!(log.failure(1).contains("does not show the fault"));
    }
}

#[test]
fn samples_that_once_failed_pass() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/fuzzing/crashers");
    let sandbox = Sandbox::new();
    let reproducers = entries(&sandbox, folder.to_str().unwrap());
    assert!(!reproducers.is_empty());
    for path in reproducers {
        let outcome = sandbox.dslx(&["run-crasher", path.to_str().unwrap()]);
        assert_eq!(outcome.stdout, "the sample passes\n", "{}: {}", path.display(), outcome.stderr);
    }
}

#[test]
fn the_prover_proves_no_mutant_that_a_run_refutes() {
    let command = "fuzz --crash_path=crashers --seed=0 --sample_count=12 --codegen --nouse_llvm_jit \
                   --prove_percent=100 --max_width_bits_types=12 --worker_count=2";
    let tally = run(&Sandbox::new(), command).success();
    let (_, claims) = tally.split_once("0 failed; claims: ").expect(&tally);
    let counts = Vec::from_iter(claims.split(' ').filter_map(|word| word.parse::<u32>().ok()));
    assert!(counts[0] > 0 && counts[1] > 0, "some are proved and some refuted: {tally}");
}
